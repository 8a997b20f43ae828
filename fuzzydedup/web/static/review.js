// Deciding the doubtful pairs. A step is the pair that was decided, or null for one that was skipped.
import { say } from "./client.js";
import { save, show, state, view } from "./view.js";

let isDeciding = false;

/** One step at a time, so that a key never answers a pair that is not yet shown. */
const step = (work) => async (button) => {
  if (isDeciding) return;
  isDeciding = true;
  try {
    await work(button);
    await show();
  } finally {
    isDeciding = false;
  }
};

async function decide({ dataset: { left, right, decision } }) {
  const pair = { left_id: left, right_id: right };
  await save({ ...pair, decision });
  state.steps.push(pair);
  say(`Saved: ${left} and ${right} are ${decision === "same" ? "the same" : "different"}.`);
}

async function undo() {
  const pair = state.steps.at(-1);
  if (pair) await save({ ...pair, decision: "unknown" });
  state.steps.pop();
  say(pair ? `Withdrew the decision on ${pair.left_id} and ${pair.right_id}.` : "");
}

export const review = {
  isByKeys: true,
  request: () => ["review", { skipped: state.steps.filter((pair) => !pair).length }],
  shown: () => view.querySelector("[data-act=undo]")?.toggleAttribute("disabled", !state.steps.length),
  acts: { decide: step(decide), undo: step(undo), skip: step(() => state.steps.push(null)) },
};
