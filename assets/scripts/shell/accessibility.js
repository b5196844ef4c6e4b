// Dash's choices carry roles that hide their real inputs from screen readers. This mends them as they are drawn.
import { dropdowns, dropNeedlessRoles } from "../core/dash_internals.js";

function mend() {
  dropNeedlessRoles();
  // A slider's position may be a logarithm, so its value is announced instead.
  for (const slider of document.querySelectorAll(".control [type=range]")) {
    const box = slider.closest(".control").querySelector("[type=number]");
    slider.ariaValueText = box.value || box.placeholder;
  }
  // A dropdown takes the focus in a hidden box, which has neither a name nor a value to announce.
  for (const { box, text } of dropdowns()) {
    const label = box.closest("label")?.querySelector(".label, .unseen")?.textContent ?? "";
    const name = `${label}: ${text}`.replace(/^: /, "");
    if (box.ariaLabel === name) continue;
    box.removeAttribute("aria-hidden");
    Object.assign(box, { ariaLabel: name, ariaRoleDescription: "dropdown" });
  }
}

let planned;
new MutationObserver(() => {
  if (planned) return;
  planned = setTimeout(() => {
    planned = null;
    mend();
  }, 60);
}).observe(document.body, { subtree: true, childList: true, characterData: true, attributeFilter: ["aria-selected"] });
