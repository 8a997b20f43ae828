// The service's page: which list and which tab, the token, and the keyboard.
// A tab may have a `request` for its view, `acts` for its buttons, and `shown`, `typed` and `changed`.
import { call, clearFailure, say } from "./client.js";
import { clusters } from "./clusters.js";
import { columns } from "./columns.js";
import { files, take } from "./files.js";
import { merged } from "./merged.js";
import { review } from "./review.js";
import { search } from "./search.js";
import { byId, choose, dedup, go, show, state, view } from "./view.js";

const TABS = { files, columns, clusters, review, merged, search };
const [query, lists] = ["query", "collection"].map(byId);

/** The address names the list and the tab, so that reloading and going back work. */
async function route() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  lists.value = wanted.get("collection");
  lists.selectedIndex = Math.max(lists.selectedIndex, 0);
  const asked = Object.hasOwn(TABS, wanted.get("tab")) ? wanted.get("tab") : "search";
  const tab = lists.length ? asked : "files";
  if (state.name !== lists.value) {
    choose(lists.value);
    query.value = "";
  }
  Object.assign(state, { tab: TABS[tab], tabName: tab });
  document.title = [state.name, "fuzzydedup"].filter(Boolean).join(" · ");
  for (const button of byId("tabs").children) {
    button.ariaCurrent = button.dataset.tab === tab;
    button.disabled = !lists.length && button.dataset.tab !== "files";
  }
  lists.hidden = !lists.length;
  byId("files").hidden = tab !== "files";
  query.hidden = tab !== "search";
  (query.hidden ? document.querySelector("main") : query).focus({ preventScroll: true });
  view.replaceChildren();
  files.shown();
  await show();
}

async function start() {
  const collections = await (await call("collections")).json();
  lists.replaceChildren(...collections.map(({ collection }) => new Option(collection, collection)));
  byId("unlock").hidden = true;
  byId("tabs").hidden = false;
  await route();
}

function lock() {
  if (sessionStorage.token) say("That is not the token.", { failed: true });
  delete sessionStorage.token;
  for (const id of ["collection", "tabs", "files", "query"]) byId(id).hidden = true;
  view.replaceChildren();
  byId("unlock").hidden = false;
  byId("token").select();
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

async function press(button) {
  const { act, tab } = button.dataset;
  if (tab) go(tab);
  else if (act === "dedup") await dedup().then(() => show());
  else await state.tab.acts[act](button);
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
  if (!state.name || event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
  if (event.target.matches("input:not([type=checkbox]), select")) return;
  const tab = key === "/" ? "search" : Object.keys(TABS)[key - 1];
  if (tab) {
    event.preventDefault();
    go(tab);
  } else view.querySelector(`[data-key="${CSS.escape(key)}"]`)?.click();
});

const main = document.querySelector("main");
main.addEventListener("input", ({ target }) => state.tab?.typed && attempt(() => state.tab.typed(target)));
main.addEventListener("change", ({ target }) => state.tab?.changed && attempt(() => state.tab.changed(target)));
lists.addEventListener("change", () => go(state.tabName, lists.value));

addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
addEventListener("drop", (event) => {
  const dropped = [...event.dataTransfer.files];
  if (!dropped.length) return;
  event.preventDefault();
  go("files");
  attempt(() => take(dropped));
});

byId("unlock").addEventListener("submit", (event) => {
  event.preventDefault();
  sessionStorage.token = byId("token").value;
  attempt(start);
});
addEventListener("hashchange", () => state.tab && attempt(route));
attempt(start);
