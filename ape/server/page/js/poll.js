// The blind poll. This page is never told which text is which.

import { ask } from "./api.js";
import { hunks } from "./diff.js";
import { byId, element, write } from "./dom.js";
import { keyName } from "./keys.js";

const CHOICES = { 1: "first", 2: "second", 3: "uncertain" };

function highlighted(text, ranges) {
  const parts = ranges.flatMap(([start, end], index) => [
    text.slice(ranges[index - 1]?.[1] ?? 0, start),
    element("mark", {}, text.slice(start, end)),
  ]);
  return [...parts, text.slice(ranges.at(-1)?.[1] ?? 0)];
}

function show({ first, second }) {
  const differences = hunks(first, second);
  write(byId("first").lastChild, ...highlighted(first, differences.map((h) => [h.start, h.end])));
  write(byId("second").lastChild, ...highlighted(second, differences.map((h) => [h.newStart, h.newEnd])));
  // The last choice must not look like a suggestion.
  document.activeElement.blur();
}

export function startPoll(poll, vote) {
  for (const choice of Object.values(CHOICES)) byId(choice).onclick = () => vote(choice);
  addEventListener("keydown", (event) => {
    const choice = CHOICES[keyName(event)];
    if (choice && !event.repeat) vote(choice);
  });
  return {
    draw: (rater) => ask("POST", `polls/${poll}/ballots`, { rater }),
    send: (_rater, { id }, choice) => ask("PUT", `polls/${poll}/ballots/${id}`, { choice }),
    show,
  };
}
