// The Surface page: the camera, a click on a map, the six weights, and browsers without WebGL.
((pf) => {
  const listening = new WeakSet();

  document.addEventListener("pointerover", (event) => {
    const graph = pf.graphAround(event.target);
    if (!graph || listening.has(graph)) return;
    listening.add(graph);
    graph.on("plotly_relayout", (edits) => pf.keepCamera(graph, edits));
    if (graph.closest('[data-exhibit="odds-map"], [data-exhibit="probability-map"]')) graph.on("plotly_click", movePoint);
  });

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
