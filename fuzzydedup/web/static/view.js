// The chosen list's state, and the one view that the server renders from it.
import { Refusal, call, say } from "./client.js";

const POLL_MS = 250;

export const byId = (id) => document.getElementById(id);
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
export const view = byId("view");
export const state = {};
export const under = (root, name = state.name) => `${root}/${encodeURIComponent(name)}`;

let loading; // aborts the view that is on its way

/** Begin anew, on a list or on none. */
export function choose(name) {
  Object.assign(state, {
    name,
    ...{ filters: [], sorts: [], group: "", boost: "" },
    ...{ order: "doubt", offset: 0, find: "", picked: new Set(), undos: [], steps: [] },
    ...{ survivor: null, keep: new Map(), format: "", mergedOffset: 0 },
  });
}

export function go(tab, name = state.name) {
  const wanted = `#${new URLSearchParams({ ...(name && { collection: name }), tab })}`;
  if (location.hash === wanted) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = wanted;
}

export async function piece(name, parameters) {
  const path = `${under("page")}/${name}?${new URLSearchParams(parameters)}`;
  return (await call(path, { signal: loading?.signal })).text();
}

/** Change the state and show the view anew. What was open stays open, and the focus in its place. */
export async function show(changes = {}) {
  Object.assign(state, changes);
  loading?.abort();
  const own = (loading = new AbortController());
  if (!state.tab.request) return;
  view.ariaBusy = true;
  try {
    const html = await piece(...state.tab.request());
    const controls = () => [...view.querySelectorAll("button, select, input, summary")];
    const [active, place] = [document.activeElement, controls().indexOf(document.activeElement)];
    const kept = [...view.querySelectorAll("[data-kept]")];
    view.innerHTML = html;
    for (const { id, open, checked } of kept) Object.assign(byId(id) ?? {}, { open, checked });
    const same = place < 0 || state.tab.isByKeys ? null : (byId(active.id) ?? controls()[place]);
    if (same?.type === "search") same.setRangeText(active.value, 0, same.value.length, "end");
    same?.focus({ preventScroll: true });
    state.tab.shown?.();
  } finally {
    if (loading === own) view.ariaBusy = null;
  }
}

/** Find the duplicates, after any run that is under way. Options given are saved; the others stay. */
export async function dedup(options = {}) {
  const path = `${under("collections")}/dedup`;
  const finished = async (status) => {
    while (status.state === "running") {
      say(status.stage, { share: status.total ? status.done / status.total : null });
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      status = await (await call(path)).json();
    }
    return status;
  };
  let started;
  while (!started) {
    await finished(await (await call(path)).json());
    started = await call(path, { body: { ...options, save: Object.keys(options).length > 0 } }).catch((error) => {
      if (error.status !== 409) throw error;
    });
  }
  const { result, detail } = await finished(await started.json());
  if (!result) throw new Refusal(detail ?? "The service was restarted. Try again.");
  state.steps = state.steps.filter(Boolean);
  say(`${counted(result.clusters, "cluster")} of duplicates among ${counted(result.records, "record")}.`);
}

export function save(decisions) {
  return call(`${under("collections")}/decisions`, { body: decisions });
}
