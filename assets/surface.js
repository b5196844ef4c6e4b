// The Surface page: the camera, a click on a map, the six weights, and browsers without WebGL.
((pf) => {
  const listening = new WeakSet();

  // Plotly reports on its own element, which comes and goes with the figure.
  document.addEventListener("pointerover", (event) => {
    const graph = event.target.closest?.(".js-plotly-plot");
    if (!graph?.on || listening.has(graph)) return;
    listening.add(graph);
    graph.on("plotly_relayout", (edits) => keepCamera(graph, edits));
    if (graph.closest('[data-exhibit="odds-map"], [data-exhibit="probability-map"]')) graph.on("plotly_click", movePoint);
  });

  // Plotly saves a turned camera in the layout that it first drew, so after one redraw `uirevision` no
  // longer keeps it. Every redraw is therefore handed the camera that the user left.
  const cameras = new WeakMap();
  let plainReact;

  function keepCamera(graph, edits) {
    if (!Object.keys(edits).some((name) => name.startsWith("scene.camera"))) return;
    cameras.set(graph, edits["scene.camera"] ?? graph.layout.scene.camera);
    if (plainReact) return;
    plainReact = window.Plotly.react;
    window.Plotly.react = (target, figure, ...rest) => {
      if (cameras.has(target) && figure.layout?.scene) figure.layout.scene.camera = structuredClone(cameras.get(target));
      return plainReact(target, figure, ...rest);
    };
  }

  function movePoint({ points: [point] }) {
    pf.change({ "surface.point_date": point.x.slice(0, 10), "surface.point_age": Math.floor(point.y) });
  }

  document.addEventListener("change", (event) => {
    const boxes = event.target.closest?.(".weights")?.querySelectorAll("input");
    if (boxes) pf.change({ "surface.anisotropy": [...boxes].map((box) => Number(box.value)) });
  });

  function hasWebGL() {
    const context = document.createElement("canvas").getContext("webgl");
    context?.getExtension("WEBGL_lose_context")?.loseContext();
    return Boolean(context);
  }

  let drawsIn3D;

  function flattenIfNeeded() {
    if (!/\/surface(\?|$)/.test(pf.address())) return;
    drawsIn3D ??= hasWebGL();
    if (drawsIn3D) return;
    if (new URL(pf.address(), location.href).searchParams.get("surface.view") === "flat") return;
    pf.change({ "surface.view": "flat" });
    pf.tell("This browser cannot draw in 3D, so the surfaces are shown as flat maps.");
  }

  for (const moment of ["primafacie:opened", "primafacie:changed"]) document.addEventListener(moment, flattenIfNeeded);
})(window.primafacie);
