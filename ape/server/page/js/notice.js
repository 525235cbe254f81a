// Shows a failure until it is clicked away or the next action succeeds.

import { byId } from "./dom.js";

export function showFailure(error) {
  Object.assign(byId("notice"), { textContent: error.message, hidden: false, onclick: clearFailure });
}

export function clearFailure() {
  byId("notice").hidden = true;
}
