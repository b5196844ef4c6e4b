// The header's menus, and presentation mode (components/web/shell/menus.py).
import { casePath } from "../core/address.js";
import { onClick } from "../core/dom.js";

function present(isOn) {
  if (isOn === document.documentElement.hasAttribute("data-presenting")) return;
  document.documentElement.toggleAttribute("data-presenting", isOn);
  if (isOn) sessionStorage.setItem("presenting", "on");
  else sessionStorage.removeItem("presenting");
  window.dispatchEvent(new Event("resize"));
}

function closeMenus(kept) {
  for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu === kept;
}

// The button that was pressed goes out of sight, so the keyboard is handed on.
function switchTo(isOn) {
  const wasOn = document.documentElement.hasAttribute("data-presenting");
  present(isOn);
  const next = isOn ? 'aside .group[open] [type="range"]' : '[data-present="on"]';
  const keepsFocus = !isOn && document.activeElement.type === "range";
  if (isOn !== wasOn && !keepsFocus) document.querySelector(next)?.focus({ preventScroll: true });
}

onClick("[data-present]", (button) => switchTo(button.dataset.present === "on"));
document.addEventListener("primafacie:opened", () => present(Boolean(casePath() && sessionStorage.getItem("presenting"))));
document.addEventListener("click", ({ target }) => closeMenus(target.matches("[data-follow]") ? null : target.closest(".menu")));
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  document.activeElement.closest(".menu")?.querySelector("summary").focus();
  closeMenus(null);
  switchTo(false);
});
