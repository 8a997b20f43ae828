// The cleaned list: its rules, and the files to download.
import { call, saveAs, say } from "./client.js";
import { byId, show, state, under } from "./view.js";

// Where a comma marks decimals, Excel parts cells by semicolons.
const DELIMITER = (1.5).toLocaleString().includes(",") ? ";" : ",";
const NAMES = { merged: "cleaned", "id-map": "id-map", dropped: "dropped-values" };

const choices = (withRules = true) => [
  ...(state.survivor == null ? [] : [["survivor", state.survivor]]),
  ...(withRules ? [...state.keep].map((rule) => ["keep", rule.join("=")]) : []),
];

async function download({ dataset: { what } }) {
  const format = what !== "merged" && byId("format").value === "vcf" ? "csv" : byId("format").value;
  const name = `${state.name}-${NAMES[what]}.${format}`;
  const options = new URLSearchParams([["format", format], ["excel", DELIMITER], ...choices(what !== "id-map")]);
  say("Merging", { share: null });
  saveAs(await (await call(`${under("collections")}/${what}?${options}`)).blob(), name);
  say(`Downloaded ${name}.`);
}

/** A rule that does not suit its column is refused, and the one before it comes back. */
async function changed({ name, value, dataset: { column } }) {
  if (name === "format") state.format = value;
  if (name !== "survivor" && name !== "keep") return;
  const before = { survivor: state.survivor, keep: state.keep };
  const keep = new Map([...state.keep, ...(column ? [[column, value]] : [])]);
  try {
    await show({ keep, survivor: name === "survivor" ? value : state.survivor });
  } catch (error) {
    if (error.name !== "AbortError") await show(before);
    throw error;
  }
}

export const merged = {
  request: () => ["merged", [["offset", state.mergedOffset], ...choices()]],
  shown: () => state.format && byId("format") && (byId("format").value = state.format),
  acts: { download, turn: (button) => show({ mergedOffset: +button.dataset.offset }) },
  changed,
};
