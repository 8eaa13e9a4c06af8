// Turns a proof into boxes and arrows, from each premise up to what it proves.

import { label } from "./terms.js";
import { clip, counted, visible } from "./text.js";

/** @import { Proof, Step } from "./api.js" */
/** @import { Arrow, Box, Picture } from "./layout.js" */
/** @import { Prefixes } from "./terms.js" */

const mostSteps = 60;
/** A step with more premises than this, as a long walk has, shows those at its two ends. */
const mostPremises = 12;
const lineCharacters = 25;
const phraseCharacters = 38;
const termCharacters = 32;
const ruleCharacters = 120;

/** @param {string} text */
const oneLine = (text) => clip(visible(text.replace(/\s*\n\s*/g, " ")), ruleCharacters);

/**
 * Fills short lines with words, so that many boxes fit side by side.
 * @param {string[]} words
 * @param {number} width
 */
function wrap(words, width = lineCharacters) {
  /** @type {string[]} */
  const lines = [];
  for (const word of words) {
    const last = lines.at(-1);
    // A word such as "by" does not get a line to itself.
    const fits = last !== undefined && (last.length < 3 || last.length + word.length < width);
    lines.push(fits ? `${lines.pop()} ${word}` : word);
  }
  return lines.join("\n");
}

/**
 * Says what a step claims, much as the proof's text does.
 * @param {Step} step
 * @param {Prefixes} prefixes
 */
function claim({ kind, relation = "", row, rule = "" }, prefixes) {
  const terms = row.map((term) => (term ? clip(label(term, prefixes), termCharacters) : "unbound"));
  /** @param {string} text */
  const phrase = (text) => wrap(oneLine(text).split(" ").map((word) => clip(word, termCharacters)), phraseCharacters);
  /** @param {string} name */
  const atom = (name) => terms.map((term, i) => `${i === 0 ? `${name}(` : ""}${term}${i === terms.length - 1 ? ")" : ","}`);

  if (kind === "walk" || kind === "move") return `${wrap([terms[0], `→ ${terms[1]}`])}\n${phrase(`by ${rule}`)}`;
  if (kind === "absent" && rule && (relation || !terms.length)) return `${phrase(rule)}\nno match`;
  if (!terms.length) return phrase(`${kind === "absent" ? "not " : ""}${rule || relation}`);
  if (/^[\p{L}\p{N}_]+$/u.test(relation)) return wrap(atom(`${kind === "absent" ? "not " : ""}${oneLine(relation)}`));
  // Without a relation, the rule holds of the row: that of an absence is itself a negation.
  return `${wrap(atom(""), phraseCharacters)}\n${phrase(`${kind === "absent" && relation ? "not in" : "in"} ${relation || rule}`)}`;
}

/**
 * Returns the picture of the steps that are nearest to the answer.
 * Box i shows steps[i], and any boxes after those stand for what is left out.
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
  const boxes = steps.map((step, i) => ({ label: claim(step, proof.prefixes), kind: i === 0 ? `goal ${step.kind}` : step.kind }));
  for (const { to, count } of gaps) {
    arrows.push({ from: boxes.length, to, label: "" });
    boxes.push({ label: `${counted(count, "premise")} not drawn`, kind: "omitted" });
  }
  return { picture: { boxes, arrows, layout: "up" }, steps };
}
