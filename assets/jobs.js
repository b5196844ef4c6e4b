// Watches each job panel on the page, and redraws the page when a job's state changes.
((pf) => {
  const POLL_MS = 400;
  const RESTING_POLLS = 8; // a colleague may start or retry a job too, but that is less urgent
  const started = new Set();
  let polls = 0;

  async function poll(panel) {
    const response = await fetch(`${pf.casePath()}/jobs/${panel.dataset.job}`);
    if (!response.ok) return;
    const job = await response.json();
    if (job.state !== panel.dataset.state) return pf.refresh();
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

  async function watch() {
    polls += 1;
    pressUnasked();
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
