// The pane that shows why a row is in the answer.

import * as api from "./api.js";
import { make, part } from "./dom.js";
import { Drawing } from "./drawing.js";
import { Notice } from "./notice.js";
import { pictureOf } from "./proof-picture.js";
import { Tabs } from "./tabs.js";
import { Task } from "./task.js";
import { spell } from "./terms.js";
import { clip, counted, number } from "./text.js";

/** @import { Row } from "./terms.js" */

const mostTextSteps = 400;

export class ProofPane {
  #pane = part("proof");
  #notice = new Notice("proof-note", "proof-failure");
  #task = new Task(this.#notice.report);
  #drawing = new Drawing("proof");
  #tabs = new Tabs("proof-views", () => this.#load());
  /** @type {{question: api.Question, terms: string[], proof?: api.Proof, text?: string} | undefined} */
  #subject;
  #closed;

  /** @param {() => void} closed */
  constructor(closed) {
    this.#closed = closed;
    part("proof-close").addEventListener("click", () => this.close());
  }

  /**
   * @param {api.Question} question
   * @param {Row} row
   */
  open(question, row) {
    this.#subject = { question, terms: row.map((term) => spell(term)) };
    this.#pane.hidden = false;
    this.#pane.scrollIntoView({ block: "nearest" });
    this.#load();
  }

  close() {
    this.#task.drop();
    this.#drawing.clear();
    this.#subject = undefined;
    this.#pane.hidden = true;
    this.#closed();
  }

  /** Each form is asked for when it is first looked at. */
  #load() {
    const subject = this.#subject;
    if (!subject) return;
    this.#drawing.clear();
    part("proof-lines").textContent = "";
    part("proof-step").textContent = "";
    this.#notice.say("Proving…");
    this.#task.start(async (signal) => {
      if (this.#tabs.current === "proof-text") {
        subject.text ??= await api.whyText(subject.question, subject.terms, mostTextSteps, signal);
        part("proof-lines").textContent = subject.text.split("\n").map((line) => clip(line, 2000)).join("\n");
        this.#notice.say("");
      } else {
        subject.proof ??= await api.why(subject.question, subject.terms, signal);
        await this.#draw(subject.proof, signal);
      }
    });
  }

  /**
   * @param {api.Proof} proof
   * @param {AbortSignal} signal
   */
  async #draw(proof, signal) {
    if (!proof.steps.length) throw new Error("The row is too long to draw.");
    const { picture, steps } = pictureOf(proof);
    const caption = part("proof-step");
    await this.#drawing.show(picture, {
      box(index) {
        const step = steps.at(index);
        if (step) caption.replaceChildren(step.kind, make("code", "", step.rule ? ` ${clip(step.rule, 300)}` : ""));
      },
    });
    signal.throwIfAborted();
    caption.replaceChildren(make("span", "swatch"), "Stored. Choose a step for its rule.");
    const total = `${proof.whole ? "" : "more than "}${counted(proof.steps.length, "step")}`;
    this.#notice.say(steps.length < proof.steps.length || !proof.whole ? `${number(steps.length)} of ${total} drawn` : total);
  }
}
