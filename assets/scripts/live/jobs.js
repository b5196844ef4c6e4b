// Watches each job panel on the page, and redraws the page when a job's state changes.
import { casePath } from "../core/address.js";
import { onClick, setStore } from "../core/dom.js";
import { refresh } from "./lanes.js";

const POLL_MS = 400;
const RESTING_POLLS = 8; // a colleague may start or retry a job too, but that is less urgent
const PRESENTING_MS = 3000;
const started = new Set();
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

async function watch() {
  polls += 1;
  pressUnasked();
  announcePresenting();
  const selector = polls % RESTING_POLLS ? ".job.waiting, .job.running" : ".job";
  const panels = [...document.querySelectorAll(selector)].filter((panel) => !panel.closest("[data-stale]"));
  await Promise.allSettled(panels.map(poll));
  setTimeout(watch, POLL_MS);
}
watch();

onClick("[data-job-action]", (button) => {
  const asked = { key: button.closest("[data-job]").dataset.job, action: button.dataset.jobAction, at: Date.now() };
  setTimeout(() => setStore("job-request", asked)); // after the click's own change of settings
});
