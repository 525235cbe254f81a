// Drafts on their way to the server. The browser keeps each until the server has it.

import { ask } from "./api.js";
import { showFailure } from "./notice.js";

const DELAY_MS = 500;
const RETRY_MS = 2000;

export class Outbox {
  #waiting = new Map();
  #turn = Promise.resolve();
  #timer = null;

  /** `onState` hears "saving", "saved", "refused" and "offline"; `onRivals`, other tabs' texts. */
  constructor(job, onState, onRivals) {
    Object.assign(this, { job, onState, onRivals, prefix: `ape.draft.${job}.`, isOffline: false });
    const left = Object.entries(localStorage)
      .filter(([key]) => key.startsWith(this.prefix))
      .map(([key, json]) => [key, JSON.parse(json)]);
    this.#waiting = new Map(left.sort(([, a], [, b]) => a.time - b.time));
  }

  put(position, visit) {
    const [key, draft] = [this.prefix + visit.id, { position, visit, time: Date.now() }];
    this.#waiting.set(key, draft);
    try {
      localStorage.setItem(key, JSON.stringify(draft));
    } catch {
      // The browser's storage is full. The draft is still sent from memory.
    }
    if (!this.isOffline) this.onState("saving");
    this.#flushIn(DELAY_MS);
  }

  flush() {
    return this.#inTurn(() => this.#sendAll());
  }

  /** Goes after all drafts, so that none can overtake it. */
  confirm(position, visit) {
    return this.#inTurn(async () => {
      const key = this.prefix + visit.id;
      await this.#sendAll(key);
      const answer = await ask("PUT", `jobs/${this.job}/segments/${position}/confirmation`, visit);
      this.#forget(key);
      this.onState("saved");
      return answer;
    });
  }

  #inTurn(task) {
    const result = this.#turn.then(task);
    this.#turn = result.catch(() => {});
    return result;
  }

  #flushIn(delay) {
    this.#timer ??= setTimeout(() => {
      this.#timer = null;
      // The state shown says that it failed, and it is tried again.
      this.flush().catch(() => {});
    }, delay);
  }

  async #sendAll(except) {
    let outcome = "saved";
    for (const [key, draft] of [...this.#waiting].filter(([key]) => key !== except)) {
      try {
        const rivals = await ask("PUT", `jobs/${this.job}/segments/${draft.position}/draft`, draft.visit);
        this.onRivals(draft.position, rivals);
      } catch (error) {
        if (![404, 413, 422].includes(error.status)) {
          this.isOffline = true;
          this.onState("offline");
          this.#flushIn(RETRY_MS);
          throw error;
        }
        outcome = "refused";
        showFailure(error);
      }
      if (this.#waiting.get(key) === draft) this.#forget(key);
    }
    this.isOffline = false;
    if (!this.#waiting.size) this.onState(outcome);
  }

  #forget(key) {
    this.#waiting.delete(key);
    localStorage.removeItem(key);
  }
}
