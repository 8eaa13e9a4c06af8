// Keeps track of the requests under way, so that Cancel ends them and a late answer never replaces a newer one.

import { find } from "./dom.js";

const cancelButton = find("cancel", HTMLButtonElement);

/** @type {Set<Task>} */
const running = new Set();

cancelButton.addEventListener("click", () => running.forEach((task) => task.cancel()));

/** One kind of work, of which only the newest counts. */
export class Task {
  /** @type {AbortController | undefined} */
  #current;
  #report;

  /** @param {(message: string, cancelled: boolean) => void} report shows why the work gave nothing */
  constructor(report) {
    this.#report = report;
  }

  /** @param {(signal: AbortSignal) => Promise<void>} work */
  async start(work) {
    this.drop();
    const mine = new AbortController();
    this.#become(mine);
    try {
      await work(mine.signal);
    } catch (error) {
      if (!mine.signal.aborted) this.#report(error instanceof Error ? error.message : String(error), false);
    }
    if (this.#current === mine) this.#become(undefined);
  }

  /** Ends the work, and says nothing. */
  drop() {
    this.#current?.abort();
    this.#become(undefined);
  }

  cancel() {
    this.drop();
    this.#report("Cancelled", true);
  }

  /** @param {AbortController | undefined} current */
  #become(current) {
    this.#current = current;
    if (current) running.add(this);
    else running.delete(this);
    cancelButton.disabled = running.size === 0;
  }
}
