// The raters' page: the name, the progress, and one task after another.
// Its address names the study, as in ?poll=ID or ?rypt=ID.

import { byId, write } from "./dom.js";
import { clearFailure, showFailure } from "./notice.js";
import { startPoll } from "./poll.js";
import { startRypt } from "./rypt.js";

const query = new URLSearchParams(location.search);
const [kind, start] = query.has("rypt") ? ["rypt", startRypt] : ["poll", startPoll];
let rater, current, previous, isBusy;

byId("task").append(byId(kind).content);
// `draw(rater)` gives {done, total, task}, and `send(rater, task, answer)` stores an answer.
const { draw, show, send } = start(encodeURIComponent(query.get(kind)), (answer) => current && advance(answer));

function display(task) {
  current = task;
  byId("task").hidden = !task;
  byId("finished").hidden = Boolean(task);
  byId("back").hidden = !previous;
  if (!task) return;
  write(byId("source"), ...(task.source ? [task.source] : []));
  show(task);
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
    showFailure(error);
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
