// Checking the clusters. Each change is saved as decisions, and can be undone.
import { call, say } from "./client.js";
import { byId, counted, dedup, piece, save, show, state, under, view } from "./view.js";

const CLUSTERS = 25;
const SETTLING_MS = 350;
const pairOf = (button) => ({ left_id: button.dataset.left, right_id: button.dataset.right });
const leaders = () => [...view.querySelectorAll("[name=pick]")];

let settling;

async function edit(action, ids, done) {
  state.undos.push(await (await call(`${under("page")}/edit`, { body: { action, ids } })).json());
  state.picked.clear();
  await update(done);
}

async function update(done) {
  await dedup();
  await show();
  say(done);
}

async function undo() {
  if (state.undos.at(-1).length) await save(state.undos.at(-1));
  state.undos.pop();
  await update("Undone.");
}

async function decide(button) {
  const { left, right, decision } = button.dataset;
  if (decision === "same") return edit("join", [left, right], `Joined ${left} and ${right}.`);
  const { reversed } = await (await save({ ...pairOf(button), decision })).json();
  state.undos.push(reversed.length ? reversed : [{ ...pairOf(button), decision: "unknown" }]);
  await update(`${left} and ${right} stay apart.`);
}

async function why(button) {
  const row = button.closest("tr");
  if (button.ariaExpanded === "true") {
    row.nextElementSibling.remove();
    button.ariaExpanded = false;
    return;
  }
  const html = await piece("evidence", pairOf(button));
  const below = row.parentElement.insertRow(row.sectionRowIndex + 1);
  below.className = "why";
  Object.assign(below.insertCell(), { colSpan: row.cells.length, innerHTML: html });
  button.ariaExpanded = true;
}

function shown() {
  for (const box of leaders()) box.checked = state.picked.has(box.value);
  const [join, undoing] = ["join", "undo"].map((act) => view.querySelector(`[data-act=${act}]`));
  join?.toggleAttribute("disabled", state.picked.size < 2);
  if (join) join.textContent = state.picked.size < 2 ? "Join ticked" : `Join ${state.picked.size} ticked`;
  undoing?.toggleAttribute("disabled", !state.undos.length);
}

/** Only the last of several quick changes is acted on. */
function settled() {
  clearTimeout(settling);
  return new Promise((resolve) => (settling = setTimeout(resolve, SETTLING_MS)));
}

export const clusters = {
  request: () => ["clusters", { order: state.order, offset: state.offset, limit: CLUSTERS, q: state.find }],
  shown,
  acts: {
    why,
    undo,
    decide,
    turn: (button) => show({ offset: +button.dataset.offset }),
    "take-out": ({ dataset: { id } }) => edit("take-out", [id], `Took ${id} out of its cluster.`),
    join: () => edit("join", [...state.picked], `Joined ${counted(state.picked.size, "cluster")}.`),
    accept: () => edit("accept", leaders().map((box) => box.value), `Accepted ${counted(leaders().length, "cluster")}.`),
  },
  async typed({ id, value }) {
    if (id === "threshold") byId("threshold-shown").value = `${value}%`;
    if (id === "find") await settled().then(() => show({ find: value, offset: 0 }));
  },
  async changed({ name, value, checked }) {
    if (name === "order") await show({ order: value, offset: 0 });
    if (name === "pick") {
      state.picked[checked ? "add" : "delete"](value);
      shown();
    }
    if (name === "threshold") {
      await settled();
      await dedup({ threshold: value / 100 });
      if (byId("threshold")?.value === value) await show({ offset: 0 });
    }
  },
};
