// Keeps a page's answer, controls and exhibits in step with its address (components/web/shell/live.py).
// Each part has at most one request out, and the next asks for the newest settings, so none pile up.
// The numbers come first. A part is marked stale, and dimmed, until it shows the newest settings.
// benchmarks/load.py follows the same rules.
((pf) => {
  const SHORTEST_REST_MS = 150;
  const LONGEST_REST_MS = 700;
  const RETRY_MS = 3000;
  const lanes = {};
  let wanted = 1; // counts the changes of address
  let changedAt = -Infinity;
  let restMs = SHORTEST_REST_MS; // once the settings rest this long, the figures and controls follow
  let figuresStaleSince = -Infinity;
  let figuresMs = 400; // what the last figures took, from asking to painting
  let dragging = false;
  let requests = 0;
  let timer;

  pf.startLive = (hasControls) => {
    lanes.answer = { shown: wanted };
    lanes.exhibits = { shown: 0 };
    if (hasControls) lanes.controls = { shown: 0 };
    pump();
  };

  pf.refresh = () => {
    if (!lanes.answer) return;
    const gap = performance.now() - changedAt;
    changedAt = performance.now();
    // In a run of steps, such as key presses, the next one is waited for.
    restMs = gap < LONGEST_REST_MS ? Math.min(Math.max(1.4 * gap, SHORTEST_REST_MS), LONGEST_REST_MS) : SHORTEST_REST_MS;
    if (isCurrent("exhibits")) figuresStaleSince = changedAt;
    wanted += 1;
    pump();
  };

  const isCurrent = (name) => !lanes[name] || lanes[name].shown === wanted;

  function pump() {
    clearTimeout(timer);
    const now = performance.now();
    const rests = now - changedAt >= restMs && isCurrent("answer");
    // While the settings move, figures get a fifth of the time: they block the page, and load the server.
    const overdue = now - figuresStaleSince >= Math.max(SHORTEST_REST_MS, 4 * figuresMs);
    ask("answer", fetchAnswer);
    if (rests && !dragging) ask("controls", (request) => pf.store("controls-request", request));
    if (rests || overdue) ask("exhibits", (request) => pf.store("exhibits-request", request));
    for (const name of ["answer", "exhibits"]) {
      document.getElementById(name).toggleAttribute("data-stale", !isCurrent(name) || Boolean(lanes[name].outdated));
    }
    const settled = Object.keys(lanes).every(isCurrent);
    document.body.toggleAttribute("data-settled", settled);
    if (!settled) timer = setTimeout(pump, 50);
  }

  function ask(name, send) {
    const lane = lanes[name];
    if (isCurrent(name) || lane.request) return;
    Object.assign(lane, { request: ++requests, asked: wanted, askedAt: performance.now() });
    send(lane.request);
  }

  function came(name, reply) {
    const lane = lanes[name];
    if (reply.request !== lane.request) return;
    Object.assign(lane, { request: null, shown: lane.asked, outdated: reply.outdated });
    setTimeout(pump);
  }

  // A plain request, since the steps of a Dash callback take longer than the answer itself.
  async function fetchAnswer(request) {
    const body = new URLSearchParams({ address: pf.address() });
    const response = await watched(() => fetch(`${pf.casePath()}/answer`, { method: "POST", body }), "answer");
    if (!response) return;
    const parts = await response.json().catch(() => failed(null, "answer"));
    if (!parts) return;
    window.dash_clientside.set_props("answer", { children: parts.answer });
    came("answer", { request });
    setTimeout(() => window.dash_clientside.set_props("status", { children: parts.status }));
  }

  pf.exhibitsCame = (reply) => {
    const { askedAt } = lanes.exhibits;
    figuresStaleSince = Infinity;
    (window.requestIdleCallback || ((then) => setTimeout(then, 100)))(() => {
      figuresMs = performance.now() - askedAt;
      figuresStaleSince = Math.min(figuresStaleSince, performance.now());
    });
    came("exhibits", reply);
  };

  pf.controlsCame = (reply) => {
    came("controls", reply);
    // Controls drawn for older settings would pull a slider out of the user's hand.
    if (!reply.children || !isCurrent("controls")) return window.dash_clientside.no_update;
    pf.noteControls(reply.children);
    return reply.children;
  };

  document.addEventListener("pointerdown", (event) => (dragging = event.target.type === "range"));
  for (const end of ["pointerup", "pointercancel"]) document.addEventListener(end, () => (dragging = false));

  // Dash says nothing when a request fails, which would leave old numbers on screen as if they were new.
  pf.sendCallbacksThrough((send, involves) => {
    const lane = Object.keys(lanes).find((name) => involves(`${name}-request`));
    return watched(send, lane);
  });

  let isCutOff = false;

  async function watched(send, lane) {
    const response = await send().catch(() => null);
    if (!response?.ok) return failed(response?.status, lane);
    if (isCutOff) pf.tell("");
    isCutOff = false;
    return response;
  }

  function failed(status, lane) {
    const final = {
      401: "You have been signed out. Reload the page to sign in again.",
      403: "Your role in this case does not allow that.",
      404: "This case is no longer available to you.",
    }[status];
    isCutOff = !final;
    pf.tell(final || "The server is not answering. What is dimmed is out of date, and nothing new is saved.", true);
    if (lane && !final) setTimeout(() => (lanes[lane].request = null), RETRY_MS);
  }
})(window.primafacie);
