// Shows an element's definition beside it, on hover and on focus (components/ui/terms.py).

const MARGIN = 8;
const tip = Object.assign(document.createElement("div"), { id: "definition", role: "tooltip", hidden: true });
document.body.append(tip);
let explained = null;

function explain(element) {
  explained?.removeAttribute("aria-describedby");
  explained = element;
  tip.hidden = !element;
  if (!element) return;
  element.setAttribute("aria-describedby", tip.id);
  Object.assign(tip, { textContent: element.dataset.definition, style: "left: 0" });
  const { left, top, bottom } = element.getBoundingClientRect();
  const fitsBelow = bottom + tip.offsetHeight < innerHeight;
  tip.style.left = `${Math.max(MARGIN, Math.min(left, innerWidth - tip.offsetWidth - 3 * MARGIN))}px`;
  tip.style.top = `${scrollY + (fitsBelow ? bottom : top - tip.offsetHeight)}px`;
}

function follow({ target }) {
  const element = target.closest?.("[data-definition]") ?? null;
  if (target !== tip && element !== explained) explain(element);
}

for (const kind of ["pointerover", "focusin"]) document.addEventListener(kind, follow);
// Escape closes the definition alone, and does not also end a presentation.
window.addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Escape" || !explained) return;
    if (explained.isConnected) event.stopPropagation();
    explain(null);
  },
  true,
);
