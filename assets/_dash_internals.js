// Every use of Dash's and Plotly's private or undocumented parts in the browser.
// tests/browser/test_dash_internals.py fails when an upgrade changes one of them.
// Assets load in alphabetical order, so the underscore puts this file first.
window.primafacie = {};

((pf) => {
  // Dash has no hook for a failed callback. It sends them all to one address through window.fetch, and reads
  // status 204 as "no update". `send` gets a function that makes the request, and a test of whether the
  // callback involves a given id. It returns the response, or nothing to leave the page as it is.
  pf.sendCallbacksThrough = (send) => {
    const plainFetch = window.fetch;
    window.fetch = async (url, options) => {
      const request = () => plainFetch(url, options);
      if (!String(url).includes("_dash-update-component")) return request();
      const involves = (id) => String(options?.body).includes(`"${id}"`);
      return (await send(request, involves)) || new Response(null, { status: 204 });
    };
  };

  // The props of each component in a callback's output, which arrives as nested {props: {children}}.
  pf.propsIn = (tree) => {
    if (Array.isArray(tree)) return tree.flatMap(pf.propsIn);
    return tree?.props ? [tree.props, ...pf.propsIn(tree.props.children)] : [];
  };

  // Plotly itself, which Dash loads late and leaves on the window.
  pf.plotly = async () => {
    while (!window.Plotly) await new Promise((resume) => setTimeout(resume, 100));
    return window.Plotly;
  };

  // Plotly reports on its own element, which Dash puts inside a graph and which comes and goes with the figure.
  const GRAPH = ".js-plotly-plot";

  pf.graphAround = (element) => {
    const graph = element.closest?.(GRAPH);
    return graph?.on ? graph : null;
  };

  pf.cameraIn = (element) => element.querySelector(GRAPH)?.layout?.scene?.camera;

  // The range of each flat axis that is not left to Plotly. A zoom sets one.
  pf.rangesIn = (element) => {
    const axes = Object.entries(element.querySelector(GRAPH)?.layout ?? {});
    const isSet = ([name, axis]) => /^[xy]axis\d?$/.test(name) && !axis.autorange && axis.range?.every((end) => end !== null);
    return Object.fromEntries(axes.filter(isSet).map(([name, axis]) => [name, axis.range]));
  };

  // Turns a 3D figure as its user would.
  pf.aim = async (element, camera) => {
    const graph = element.querySelector(GRAPH);
    await window.Plotly.relayout(graph, { "scene.camera": camera });
    pf.keepCamera(graph, { "scene.camera": camera });
  };

  // Plotly saves a turned camera in the layout that it first drew, so after one redraw `uirevision` no
  // longer keeps it. Dash redraws with Plotly.react, which is therefore handed the camera that the user left.
  const cameras = new WeakMap();
  let plainReact;

  pf.keepCamera = (graph, edits) => {
    if (!Object.keys(edits).some((name) => name.startsWith("scene.camera"))) return;
    cameras.set(graph, edits["scene.camera"] ?? graph.layout.scene.camera);
    if (plainReact) return;
    plainReact = window.Plotly.react;
    window.Plotly.react = (target, figure, ...rest) => {
      if (cameras.has(target) && figure.layout?.scene) figure.layout.scene.camera = structuredClone(cameras.get(target));
      return plainReact(target, figure, ...rest);
    };
  };

  // The values chosen among Dash's radio buttons or check boxes, read from the native inputs that it draws.
  pf.chosenIn = (selector, within = document) => [...within.querySelectorAll(`${selector} :checked`)].map((box) => box.value);

  // Radio buttons and check boxes are native inputs in a fieldset, and need no role on top.
  pf.dropNeedlessRoles = () => {
    const choices = ":is(.dash-radioitems, .dash-checklist)";
    for (const part of document.querySelectorAll(`${choices}[role], ${choices} [role]`)) {
      if (!part.closest(".dash-dropdown-content")) part.removeAttribute("role");
    }
    for (const option of document.querySelectorAll(".dash-options-list-option[aria-selected]:not([role])")) {
      option.removeAttribute("aria-selected");
    }
  };

  // Each dropdown's hidden box, which takes the focus, and the text that the dropdown shows.
  pf.dropdowns = () =>
    [...document.querySelectorAll(".dash-dropdown-focus-target")].map((box) => ({ box, text: box.nextElementSibling.textContent }));
})(window.primafacie);
