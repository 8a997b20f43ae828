// The service's page. The server renders each view; this keeps the state and the keyboard.
import { Refusal, call, clearFailure, saveAs, say } from "./client.js";

const HITS = 25;
const CLUSTERS = 25;
const TYPING_MS = 60;
const POLL_MS = 300;
const TABS = ["search", "clusters", "review"];

const byId = (id) => document.getElementById(id);
const [view, query, chooser] = ["view", "query", "collection"].map(byId);
const under = (root, name) => `/${root}/${encodeURIComponent(name)}`;
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

let state; // of the chosen collection
let tab;
let loading; // aborts the view that is on its way
let isDeciding = false;
let typing;

const requests = {
  search: (offset = 0) => ["hits", [
    ...Object.entries({ q: query.value, limit: HITS, offset, group: state.group, boost: state.boost }),
    ...state.filters.map((filter) => ["filter", filter]),
    ...state.sorts.map((sort) => ["sort", sort]),
  ]],
  clusters: () => ["clusters", { order: state.order, offset: state.offset, limit: CLUSTERS }],
  review: () => ["review", { skipped: state.steps.filter((step) => !step).length }],
};

async function piece(name, parameters, signal) {
  const path = `${under("page", state.name)}/${name}?${new URLSearchParams(parameters)}`;
  return (await call(path, { signal })).text();
}

/** Change the state and show the view anew. The focus stays on the control that had it. */
async function show(changes = {}) {
  Object.assign(state, changes);
  loading?.abort();
  loading = new AbortController();
  const html = await piece(...requests[tab](), loading.signal);
  const controls = () => [...view.querySelectorAll("button, select")];
  const focused = tab === "review" ? -1 : controls().indexOf(document.activeElement);
  view.innerHTML = html;
  controls()[focused]?.focus({ preventScroll: true });
  view.querySelector("[data-act=undo]")?.toggleAttribute("disabled", !state.steps.length);
}

/** The address names the collection and the tab, so that reloading and going back work. */
async function route() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  chooser.value = wanted.get("collection");
  chooser.selectedIndex = Math.max(chooser.selectedIndex, 0);
  tab = TABS.includes(wanted.get("tab")) ? wanted.get("tab") : "search";
  if (state?.name !== chooser.value) {
    state = { name: chooser.value, filters: [], sorts: [], group: "", boost: "", order: "doubt", offset: 0, steps: [] };
    query.value = "";
  }
  document.title = `${state.name} · fuzzydedup`;
  for (const button of byId("tabs").children) button.ariaCurrent = button.dataset.tab === tab;
  query.hidden = tab !== "search";
  query.focus();
  view.replaceChildren();
  await show();
}

function go(toTab) {
  location.hash = new URLSearchParams({ collection: chooser.value, tab: toTab });
}

async function start() {
  const collections = await (await call("/collections")).json();
  chooser.replaceChildren(...collections.map(({ collection }) => new Option(collection, collection)));
  byId("unlock").hidden = true;
  byId("nothing").hidden = collections.length > 0;
  for (const id of ["collection", "tabs", "actions"]) byId(id).hidden = !collections.length;
  if (collections.length) await route();
}

function lock() {
  if (sessionStorage.token) say("That is not the token.", { failed: true });
  delete sessionStorage.token;
  for (const id of ["collection", "tabs", "actions", "query"]) byId(id).hidden = true;
  view.replaceChildren();
  byId("unlock").hidden = false;
  byId("token").select();
}

async function dedup() {
  const path = `${under("collections", state.name)}/dedup`;
  let status = await (await call(path)).json();
  if (status.state !== "running") status = await (await call(path, { body: {} })).json();
  while (status.state === "running") {
    say(status.stage, { share: status.total ? status.done / status.total : null });
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    status = await (await call(path)).json();
  }
  if (!status.result) throw new Refusal(status.detail ?? "The service was restarted. Try again.");
  const { clusters, records, notes } = status.result;
  say([`${counted(clusters, "cluster")} of duplicates among ${counted(records, "record")}.`, ...notes].join(" "));
  Object.assign(state, { offset: 0, steps: state.steps.filter(Boolean) });
  if (tab === "search") go("clusters");
  else await show();
}

async function download() {
  const { name } = state;
  say("Merging", { share: null });
  saveAs(await (await call(`${under("collections", name)}/merged`)).blob(), `${name}-merged.csv`);
  say(`Downloaded ${name}-merged.csv.`);
}

