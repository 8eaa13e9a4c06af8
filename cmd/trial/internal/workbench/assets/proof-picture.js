// Turns a proof into boxes and arrows, from each premise up to what it proves.

import { label } from "./terms.js";
import { clip, counted, visible } from "./text.js";

/** @import { Proof, Step } from "./api.js" */
/** @import { Arrow, Box, Picture } from "./drawing.js" */
/** @import { Prefixes } from "./terms.js" */

const mostSteps = 60;
/** A step with more premises than this, as a long walk has, shows those at its two ends. */
const mostPremises = 12;
const lineCharacters = 56;

/**
 * @param {Step} step
 * @param {Prefixes} prefixes
 */
function claim({ kind, relation, row, rule = "" }, prefixes) {
  const terms = row.map((term) => (term ? clip(label(term, prefixes), 30) : "unbound"));
  if (kind === "walk" || kind === "move") return [`${kind} by ${rule}`, terms.join(" → ")];
  const tuple = terms.length ? `(${terms.join(", ")})` : "";
  if (kind === "absent") return relation && !rule ? [`not in ${relation}`, tuple] : [relation || !tuple ? "no match" : tuple, rule];
  return [relation ?? rule, tuple];
}

/**
 * Returns the picture of the steps that are nearest to the answer. Box i shows steps[i], and any boxes after those stand for what is left out.
 * @param {Proof} proof
 * @returns {{picture: Picture, steps: Step[]}}
 */
export function pictureOf(proof) {
  /** @type {Map<number, number>} the box of each step that has one */
  const boxOf = new Map([[0, 0]]);
  /** @type {Arrow[]} */
  const arrows = [];
  /** @type {{to: number, count: number}[]} */
  const gaps = [];
  // The loop also visits the steps that it adds, so it goes breadth first.
  for (const [index, to] of boxOf) {
    const { premises } = proof.steps[index];
    let count = 0;
    let moves = 0;
    premises.forEach((premise, i) => {
      const step = proof.steps.at(premise);
      const isMove = step?.kind === "move";
      if (isMove) moves++;
      const atAnEnd = i < mostPremises / 2 || i >= premises.length - mostPremises / 2;
      if (step && atAnEnd && !boxOf.has(premise) && boxOf.size < mostSteps) boxOf.set(premise, boxOf.size);
      const from = boxOf.get(premise);
      if (from === undefined) count++;
      else arrows.push({ from, to, label: isMove && proof.whole ? String(moves) : "" });
    });
    if (count) gaps.push({ to, count });
  }

  const steps = [...boxOf.keys()].map((index) => proof.steps[index]);
  /** @type {Box[]} */
  const boxes = steps.map((step, i) => ({
    label: claim(step, proof.prefixes).filter(Boolean).map((line) => clip(visible(line.replace(/\s*\n\s*/g, " ")), lineCharacters)).join("\n"),
    kind: i === 0 ? `goal ${step.kind}` : step.kind,
  }));
  for (const { to, count } of gaps) {
    arrows.push({ from: boxes.length, to, label: "" });
    boxes.push({ label: `${counted(count, "premise")} not drawn`, kind: "omitted" });
  }
  return { picture: { boxes, arrows, layout: "up" }, steps };
}
