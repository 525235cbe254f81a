// One stay in a segment: its active time and its event log.

const LONGEST_PAUSE_MS = 120_000;
const MOST_EVENTS = 5000;
const randomId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");
const TAB = randomId();

export class Visit {
  id = randomId();
  #events = [];
  #activeMs = 0;
  #lastTick = performance.now();

  /** From the text that it starts with, the server tells whether another tab has saved since. */
  constructor(segment) {
    this.base = segment.draft ?? segment.post_edit;
  }

  log(kind, details = {}) {
    // Anything but leaving shows that the translator is back.
    const now = performance.now();
    this.#activeMs += Math.min(now - (this.#lastTick ?? now), LONGEST_PAUSE_MS);
    this.#lastTick = kind === "away" ? null : now;
    if (this.#events.length < MOST_EVENTS) {
      this.#events.push({ ms: Math.round(this.#activeMs), kind, ...details });
    }
  }

  get record() {
    const translator = localStorage.getItem("ape.translator") ?? "";
    const { id, base } = this;
    return { id, tab: TAB, base, translator, active_ms: Math.round(this.#activeMs), events: this.#events };
  }
}
