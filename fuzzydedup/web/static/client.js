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

// Paths start from where the page stands, which behind a proxy is not the root.
const address = (path) => new URL(`../${path}`, import.meta.url);
const credentials = () => (sessionStorage.token ? { Authorization: `Bearer ${sessionStorage.token}` } : {});

function refusal(text, { status, statusText }) {
  try {
    return new Refusal(JSON.parse(text).detail, status);
  } catch {
    return new Refusal(statusText || `The request failed with status ${status}.`, status);
  }
}

/** The response, or a Refusal with the service's own words. */
export async function call(path, { body, signal, method = body ? "POST" : "GET" } = {}) {
  const headers = { ...credentials(), ...(body && { "Content-Type": "application/json" }) };
  const response = await fetch(address(path), { method, headers, body: JSON.stringify(body), signal }).catch((error) => {
    throw signal?.aborted ? error : new Refusal("The service does not answer. Is it still running?");
  });
  if (response.ok) return response;
  throw refusal(await response.text(), response);
}

/** The text of the answer to a file. `report` gets the share sent, and null once all of it is. */
export function upload(path, file, report) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest(); // as fetch tells nothing of how far it is
    request.open("PUT", address(path));
    for (const header of Object.entries(credentials())) request.setRequestHeader(...header);
    request.upload.onprogress = ({ loaded, total }) => report(loaded < total ? loaded / total : null);
    request.onload = () => (request.status < 300 ? resolve(request.response) : reject(refusal(request.response, request)));
    request.onerror = () => reject(new Refusal(`${file.name} could not be sent. Is it a file, and is the service running?`));
    report(null);
    request.send(file);
  });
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
