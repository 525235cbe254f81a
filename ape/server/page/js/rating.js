// What the raters' pages share: the name, the progress, and one task after another.

import { byId } from "./dom.js";
import { clearFailure, showFailure } from "./notice.js";
import { direction } from "./text.js";

export const studyId = encodeURIComponent(new URLSearchParams(location.search).get("id") ?? "");

export function write(target, ...content) {
  target.replaceChildren(...content);
  target.dir = direction(target.textContent);
}

/**
 * `draw(rater)` gives {done, total, task}, `show(task)` displays a task, and
 * `send(rater, task, answer)` stores an answer. Returns the function that answers the shown task.
 */
export function startRating({ draw, show, send }) {
  let rater, current, previous, isBusy;

  function display(task) {
    current = task;
    byId("task").hidden = !task;
    byId("finished").hidden = Boolean(task);
    byId("back").hidden = !previous;
    if (task) show(task);
  }

  async function advance(answer) {
    // A second key press must not answer a task that has not been seen.
    if (isBusy) return;
    isBusy = true;
    try {
      if (answer) await send(rater, current, answer);
      const { done, total, task } = await draw(rater);
      Object.assign(byId("progress"), { max: total, value: done });
      byId("count").textContent = `${done} of ${total}`;
      byId("sign-in").hidden = true;
      byId("who").textContent = rater;
      previous = current;
      clearFailure();
      display(task);
    } catch (error) {
      showFailure(error.status ? error : new Error("The server does not answer. Try again."));
    }
    isBusy = false;
  }

  byId("back").onclick = () => {
    if (isBusy) return;
    const task = previous;
    previous = null;
    display(task);
  };
  byId("rater").value = localStorage.getItem("ape.translator") ?? "";
  byId("sign-in").onsubmit = (event) => {
    event.preventDefault();
    rater = byId("rater").value.trim();
    localStorage.setItem("ape.translator", rater);
    advance();
  };
  return (answer) => current && advance(answer);
}
