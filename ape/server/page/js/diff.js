// Where two texts differ. A hunk says that before[start:end] became after[newStart:newEnd].

import { pieces } from "./text.js";

const MOST_CELLS = 250_000;

function sharedEnds(before, after, same) {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && same(before[head], after[head])) head++;
  while (head + tail < shorter && same(before.at(-1 - tail), after.at(-1 - tail))) tail++;
  return [head, tail];
}

/** The one hunk that a keystroke made, never cutting a character in two. */
export function change(before, after) {
  const [old, fresh] = [[...before], [...after]];
  const [head, tail] = sharedEnds(old, fresh, (a, b) => a === b);
  const start = old.slice(0, head).join("").length;
  const rest = old.slice(old.length - tail).join("").length;
  return { start, end: before.length - rest, newStart: start, newEnd: after.length - rest };
}

/** Word by word, from the longest common subsequence. */
export function hunks(before, after) {
  if (before === after) return [];
  const [old, fresh] = [pieces(before), pieces(after)];
  const [head, tail] = sharedEnds(old, fresh, (a, b) => a.text === b.text);
  const [rows, columns] = [old.length - head - tail, fresh.length - head - tail];
  const hunk = (row, rowEnd, column, columnEnd) => ({
    start: old[head + row]?.start ?? before.length,
    end: old[head + rowEnd]?.start ?? before.length,
    newStart: fresh[head + column]?.start ?? after.length,
    newEnd: fresh[head + columnEnd]?.start ?? after.length,
  });
  if (rows * columns > MOST_CELLS) return [hunk(0, rows, 0, columns)];

  // A shared word is worth more than the spaces that any two sentences share.
  const worth = (row, column) => {
    const { text } = old[head + row];
    return text === fresh[head + column].text ? (text.trim() ? 10 : 1) : 0;
  };
  const best = Array.from({ length: rows + 1 }, () => new Uint32Array(columns + 1));
  for (let row = rows - 1; row >= 0; row--) {
    for (let column = columns - 1; column >= 0; column--) {
      const both = best[row + 1][column + 1] + worth(row, column);
      best[row][column] = Math.max(both, best[row + 1][column], best[row][column + 1]);
    }
  }
  const found = [];
  let [row, column, fromRow, fromColumn] = [0, 0, 0, 0];
  while (row < rows && column < columns) {
    const gain = worth(row, column);
    if (gain && best[row][column] === best[row + 1][column + 1] + gain) {
      if (row > fromRow || column > fromColumn) found.push(hunk(fromRow, row, fromColumn, column));
      [fromRow, fromColumn] = [++row, ++column];
    } else if (best[row + 1][column] >= best[row][column + 1]) row++;
    else column++;
  }
  if (rows > fromRow || columns > fromColumn) found.push(hunk(fromRow, rows, fromColumn, columns));
  return found;
}

/** Where a range stands afterwards. If hunks touch it, it takes them in and is not `intact`. */
export function follow(found, { start, end }) {
  const moved = { start, end, intact: true };
  for (const hunk of found) {
    const touches =
      start === end ? hunk.start <= start && start <= hunk.end : hunk.start < end && start < hunk.end;
    const shift = hunk.newEnd - hunk.end;
    if (touches) {
      if (hunk.start <= start) moved.start = Math.min(moved.start, hunk.newStart);
      moved.end = Math.max(end, hunk.end) + shift;
      moved.intact = false;
    } else if (hunk.end <= start) {
      [moved.start, moved.end] = [start + shift, end + shift];
    }
  }
  return moved;
}
