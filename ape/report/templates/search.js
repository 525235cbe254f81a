"use strict";
const byId = (id) => document.getElementById(id);
const folded = (text) => text.normalize("NFC").toLowerCase();

// A phrase must be found on either side of an edit, so each side is put together again.
function textWithout(paragraph, tag) {
  const kept = [...paragraph.childNodes].filter((node) => node.nodeName !== tag);
  return kept.map((node) => node.textContent).join("");
}

const segments = [...byId("segments").children].map((item) => {
  const [output, postEdit] = item.querySelectorAll("p");
  const texts = [textWithout(output, "INS"), textWithout(output, "DEL"), postEdit.textContent];
  return { item, text: folded(texts.join("\n")) };
});

function filter() {
  const query = folded(byId("search").value);
  const outcome = byId("outcome").value;
  let shown = 0;
  for (const { item, text } of segments) {
    item.hidden = !text.includes(query) || (outcome !== "" && !item.dataset.outcome.includes(outcome));
    if (!item.hidden) shown += 1;
  }
  byId("matches").value = `${shown.toLocaleString("en")} of ${segments.length.toLocaleString("en")}`;
  byId("segments").scrollTop = 0;
}

byId("filters").addEventListener("input", filter);
byId("filters").hidden = false;
filter();
