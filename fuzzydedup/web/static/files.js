// Adding files: each is first only looked at, and is stored when the user goes on.
import { Refusal, call, say, upload } from "./client.js";
import { byId, counted, go, state, under } from "./view.js";

const [chooser, previews, form] = ["chooser", "previews", "adding"].map(byId);
const waiting = new Map(); // each file's card, and its options
const quoted = (file, options) => `${encodeURIComponent(file.name)}?${new URLSearchParams(options)}`;
const lists = () => [...byId("collection").options].map((option) => option.value);

async function look(card) {
  const { file, options } = waiting.get(card);
  const report = (share) => say(`Reading ${file.name}`, { share });
  const focused = card.contains(document.activeElement) && document.activeElement.name;
  card.innerHTML = await upload(`page/preview/${quoted(file, options)}`, file, report);
  if (focused) card.querySelector(`[name="${focused}"]`)?.focus();
  say("");
}

function offer() {
  form.hidden = !waiting.size;
  byId("use").disabled = Boolean(previews.querySelector(".failed"));
  byId("use").textContent = `Use ${waiting.size > 1 ? "these files" : "this file"}`;
  byId("target").replaceChildren(
    new Option("as a new list", ""),
    ...lists().map((name) => new Option(`in the list “${name}”`, name)),
  );
  byId("target").hidden = !lists().length;
  byId("forget").hidden = !state.name || waiting.size > 0;
  byId("forget").textContent = `Delete the list “${state.name}”`;
}

export async function take(files) {
  for (const file of files) {
    if (file.size > chooser.dataset.largest) throw new Refusal(`${file.name} is too large.`);
    const twin = [...waiting].find(([, other]) => other.file.name === file.name)?.[0];
    const card = twin ?? Object.assign(document.createElement("section"), { className: "card preview" });
    waiting.set(card, { file, options: {} });
    try {
      await look(card);
      if (!twin) previews.append(card);
    } catch (error) {
      drop(card);
      throw error;
    }
    offer();
  }
  byId("use").focus();
}

function drop(card) {
  waiting.delete(card);
  card.remove();
  offer();
}

function freeName(file) {
  const stem = file.name.replace(/(\.\w+)?(\.gz)?$/i, "").trim().slice(0, 80) || "list";
  let name = stem;
  for (let number = 2; lists().includes(name); number++) name = `${stem} ${number}`;
  return name;
}

/** If one file is refused, those before it stay in the list, and the rest wait to join it. */
async function use() {
  const name = byId("target").value || freeName([...waiting.values()][0].file);
  const said = [];
  try {
    for (const [card, { file, options }] of waiting) {
      const path = `${under("collections", name)}/files/${quoted(file, { ...options, own_ids: true })}`;
      const report = (share) => say(`${share === null ? "Storing" : "Sending"} ${file.name}`, { share });
      const { records, updated, removed, notes } = JSON.parse(await upload(path, file, report));
      said.splice(0, 1, `“${name}” has ${counted(records, "record")}.`);
      if (updated || removed) said.push(`${file.name} replaced its earlier version: ${updated} changed, ${removed} removed.`);
      said.push(...notes.filter((note) => !card.textContent.includes(note.replace(`${file.name}: `, ""))));
      if (!lists().includes(name)) byId("collection").append(new Option(name, name));
      drop(card);
    }
  } finally {
    if (lists().includes(name)) byId("target").value = name;
  }
  say("");
  state.news = said;
  go("columns", name);
}

async function forget() {
  if (!confirm(`Delete the list “${state.name}” and your decisions on it? Your own files stay.`)) return;
  await call(under("page"), { method: "DELETE" });
  byId("collection").selectedOptions[0].remove();
  go("files", "");
}

export const files = {
  shown: offer,
  acts: {
    use,
    forget,
    pick: () => chooser.click(),
    remove: (button) => drop(button.closest(".preview")),
    sample: async () => take([new File([await (await call("static/sample.csv")).blob()], "sample.csv")]),
  },
  async changed(control) {
    if (control === chooser) return take([...chooser.files]).finally(() => (chooser.value = ""));
    const card = control.closest(".preview");
    if (!card) return;
    const { options } = waiting.get(card);
    if (control.value) options[control.name] = control.value;
    else delete options[control.name];
    await look(card);
    offer();
  },
};
