// The query's text, with its language and the RDFS switch.

import { acceptCompletion, autocompletion, closeBrackets, closeBracketsKeymap, completionKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { Compartment } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { complete } from "./completion.js";
import { find, part } from "./dom.js";
import { highlighting } from "./highlight.js";
import { languages, titleOf } from "./languages.js";

/** @import { Info, Question } from "./api.js" */

export class Editor {
  #choice = find("language", HTMLSelectElement);
  #rdfs = find("rdfs", HTMLInputElement);
  #grammar = new Compartment();
  /** The language that colours the text. While none is detected it is the last that was. */
  #language = "datalog";
  #changed;
  /** @type {Info | undefined} */
  info;

  /** @param {() => void} changed is called when the question is no longer the same */
  constructor(changed) {
    this.#changed = changed;
    for (const [name, { title }] of languages) this.#choice.add(new Option(title, name));
    this.#choice.addEventListener("change", () => {
      this.detected("");
      changed();
    });
    this.#rdfs.addEventListener("change", changed);

    this.view = new EditorView({
      parent: part("editor"),
      extensions: [
        EditorView.cspNonce.of(document.querySelector("meta[name=style-nonce]")?.getAttribute("content") ?? ""),
        EditorView.contentAttributes.of({ "aria-label": "Query" }),
        EditorView.lineWrapping,
        EditorView.updateListener.of((update) => update.docChanged && changed()),
        this.#grammar.of(highlighting(this.#language)),
        autocompletion({ icons: false, defaultKeymap: false, override: [(context) => complete(context, this.#language, this.info)] }),
        bracketMatching(),
        closeBrackets(),
        highlightSpecialChars(),
        history(),
        lineNumbers(),
        placeholder("A query in TriAL*, Datalog, SPARQL or nSPARQL, or a path"),
        keymap.of([
          // The page runs the query on this key, so the editor must not add a line.
          { key: "Mod-Enter", run: () => true },
          { key: "Tab", run: acceptCompletion },
          ...completionKeymap, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...lintKeymap,
        ]),
      ],
    });
  }

  /** @returns {Question} */
  get question() {
    return { query: this.view.state.doc.toString(), lang: this.#choice.value, rdfs: this.#rdfs.checked };
  }

  /** Undo brings the earlier text back. */
  set question({ query, lang, rdfs }) {
    this.#choice.value = languages.has(lang) ? lang : "";
    this.#rdfs.checked = rdfs;
    this.detected("");
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: query }, annotations: isolateHistory.of("full") });
    this.#changed();
  }

  /** @param {string} name the language that the server read the text in, or "" if that is not known */
  detected(name) {
    this.#choice.options[0].text = name && !this.#choice.value ? `Detect: ${titleOf(name)}` : "Detect";
    const language = this.#choice.value || name;
    if (!language || language === this.#language) return;
    this.#language = language;
    this.view.dispatch({ effects: this.#grammar.reconfigure(highlighting(language)) });
  }
}
