// The Surface page: a click on a map, the six weights, and browsers without WebGL.
((pf) => {
  const isHere = () => /\/surface(\?|$)/.test(pf.address());

  document.addEventListener("primafacie:pointed", ({ target, detail: point }) => {
    if (!isHere() || !/^(odds|probability)(-map)?$/.test(target.closest("[data-exhibit]").dataset.exhibit)) return;
    pf.change({ "surface.point_date": point.x.slice(0, 10), "surface.point_age": Math.floor(point.y) });
  });

  document.addEventListener("change", (event) => {
    const boxes = event.target.closest?.(".weights")?.querySelectorAll("input");
    if (boxes) pf.change({ "surface.anisotropy": [...boxes].map((box) => Number(box.value)) });
  });

  // The maps would stand in for the surfaces anyway, but a download or a mark should hold what was seen.
  function flattenIfNeeded() {
    if (!isHere() || new URL(pf.address(), location.href).searchParams.get("surface.view") === "flat" || pf.has3D()) return;
    pf.change({ "surface.view": "flat" });
    pf.tell("This browser cannot draw in 3D, so the surfaces are shown as flat maps.");
  }

  // Finding out takes a moment, so the numbers are painted first.
  for (const moment of ["primafacie:opened", "primafacie:changed"]) {
    document.addEventListener(moment, () => requestAnimationFrame(() => setTimeout(flattenIfNeeded)));
  }
})(window.primafacie);
