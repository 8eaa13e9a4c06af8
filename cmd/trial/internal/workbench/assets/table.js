// Shows an answer as a table, a page at a time.

import { button, find, make, part } from "./dom.js";
import { kindOf, label, spell } from "./terms.js";
import { clip, number } from "./text.js";

/** @import { Answer } from "./api.js" */
/** @import { Prefixes, Row, Term } from "./terms.js" */

const pageRows = 100;
const cellCharacters = 300;
const unbrokenCharacters = 24;

/**
 * @param {Term | null} term
 * @param {Prefixes} prefixes
 */
function cell(term, prefixes) {
  const text = clip(label(term, prefixes), cellCharacters);
  const made = make("td", kindOf(term), make("bdi", text.length > unbrokenCharacters ? "long" : "", text));
  made.title = term ? clip(spell(term), 5 * cellCharacters) : "unbound";
  return made;
}

export class Table {
  #area = part("rows");
  #previous = find("previous", HTMLButtonElement);
  #next = find("next", HTMLButtonElement);
  #prove;

  /** @param {(row: Row) => void} prove */
  constructor(prove) {
    this.#prove = prove;
  }

  clear() {
    this.#area.replaceChildren();
    part("table-bar").hidden = true;
  }

  /**
   * @param {Answer} answer
   * @param {Prefixes} prefixes
   */
  show(answer, prefixes) {
    part("table-bar").hidden = false;
    part("pager").hidden = answer.rows.length <= pageRows;
    if (answer.boolean === undefined) {
      this.#showPage(answer, prefixes, 0);
      return;
    }
    const verdict = make("p", "empty", make("strong", "verdict", answer.boolean ? "Yes" : "No"));
    if (answer.boolean) verdict.append(button(() => this.#prove([]), "Show the proof"));
    this.#area.replaceChildren(verdict);
  }

  /**
   * @param {Answer} answer
   * @param {Prefixes} prefixes
   * @param {number} first
   */
  #showPage(answer, prefixes, first) {
    const rows = answer.rows.slice(first, first + pageRows);
    const end = first + rows.length;
    const heads = answer.columns.map((name) => make("th", "", name));
    const lines = rows.map((row, i) => {
      const line = make("tr", "", make("td", "ordinal", number(first + i + 1)), ...row.map((term) => cell(term, prefixes)));
      this.#makeChoosable(line, row);
      line.tabIndex = i === 0 ? 0 : -1;
      return line;
    });
    const table = make("table", "", make("thead", "", make("tr", "", make("th", "ordinal", "#"), ...heads)), make("tbody", "", ...lines));
    table.ariaLabel = "The answer. Enter on a row shows its proof.";
    const none = answer.whole ? "No rows." : "The first row is too long to show. Download the answer.";
    this.#area.replaceChildren(table, rows.length ? make("p", "hint", "Choose a row to see its proof.") : make("p", "empty", none));
    this.#area.scrollTop = 0;

    part("page").textContent = `${number(first + 1)}–${number(end)} of ${answer.whole ? "" : "the first "}${number(answer.rows.length)}`;
    this.#previous.disabled = first === 0;
    this.#next.disabled = end === answer.rows.length;
    this.#previous.onclick = () => this.#showPage(answer, prefixes, first - pageRows);
    this.#next.onclick = () => this.#showPage(answer, prefixes, end);
  }

  /**
   * Only one row is a stop for Tab, and the arrow keys move among the rest.
   * @param {HTMLTableRowElement} line
   * @param {Row} row
   */
  #makeChoosable(line, row) {
    const choose = () => {
      this.unmark();
      line.ariaCurrent = "true";
      this.#prove(row);
    };
    line.addEventListener("click", () => {
      // A drag that selects text ends in a click too.
      const selection = getSelection();
      if (selection?.type !== "Range" || !line.contains(selection.anchorNode)) choose();
    });
    line.addEventListener("focus", () => {
      this.#area.querySelector("tr[tabindex='0']")?.setAttribute("tabindex", "-1");
      line.tabIndex = 0;
    });
    line.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey) return;
      const neighbour = { ArrowDown: line.nextElementSibling, ArrowUp: line.previousElementSibling }[event.key];
      if (neighbour instanceof HTMLElement) neighbour.focus();
      else if (event.key === "Enter") choose();
      else return;
      event.preventDefault();
    });
  }

  /** Takes the mark off the row whose proof was shown. */
  unmark() {
    this.#area.querySelector("tr[aria-current]")?.removeAttribute("aria-current");
  }
}
