// Shows how a pane's work is going: a few words in its bar, or a failure above its content.

import { part } from "./dom.js";

export class Notice {
  #status;
  #failure;

  /**
   * @param {string} statusId
   * @param {string} failureId
   */
  constructor(statusId, failureId) {
    this.#status = part(statusId);
    this.#failure = part(failureId);
  }

  /** @param {string} status */
  say(status) {
    this.#status.textContent = status;
    this.#failure.hidden = true;
  }

  /**
   * @param {string} message
   * @param {boolean} cancelled
   */
  report = (message, cancelled) => {
    this.say(cancelled ? message : "");
    if (cancelled) return;
    this.#failure.textContent = message;
    this.#failure.hidden = false;
  };
}
