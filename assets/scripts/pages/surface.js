// The Surface page: a click on a map, the six weights, and browsers without WebGL.
import { currentAddress } from "../core/address.js";
import { tell } from "../core/notice.js";
import { graphics } from "../figures/graphics.js";
import { changeSettings } from "../live/view.js";

const isHere = () => /\/surface(\?|$)/.test(currentAddress());

document.addEventListener("primafacie:pointed", ({ target, detail: point }) => {
  if (!isHere() || !/^(odds|probability)(-map)?$/.test(target.closest("[data-exhibit]").dataset.exhibit)) return;
  changeSettings({ "surface.point_date": point.x.slice(0, 10), "surface.point_age": Math.floor(point.y) });
});

document.addEventListener("change", (event) => {
  const boxes = event.target.closest?.(".weights")?.querySelectorAll("input");
  if (boxes) changeSettings({ "surface.anisotropy": [...boxes].map((box) => Number(box.value)) });
});

// The maps would stand in for the surfaces anyway, but a download or a mark should hold what was seen.
function flattenIfNeeded() {
  if (!isHere() || new URL(currentAddress(), location.href).searchParams.get("surface.view") === "flat" || graphics.has3D()) return;
  changeSettings({ "surface.view": "flat" });
  tell("This browser cannot draw in 3D, so the surfaces are shown as flat maps.");
}

// Finding out takes a moment, so the numbers are painted first.
for (const moment of ["primafacie:opened", "primafacie:changed"]) {
  document.addEventListener(moment, () => requestAnimationFrame(() => setTimeout(flattenIfNeeded)));
}
