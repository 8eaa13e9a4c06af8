// A row of tabs, worked by pointer or by the arrow keys.

import { part } from "./dom.js";

export class Tabs {
  /** The id of the panel that is shown. */
  current = "";
  /** @type {Map<string, HTMLElement>} */
  #tabs = new Map();

  /**
   * @param {string} id
   * @param {() => void} chosen is called when the user chooses a tab
   */
  constructor(id, chosen) {
    const tabs = [...part(id).querySelectorAll("button")];
    tabs.forEach((tab, i) => {
      const panel = tab.getAttribute("aria-controls") ?? "";
      this.#tabs.set(panel, tab);
      tab.addEventListener("click", () => {
        this.show(panel);
        chosen();
      });
      tab.addEventListener("keydown", ({ key }) => {
        if (key !== "ArrowLeft" && key !== "ArrowRight") return;
        const next = tabs.at(key === "ArrowLeft" ? i - 1 : (i + 1) % tabs.length);
        next?.focus();
        next?.click();
      });
    });
    this.show([...this.#tabs.keys()][0]);
  }

  /** @param {string} shown */
  show(shown) {
    this.current = shown;
    for (const [panel, tab] of this.#tabs) {
      tab.ariaSelected = String(panel === shown);
      tab.tabIndex = panel === shown ? 0 : -1;
      part(panel).hidden = panel !== shown;
    }
  }
}
