// Watches each job panel on the page, and redraws the page when a job's state changes.
((pf) => {
  const POLL_MS = 400;
  const RESTING_POLLS = 8; // a colleague may start or retry a job too, but that is less urgent
  const PRESENTING_MS = 3000;
  const started = new Set();
  let polls = 0;
  let toldAt = 0;

  const isActive = (state) => state === "waiting" || state === "running";

  async function poll(panel) {
    const { job: key, state: shown } = panel.dataset;
    const response = await fetch(`${pf.casePath()}/jobs/${key}`);
    if (!response.ok) return;
    const job = await response.json();
    if (panel.dataset.job !== key || panel.dataset.state !== shown) return; // it was drawn again meanwhile
    if (job.state !== shown && !(isActive(job.state) && isActive(shown))) return pf.refresh();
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
  function tellOfPresenting() {
    if (!document.documentElement.hasAttribute("data-presenting") || Date.now() - toldAt < PRESENTING_MS) return;
    toldAt = Date.now();
    fetch(`${pf.casePath()}/presenting`, { method: "POST" }).catch(() => null);
  }

  async function watch() {
    polls += 1;
    pressUnasked();
    tellOfPresenting();
    const selector = polls % RESTING_POLLS ? ".job.waiting, .job.running" : ".job";
    const panels = [...document.querySelectorAll(selector)].filter((panel) => !panel.closest("[data-stale]"));
    await Promise.allSettled(panels.map(poll));
    setTimeout(watch, POLL_MS);
  }
  watch();

  pf.onClick("[data-job-action]", (button) => {
    const asked = { key: button.closest("[data-job]").dataset.job, action: button.dataset.jobAction, at: Date.now() };
    setTimeout(() => pf.store("job-request", asked)); // after the click's own change of settings
  });

  pf.jobAnswered = () => pf.refresh();
})(window.primafacie);
