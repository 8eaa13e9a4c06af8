package trial_test

import "math/rand/v2"

// seededDice is what the generators of random queries and graphs draw from.
type seededDice struct{ *rand.Rand }

func diceFor(seed, stream uint64) seededDice { return seededDice{rand.New(rand.NewPCG(seed, stream))} }

func (d seededDice) pick(texts ...string) string { return texts[d.IntN(len(texts))] }
