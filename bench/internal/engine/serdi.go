package engine

import (
	"context"

	"example.com/trialdb/bench/internal/workload"
)

// serdi is the yardstick for loading: it only reads N-Triples and writes them again.
type serdi struct{ program }

func (s serdi) Jobs(_ context.Context, _ workload.Workload, in workload.Input) ([]Job, error) {
	return []Job{writing("", s.command("-b", "-i", "ntriples", "-o", "ntriples", in.RDF), 0)}, nil
}
