// Shows an answer as a graph: each row is an arrow from one column to another, labelled by the rest.

import { find, part } from "./dom.js";
import { Drawing } from "./drawing.js";
import { kindOf, label, spell } from "./terms.js";
import { clip, counted, number } from "./text.js";

/** @import { Answer } from "./api.js" */
/** @import { Box, Picture } from "./layout.js" */
/** @import { Prefixes, Row, Term } from "./terms.js" */

/** More rows than this cannot be read, and take seconds to lay out. */
const mostRows = 150;
/** Past this, layers make a tall, thin picture. */
const mostLayered = 30;
const labelCharacters = 36;

/**
 * @param {Row[]} rows
 * @param {number} from
 * @param {number} to
 * @param {Prefixes} prefixes
 * @returns {Picture}
 */
function pictureOf(rows, from, to, prefixes) {
  /** @type {Box[]} */
  const boxes = [];
  /** @type {Map<string, number>} */
  const known = new Map();
  /** @param {Term | null} term */
  function boxOf(term) {
    const key = spell(term);
    const index = known.get(key) ?? boxes.push({ label: clip(label(term, prefixes), labelCharacters), kind: kindOf(term) }) - 1;
    // Two unbound cells are not the same thing.
    if (term) known.set(key, index);
    return index;
  }

  if (from === to) rows.forEach((row) => boxOf(row[from]));
  const arrows = from === to ? [] : rows.map((row) => {
    const rest = row.filter((term, i) => term && i !== from && i !== to).map((term) => label(term, prefixes));
    return { from: boxOf(row[from]), to: boxOf(row[to]), label: clip(rest.join(", "), labelCharacters) };
  });
  return { boxes, arrows, layout: rows.length <= mostLayered ? "across" : "springs" };
}

export class Graph {
  #drawing = new Drawing("graph");
  #from = find("graph-from", HTMLSelectElement);
  #to = find("graph-to", HTMLSelectElement);
  #note = part("graph-note");
  /** @type {Answer | undefined} */
  #shown;
  #prove;

  /** @param {(row: Row) => void} prove */
  constructor(prove) {
    this.#prove = prove;
    this.clear();
  }

  clear() {
    this.#shown = undefined;
    this.#drawing.clear();
    this.#note.textContent = "Run a query to draw its answer.";
    part("graph-ends").hidden = true;
  }

  /**
   * @param {Answer} answer
   * @param {Prefixes} prefixes
   */
  async show(answer, prefixes) {
    if (this.#shown === answer) return;
    this.clear();
    this.#shown = answer;
    if (!answer.rows.length || !answer.columns.length) {
      this.#note.textContent = "This answer has no terms to draw.";
      return;
    }
    const rows = answer.rows.slice(0, mostRows);
    const draw = () => this.#drawing.show(
      pictureOf(rows, this.#from.selectedIndex, this.#to.selectedIndex, prefixes),
      { arrow: (index) => this.#prove(rows[index]) },
    );
    for (const end of [this.#from, this.#to]) {
      end.replaceChildren(...answer.columns.map((name) => new Option(name)));
      end.onchange = draw;
    }
    this.#to.selectedIndex = answer.columns.length - 1;
    part("graph-ends").hidden = answer.columns.length < 2;
    const all = answer.whole && rows.length === answer.rows.length;
    this.#note.textContent = all ? counted(rows.length, "row") : `Only the first ${number(rows.length)} rows are drawn.`;
    await draw();
  }
}
