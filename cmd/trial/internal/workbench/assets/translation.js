// Shows the query in another language.

import * as api from "./api.js";
import { find, make, part } from "./dom.js";
import { coloured } from "./highlight.js";
import { languages } from "./languages.js";
import { Task } from "./task.js";

/** @import { Editor } from "./editor.js" */

export class Translation {
  #area = part("translation-text");
  #target = find("target", HTMLSelectElement);
  #adopt = find("adopt", HTMLButtonElement);
  #task = new Task((message) => this.#area.replaceChildren(make("pre", "failure", message)));
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    for (const [name, { title }] of languages) this.#target.add(new Option(title, name));
    // Every query translates into rules.
    this.#target.value = "datalog";
    this.#target.addEventListener("change", () => this.show());
  }

  show() {
    const { question } = this.#editor;
    const lang = this.#target.value;
    this.#adopt.disabled = true;
    this.#task.start(async (signal) => {
      if (!question.query.trim()) {
        this.#area.replaceChildren(make("p", "empty", "Write a query to translate it."));
        return;
      }
      const { text, warnings } = await api.translate(question, lang, signal);
      this.#area.replaceChildren(...warnings.map(({ message }) => make("pre", "caution", message)), coloured(text, lang));
      this.#adopt.disabled = false;
      this.#adopt.onclick = () => {
        // A translation has inference built in.
        this.#editor.question = { query: text, lang, rdfs: false };
      };
    });
  }
}