async function toggleEvidence(button) {
  const row = button.closest("tr");
  if (button.ariaExpanded === "true") {
    row.nextElementSibling.remove();
    button.ariaExpanded = false;
    return;
  }
  const html = await piece("evidence", { left_id: button.dataset.left, right_id: button.dataset.right });
  const below = row.parentElement.insertRow(row.sectionRowIndex + 1);
  below.className = "why";
  Object.assign(below.insertCell(), { colSpan: row.cells.length, innerHTML: html });
  button.ariaExpanded = true;
}

function save(pair, decision) {
  return call(`${under("collections", state.name)}/decisions`, { body: { ...pair, decision } });
}

/** One step of a review at a time, so that a key never answers a pair that is not yet shown. */
async function step(work) {
  if (isDeciding) return;
  isDeciding = true;
  try {
    await work();
    await show();
  } finally {
    isDeciding = false;
  }
}

async function decide(button) {
  const { left, right } = button.dataset;
  const pair = { left_id: left, right_id: right };
  await save(pair, button.dataset.decision);
  if (tab === "review") state.steps.push(pair);
  say(`Saved: ${left} and ${right} are ${button.dataset.decision === "same" ? "the same" : "different"}.`);
}

/** A step is the pair that was decided, or null for one that was skipped. */
async function undo() {
  const pair = state.steps.at(-1);
  if (pair) await save(pair, "unknown");
  state.steps.pop();
  say(pair ? `Withdrew the decision on ${pair.left_id} and ${pair.right_id}.` : "");
}

async function showMore(button) {
  const page = document.createElement("template");
  page.innerHTML = await piece(...requests.search(button.dataset.next), loading.signal);
  view.querySelector(".hits tbody").append(...page.content.querySelectorAll(".hits tbody tr"));
  const next = page.content.querySelector("[data-next]")?.dataset.next;
  if (next) button.dataset.next = next;
  else button.remove();
}

/** A column ascends, then descends, then is let go. Those chosen earlier count first. */
function turnSort(column) {
  const [up, down] = [`${column}:asc`, `${column}:desc`];
  if (!state.sorts.includes(up) && !state.sorts.includes(down)) return [...state.sorts, up];
  return state.sorts.filter((sort) => sort !== down).map((sort) => (sort === up ? down : sort));
}

const acts = {
  dedup,
  download,
  skip: () => step(() => state.steps.push(null)),
  undo: () => step(undo),
};

async function press(button) {
  const { act, decision, filter, left, next, offset, sort, tab: toTab } = button.dataset;
  if (toTab) go(toTab);
  else if (act) await acts[act]();
  else if (decision) await step(() => decide(button));
  else if (left) await toggleEvidence(button);
  else if (offset) await show({ offset: +offset }).then(() => scrollTo(0, 0));
  else if (next) await showMore(button);
  else if (sort) await show({ sorts: turnSort(sort) });
  else if (filter) {
    const others = state.filters.filter((one) => one !== filter);
    await show({ filters: state.filters.includes(filter) ? others : [...others, filter] });
  }
}

async function attempt(work) {
  clearFailure();
  try {
    await work();
  } catch (error) {
    if (error.status === 401) lock();
    else if (error.name !== "AbortError") say(error.message, { failed: true });
  }
}

document.addEventListener("click", async ({ target }) => {
  const button = target.closest("button");
  if (!button || button.form || button.ariaBusy) return;
  button.ariaBusy = true;
  await attempt(() => press(button));
  button.ariaBusy = null;
});

document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (key === "escape") {
    event.preventDefault(); // the browser would clear the search box
    event.target.blur();
  }
  if (!state || event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
  if (event.target.matches("input, select")) return;
  if (key === "/") {
    event.preventDefault();
    go("search");
    query.focus();
  } else if (TABS[key - 1]) {
    event.preventDefault();
    go(TABS[key - 1]);
  } else view.querySelector(`[data-key="${CSS.escape(key)}"]`)?.click();
});

query.addEventListener("input", () => {
  clearTimeout(typing);
  typing = setTimeout(() => attempt(show), TYPING_MS);
});
view.addEventListener("change", ({ target }) => attempt(() => show({ [target.name]: target.value, offset: 0 })));
chooser.addEventListener("change", () => go(tab));
byId("unlock").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.token = byId("token").value;
  attempt(start);
});
addEventListener("hashchange", () => state && attempt(route));
attempt(start);
