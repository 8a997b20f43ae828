// What each column is taken for, and the hard rules.
import { byId, dedup, go, state, view } from "./view.js";

async function run() {
  const options = { fields: [], ignore: [], apart: [], together: [] };
  for (const select of view.querySelectorAll("select[data-column]")) {
    const { column, guess } = select.dataset;
    if (select.name === "rule") options[select.value]?.push(column);
    else if (select.value === guess) continue;
    else if (select.value) options.fields.push(`${column}:${select.value}`);
    else options.ignore.push(column);
  }
  await dedup(options);
  state.offset = 0;
  go("clusters");
}

function shown() {
  const lines = (state.news ?? []).map((textContent) => Object.assign(document.createElement("p"), { textContent }));
  byId("news").replaceChildren(...lines);
  byId("news").hidden = !lines.length;
  state.news = [];
}

export const columns = { request: () => ["columns", {}], shown, acts: { run } };
