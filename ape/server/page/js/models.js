// The choice of model, on a server that has several.

import { ask } from "./api.js";
import { byId, element } from "./dom.js";

/** Each option's value is the query that chooses its model. */
export async function listModels() {
  const models = await ask("GET", "models");
  byId("pair").replaceChildren(...models.map(({ name, query }) => element("option", { value: query }, name)));
  byId("pair-choice").hidden = models.length < 2;
}
