// Watches each job panel on the page, and redraws the page when a job's state changes.
import { casePath, currentAddress } from "../core/address.js";
import { onClick, setStore } from "../core/dom.js";
import { refresh } from "./lanes.js";
import { showSettings } from "./view.js";

const POLL_MS = 400;
const RESTING_POLLS = 8; // a colleague may start or retry a job too, but that is less urgent
const PRESENTING_MS = 3000;
const started = new Set();
const runs = new Map(); // the address of each MCMC run that somebody asked for, by its key
let polls = 0;
let announcedAt = 0;

const isActive = (state) => state === "waiting" || state === "running";

async function poll(panel) {
  const { job: key, state: shown } = panel.dataset;
  const response = await fetch(`${casePath()}/jobs/${key}`);
  if (!response.ok) return;
  const job = await response.json();
  if (panel.dataset.job !== key || panel.dataset.state !== shown) return; // it was drawn again meanwhile
  if (job.state !== shown && !(isActive(job.state) && isActive(shown))) return refresh();
  // Between waiting and running only the panel changes, so the page is not drawn again.
  panel.classList.replace(shown, job.state);
  panel.dataset.state = job.state;
  panel.querySelector("progress")?.setAttribute("value", job.share);
  panel.querySelector(".job-status")?.replaceChildren(job.text);
}

// Once the settings rest, a run that the numbers need is started, or shown if it has finished.
function pressUnasked() {
  const button = document.querySelector("[data-settled] .unasked:not(.waiting, .running) button");
  const key = button?.closest("[data-job]")?.dataset.job;
  if (!button || started.has(key)) return; // a start that was refused is left to the user
  if (key) started.add(key);
  button.click();
}

// The server puts a presenter first for as long as it keeps hearing this (components/web/shell/precedence.py).
function announcePresenting() {
  if (!document.documentElement.hasAttribute("data-presenting") || Date.now() - announcedAt < PRESENTING_MS) return;
  announcedAt = Date.now();
  fetch(`${casePath()}/presenting`, { method: "POST" }).catch(() => null);
}

// A run goes on when the settings move away from its own, so a line keeps it in sight.
async function followRun([key, address]) {
  const panel = document.querySelector(`[data-job="${key}"]`);
  const line = document.querySelector(`[data-other-run="${key}"]`);
  if (panel || address === currentAddress()) {
    if (!panel && document.body.hasAttribute("data-settled")) runs.delete(key);
    return line?.remove();
  }
  if (line && polls % RESTING_POLLS) return;
  const { state, text } = await (await fetch(`${casePath()}/jobs/${key}`)).json();
  if (!runs.has(key) || state === "idle") return line?.remove();
  const news = isActive(state) ? `is still going. ${text}` : state === "done" ? "has finished." : "ended without a result.";
  (line ?? lineFor(key, address)).firstChild.textContent = `The MCMC run for your earlier settings ${news} `;
}

function lineFor(key, address) {
  const button = (textContent, onclick) => Object.assign(document.createElement("button"), { type: "button", textContent, onclick });
  const line = document.createElement("p");
  const hide = () => runs.delete(key) && line.remove();
  line.dataset.otherRun = key;
  line.append("", button("Go back to it", () => showSettings(address)), " ", button("Hide", hide));
  return document.getElementById("other-runs").appendChild(line);
}

function noteRuns() {
  for (const panel of document.querySelectorAll("[data-run]:is(.waiting, .running):not(.unasked)")) {
    if (!panel.closest("[data-stale]")) runs.set(panel.dataset.job, currentAddress());
  }
}

async function watch() {
  polls += 1;
  pressUnasked();
  announcePresenting();
  const selector = polls % RESTING_POLLS ? ".job.waiting, .job.running" : ".job";
  const panels = [...document.querySelectorAll(selector)].filter((panel) => !panel.closest("[data-stale]"));
  noteRuns();
  await Promise.allSettled([...panels.map(poll), ...[...runs].map(followRun)]);
  setTimeout(watch, POLL_MS);
}
watch();

onClick("[data-job-action]", (button) => {
  const asked = { key: button.closest("[data-job]").dataset.job, action: button.dataset.jobAction, at: Date.now() };
  // After the click's own change of settings.
  setTimeout(() => {
    if (asked.action === "start" && button.closest("[data-run]:not(.unasked)")) runs.set(asked.key, currentAddress());
    setStore("job-request", asked);
  });
});
