// Lists the database's relations with their sizes, and the examples.

import { button, find, make, part } from "./dom.js";
import { makeExamples, rowsOf } from "./examples.js";
import { titleOf } from "./languages.js";
import { counted, number, visible } from "./text.js";

/** @import { Info, Relation } from "./api.js" */
/** @import { Example } from "./examples.js" */

const narrow = matchMedia("(max-width: 760px)");
const sections = ["relations-section", "examples-section"].map((id) => find(id, HTMLDetailsElement));

/** On a narrow screen the lists stand above the editor, so they are open only while in use. */
function fold() {
  for (const section of sections) section.open = !narrow.matches;
}

/**
 * Only stored rows are counted.
 * @param {Relation} relation
 */
function size({ rows, attached, derived }) {
  if (attached) return "attached";
  if (!derived) return counted(rows, "row");
  return rows ? `${counted(rows, "row")} + rules` : "by rules";
}

export class Sidebar {
  #choose;
  /** What the lists were made from. */
  #listed = "";

  /** @param {(example: Example) => void} choose */
  constructor(choose) {
    this.#choose = choose;
    narrow.addEventListener("change", fold);
    fold();
  }

  /**
   * @param {Example} example
   * @param {...HTMLElement} parts
   */
  #item(example, ...parts) {
    const made = button(() => {
      if (narrow.matches) fold();
      this.#choose(example);
    }, ...parts);
    made.title = example.title;
    return make("li", "", made);
  }

  /**
   * Makes the lists again, if the database has changed.
   * @param {Info} info
   */
  async show(info) {
    const listed = JSON.stringify([info.terms, info.relations, info.graphs]);
    if (listed === this.#listed) return;
    this.#listed = listed;
    part("about").textContent = counted(info.terms, "term");
    part("about").title = `trial ${info.version}`;
    const items = info.relations.map((relation) => this.#item(
      rowsOf(relation),
      make("span", "name", visible(relation.name)),
      make("span", "quiet", counted(relation.columns, "column")),
      make("span", "size", size(relation)),
    ));
    if (info.graphs.length) items.push(make("li", "quiet", `Named graphs: ${number(info.graphs.length)}`));
    if (!items.length) items.push(make("li", "quiet", "None yet. Add some with ", make("code", "", "trial load"), "."));
    part("relations").replaceChildren(...items);

    try {
      const examples = await makeExamples(info);
      if (listed !== this.#listed) return;
      part("examples").replaceChildren(...examples.map((example) =>
        this.#item(example, make("span", "title", visible(example.title)), make("span", "quiet", titleOf(example.language)))));
    } catch (error) {
      this.#listed = "";
      part("examples").replaceChildren(make("li", "quiet", `The data could not be sampled. ${error}`));
    }
  }
}
