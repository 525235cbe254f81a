// Plain post-editing: the box starts full, and nothing is offered. The other modes add to this.

export class PlainMode {
  /** Grey text after what is typed. */
  ghost = "";

  constructor(card) {
    this.card = card;
  }

  /** Marks on the box and on the MT. */
  get marks() {
    return { text: [], mt: [] };
  }

  /** Buttons, each {key, label, run}. */
  get actions() {
    return [];
  }

  /** Keys that have no button. */
  get keys() {
    return {};
  }

  start() {}
  /** Hears the whole sentence that the next change is part of. */
  expect() {}
  changed() {}
  selectedByMouse() {}
  stop() {}

  /** Waits for outstanding answers from the server, and says whether they came. */
  async settled() {
    return true;
  }
}
