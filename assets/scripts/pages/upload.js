// Streams dropped, chosen or pasted files to the server, with progress (components/pages/case/receiving.py).
import { onClick } from "../core/dom.js";
import { goTo } from "../core/notice.js";

const megabytes = (bytes) => `${Math.round(bytes / 2 ** 20)} MB`;
const zoneBeside = (element) => element.closest("section").querySelector("[data-upload]");

function say(zone, text, state) {
  zone.querySelector(".upload-status").replaceChildren(text);
  zone.className = `dropzone ${state}`;
  zone.scrollIntoView({ block: "nearest" });
}

// The limits are checked here too, so that nobody waits for an upload that will be refused.
function overLimit(zone, files) {
  const { mostFiles, maxTotal } = zone.dataset;
  if (files.length > Number(mostFiles))
    return mostFiles === "1" ? "Drop one file at a time." : `Drop at most ${mostFiles} files at once.`;
  if (files.reduce((sum, file) => sum + file.size, 0) > Number(maxTotal))
    return `Drop at most ${megabytes(maxTotal)} at once, and add the rest afterwards.`;
  return "";
}

// A dropped folder looks like a file until it is read, and would then fail the whole request.
async function fault(zone, file) {
  if (file.size > Number(zone.dataset.maxBytes))
    return `“${file.name}” is larger than the limit of ${megabytes(zone.dataset.maxBytes)}.`;
  try {
    await (file.size ? file.slice(0, 1) : file).arrayBuffer();
    return "";
  } catch {
    return `“${file.name}” cannot be opened. If it is a folder, drop the files in it.`;
  }
}

async function send(zone, given, headers = {}) {
  if (!given.length || zone.classList.contains("busy")) return;
  say(zone, "", "busy");
  const faults = await Promise.all(given.map((file) => fault(zone, file)));
  const files = given.filter((_, at) => !faults[at]);
  const leftOut = faults.filter(Boolean).join(" ");
  const refusal = files.length ? overLimit(zone, files) : leftOut;
  if (refusal) return say(zone, refusal, "failed");

  const progress = zone.querySelector("progress");
  const what = files.length === 1 ? files[0].name : `${files.length} files`;
  const request = new XMLHttpRequest();
  request.open("POST", zone.dataset.upload);
  request.responseType = "json";
  let body = files[0];
  if (zone.dataset.mostFiles !== "1") {
    const listing = new Blob([JSON.stringify(files.map((file) => [file.name, file.size]))]);
    body = new Blob([listing, ...files]);
    for (const [name, value] of Object.entries({ "X-Table": "auto", "X-Listing-Bytes": listing.size, ...headers }))
      request.setRequestHeader(name, value);
  }
  request.upload.onprogress = (event) => progress.setAttribute("value", event.loaded / event.total);
  request.upload.onload = () => {
    progress.removeAttribute("value");
    say(zone, `Reading ${what}…`, "busy");
  };
  request.onloadend = () => {
    const { go, notice, stays, error } = request.response || {};
    const withLeftOut = (text) => [text, leftOut].filter(Boolean).join(" ");
    if (go) goTo(go, withLeftOut(notice), stays || Boolean(leftOut));
    else say(zone, withLeftOut(error || "The upload did not finish, and nothing was changed. Try again."), "failed");
  };
  say(zone, `Sending ${what}…`, "busy");
  request.send(body);
}

function choose(zone, multiple, headers) {
  const chooser = Object.assign(document.createElement("input"), { type: "file", multiple });
  chooser.onchange = () => send(zone, [...chooser.files], headers);
  chooser.click();
}

onClick("[data-upload] button", (button) => {
  const zone = button.closest("[data-upload]");
  choose(zone, zone.dataset.mostFiles !== "1");
});

onClick("[data-replaces]", (button) =>
  choose(zoneBeside(button), false, { "X-Replaces": encodeURIComponent(button.dataset.replaces) }),
);

onClick("[data-sends-paste]", (button) => {
  const box = button.parentElement.querySelector("textarea");
  // Without a last line end, the reader would take the table to be cut off.
  if (box.value.trim()) send(zoneBeside(button), [new File([box.value, "\n"], "Pasted table.txt")]);
  else box.focus();
});

for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault(); // a near miss must not open the file in place of the page
    const zone = event.target.closest?.("[data-upload]");
    zone?.classList.toggle("over", kind === "dragover");
    if (zone && kind === "drop") send(zone, [...event.dataTransfer.files]);
  });
}
