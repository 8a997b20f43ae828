// Searching as you type.
import { byId, piece, show, state, view } from "./view.js";

const HITS = 25;
const TYPING_MS = 60;

let typing;

const request = (offset = 0) => ["hits", [
  ...Object.entries({ q: byId("query").value, limit: HITS, offset, group: state.group, boost: state.boost }),
  ...state.filters.map((filter) => ["filter", filter]),
  ...state.sorts.map((sort) => ["sort", sort]),
]];

async function more(button) {
  const page = document.createElement("template");
  page.innerHTML = await piece(...request(button.dataset.next));
  view.querySelector(".hits tbody").append(...page.content.querySelectorAll(".hits tbody tr"));
  const next = page.content.querySelector("[data-next]")?.dataset.next;
  if (next) button.dataset.next = next;
  else button.remove();
}

/** A column ascends, then descends, then is let go. Those chosen earlier count first. */
function sort({ dataset }) {
  const [up, down] = [`${dataset.sort}:asc`, `${dataset.sort}:desc`];
  const turned = state.sorts.filter((one) => one !== down).map((one) => (one === up ? down : one));
  return show({ sorts: state.sorts.includes(up) || state.sorts.includes(down) ? turned : [...turned, up] });
}

function filter({ dataset }) {
  const others = state.filters.filter((one) => one !== dataset.filter);
  return show({ filters: state.filters.includes(dataset.filter) ? others : [...others, dataset.filter] });
}

export const search = {
  request,
  acts: { more, sort, filter },
  changed: ({ name, value }) => name && show({ [name]: value }),
  async typed({ id }) {
    if (id !== "query") return;
    clearTimeout(typing);
    await new Promise((resolve) => (typing = setTimeout(resolve, TYPING_MS)));
    await show();
  },
};
