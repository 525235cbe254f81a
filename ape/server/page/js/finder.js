// The bar above the rows: find, filter, and replace.

import { change } from "./diff.js";
import { byId } from "./dom.js";
import { showFailure } from "./notice.js";
import { hasMt, isLocked, isOpen, warningsOf } from "./segments.js";
import { escaped, tagsIn } from "./tags.js";
import { spliced, toCodePoints } from "./text.js";
import { Visit } from "./visit.js";

const TYPING_PAUSE_MS = 150;
const FILTERS = {
  all: () => true,
  unconfirmed: isOpen,
  changed: (segment, text, suggestion) => isOpen(segment) && hasMt(segment) && suggestion?.edits.length > 0,
  warned: (segment, text, suggestion) => warningsOf(text, segment, suggestion).length > 0,
};
const counted = (count) => (count === 1 ? "1 segment" : `${count} segments`);

export class Finder {
  #latest = 0;
  #timer = null;
  /** What the last replacement did: {position, before, after}. */
  #replaced = [];

  /** `editing` has `exclusively`, `saveCard`, `reopen` and `goTo` of the job's page. */
  constructor(rows, outbox, editing) {
    Object.assign(this, { rows, outbox, editing });
    const apply = () => this.apply().catch(showFailure);
    byId("find").oninput = () => {
      clearTimeout(this.#timer);
      this.#timer = setTimeout(apply, TYPING_PAUSE_MS);
    };
    byId("filter").onchange = byId("match-case").onchange = apply;
    byId("find").onkeydown = ({ key, isComposing }) => {
      if (key === "Enter" && !isComposing) editing.exclusively(() => editing.goTo(this.#narrow()[0]));
    };
    byId("replace-all").onclick = () => editing.exclusively(() => this.#replaceAll());
    byId("undo-replace").onclick = () => editing.exclusively(() => this.#undo());
  }

  /** Shows at once what passes, and again when all of ape's corrections have come. */
  async apply() {
    clearTimeout(this.#timer);
    const turn = ++this.#latest;
    const isCurrent = () => turn === this.#latest;
    const passing = this.#narrow();
    if (!byId("find").value && !["changed", "warned"].includes(byId("filter").value)) return passing;
    const showShare = (share) => (byId("found").textContent = `${passing.length} so far… ${Math.round(100 * share)}%`);
    await this.rows.loadAll(showShare, isCurrent);
    return isCurrent() ? this.#narrow() : [];
  }

  /** The positions that pass. They stay shown while they are edited, until the search changes. */
  #narrow() {
    const { rows } = this;
    const [filter, wanted] = [byId("filter").value, byId("find").value];
    const flags = byId("match-case").checked ? "gu" : "giu";
    const pattern = wanted ? new RegExp(escaped(wanted).replaceAll(" ", "\\s"), flags) : null;
    const passing = [...rows.segments.keys()].filter((position) => {
      const segment = rows.segments[position];
      const text = rows.textAt(position) ?? segment.mt;
      const isFound = !pattern || [segment.source ?? "", text].some((one) => one.search(pattern) >= 0);
      return isFound && FILTERS[filter](segment, text, rows.suggestionAt(position));
    });
    const isNarrowed = pattern || filter !== "all";
    rows.narrow(isNarrowed ? new Set(passing) : null, pattern);
    byId("found").textContent = isNarrowed ? counted(passing.length) : "";
    byId("replace-all").disabled = !pattern;
    return passing;
  }

  /** In the translations that are shown, and never in a tag. They are left to be confirmed. */
  async #replaceAll() {
    this.editing.saveCard();
    const { rows } = this;
    const passing = await this.apply();
    const changes = passing.flatMap((position) => {
      const [segment, before] = [rows.segments[position], rows.textAt(position)];
      const tags = tagsIn(before, segment);
      const cutsTag = ({ start, end }) => tags.some((tag) => tag.start < end && start < tag.end);
      const places = rows.found(before).filter((place) => !cutsTag(place));
      const after = places.reduceRight((text, place) => spliced(text, place, byId("replacement").value), before);
      return after === before || isLocked(segment) ? [] : [{ position, before, after }];
    });
    await this.#write(changes, "Replaced in");
    this.#replaced = changes;
    byId("undo-replace").hidden = !changes.length;
  }

  /** What was edited since is left alone. */
  async #undo() {
    this.editing.saveCard();
    const intact = this.#replaced.filter(({ position, after }) => this.rows.textAt(position) === after);
    byId("undo-replace").hidden = true;
    await this.#write(intact.map(({ position, before, after }) => ({ position, before: after, after: before })), "Undone in");
  }

  async #write(changes, done) {
    for (const { position, before, after } of changes) {
      const segment = this.rows.segments[position];
      const [visit, hunk] = [new Visit(segment), change(before, after)];
      visit.log("open", { text: before });
      visit.log("replaceAll", {
        at: toCodePoints(before, hunk.start),
        removed: [...before.slice(hunk.start, hunk.end)].length,
        text: after.slice(hunk.newStart, hunk.newEnd),
      });
      this.rows.setDraft(position, after, "plain");
      this.outbox.put(position, { ...visit.record, text: after });
    }
    await this.editing.reopen();
    byId("found").textContent = `${done} ${counted(changes.length)}`;
  }
}
