// Searching and ordering the report's clusters. Only a few are laid out at a time.
const STEP = 100;
const byId = (id) => document.getElementById(id);
const table = document.querySelector(".clusters");
const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

const clusters = [...table.tBodies].map((body, doubt) => ({
  body,
  ranks: { doubt, size: -body.dataset.size, id: +body.dataset.id },
}));
let limit = STEP;

function textOf(cluster) {
  cluster.text ??= fold(
    [...cluster.body.querySelectorAll("td:not(.verdict)")].map((cell) => cell.textContent).join(" ") +
      ` cluster ${cluster.ranks.id}`,
  );
  return cluster.text;
}

function show() {
  const words = fold(byId("find").value).split(/\s+/).filter(Boolean);
  const order = byId("order").value;
  const found = clusters
    .filter((cluster) => words.every((word) => textOf(cluster).includes(word)))
    .sort((a, b) => a.ranks[order] - b.ranks[order]);
  table.replaceChildren(table.tHead, ...found.slice(0, limit).map((cluster) => cluster.body));
  table.parentElement.hidden = !found.length;
  byId("more").hidden = found.length <= limit;
  const count = `${found.length.toLocaleString("en")} cluster${found.length === 1 ? "" : "s"}.`;
  byId("found").textContent = found.length ? count : "No cluster here holds that.";
}

byId("tools").addEventListener("input", () => {
  limit = STEP;
  show();
});
byId("more").addEventListener("click", () => {
  limit += STEP;
  show();
});
byId("tools").hidden = false;
show();
