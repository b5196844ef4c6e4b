// Keeps a page's answer, controls and exhibits in step with its address (components/shell/live.py).
// Each part has at most one request out, and the next asks for the newest settings, so none pile up.
// The numbers come first. A part is marked stale, and dimmed, until it shows the newest settings.
((pf) => {
  const PAUSE_MS = 150; // a drag that rests this long gets its figures
  const RETRY_MS = 3000;
  const lanes = {};
  let wanted = 1; // counts the changes of address
  let changedAt = -Infinity;
  let figuresStaleSince = -Infinity;
  let repaintMs = 400;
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
    changedAt = performance.now();
    if (isCurrent("exhibits")) figuresStaleSince = changedAt;
    wanted += 1;
    pump();
  };

  const isCurrent = (name) => !lanes[name] || lanes[name].shown === wanted;

  function pump() {
    clearTimeout(timer);
    const now = performance.now();
    const rests = now - changedAt >= PAUSE_MS && isCurrent("answer");
    // A repaint blocks the page, so in mid-drag it gets at most a fifth of the time.
    const overdue = now - figuresStaleSince >= Math.max(PAUSE_MS, 4 * repaintMs);
    ask("answer");
    if (rests && !dragging) ask("controls");
    if (rests || overdue) ask("exhibits");
    for (const name of ["answer", "exhibits"]) {
      document.getElementById(name).toggleAttribute("data-stale", !isCurrent(name) || Boolean(lanes[name].outdated));
    }
    const settled = Object.keys(lanes).every(isCurrent);
    document.body.toggleAttribute("data-settled", settled);
    if (!settled) timer = setTimeout(pump, 50);
  }

  function ask(name) {
    const lane = lanes[name];
    if (isCurrent(name) || lane.request) return;
    lane.request = ++requests;
    lane.asked = wanted;
    pf.store(`${name}-request`, lane.request);
  }

  function came(name, reply) {
    const lane = lanes[name];
    if (reply.request !== lane.request) return;
    Object.assign(lane, { request: null, shown: lane.asked, outdated: reply.outdated });
    setTimeout(pump);
  }

  pf.answerCame = (reply) => came("answer", reply);

  pf.exhibitsCame = (reply) => {
    const start = performance.now();
    figuresStaleSince = Infinity;
    (window.requestIdleCallback || ((then) => setTimeout(then, 100)))(() => {
      repaintMs = performance.now() - start;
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
  const plainFetch = window.fetch;
  let isCutOff = false;
  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
    const response = await plainFetch(url, options).catch(() => null);
    if (response?.ok) {
      if (isCutOff) pf.tell("");
      isCutOff = false;
      return response;
    }
    failed(response?.status, String(options?.body));
    return new Response(null, { status: 204 });
  };

  function failed(status, request) {
    const final = {
      401: "You have been signed out. Reload the page to sign in again.",
      403: "Your role in this case does not allow that.",
      404: "This case is no longer available to you.",
    }[status];
    isCutOff = !final;
    pf.tell(final || "The server is not answering. What is dimmed is out of date, and nothing new is saved.", true);
    const lane = Object.keys(lanes).find((name) => request.includes(`"${name}-request"`));
    if (lane && !final) setTimeout(() => (lanes[lane].request = null), RETRY_MS);
  }
})(window.primafacie);
