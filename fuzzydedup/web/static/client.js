// Calls to the service, and the one line in which the page reports on them.
const message = document.getElementById("message");
const [text, bar] = message.children;
const SECONDS_SHOWN = 6;
let timer;

export class Refusal extends Error {
  constructor(detail, status) {
    super(detail);
    this.status = status;
  }
}

/** The response, or a Refusal with the service's own words. */
export async function call(path, { body, signal } = {}) {
  const headers = {};
  if (sessionStorage.token) headers.Authorization = `Bearer ${sessionStorage.token}`;
  if (body) headers["Content-Type"] = "application/json";
  const request = { method: body ? "POST" : "GET", headers, body: JSON.stringify(body), signal };
  const response = await fetch(path, request).catch((error) => {
    throw signal?.aborted ? error : new Refusal("The service does not answer. Is it still running?");
  });
  if (response.ok) return response;
  const { detail } = await response.json().catch(() => ({ detail: response.statusText }));
  throw new Refusal(detail, response.status);
}

/** News fades by itself. A failure stays, and so does work, whose `share` is null if unknown. */
export function say(words, { failed = false, share } = {}) {
  clearTimeout(timer);
  text.textContent = words;
  message.hidden = !words;
  message.classList.toggle("failed", failed);
  bar.hidden = share === undefined;
  if (share) bar.value = share;
  else bar.removeAttribute("value");
  if (!failed && bar.hidden) timer = setTimeout(() => (message.hidden = true), SECONDS_SHOWN * 1000);
}

export function clearFailure() {
  if (message.classList.contains("failed")) say("");
}

export function saveAs(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
