// Undo and redo walk the settings that this tab has shown of one revision, on whichever of its pages.
import { casePath, currentAddress, holdsDraft } from "../core/address.js";
import { onClick } from "../core/dom.js";
import { dropTyping, isSettingsBox } from "./controls.js";
import { isDragging } from "./pace.js";
import { showSettings } from "./view.js";

const MOST_STEPS = 200;
const KEY = "settings walked";
let walk = { steps: [], at: -1 }; // each step is a query
let isWalking = false;
let isInDrag = false; // a whole drag is one step

function query() {
  const { searchParams } = new URL(currentAddress(), location.href);
  searchParams.sort();
  return String(searchParams);
}

function note(event) {
  if (event?.detail === "refusal") walk.steps.splice(walk.at--, 1); // a refused value is no step
  if (isWalking || query() === walk.steps[walk.at]) return offer();
  walk.steps = [...walk.steps.slice(0, isInDrag ? walk.at : walk.at + 1), query()].slice(-MOST_STEPS);
  walk.at = walk.steps.length - 1;
  isInDrag = isDragging();
  offer();
}

function offer() {
  for (const button of document.querySelectorAll("[data-walk]")) {
    button.ariaDisabled = String(!(walk.at + Number(button.dataset.walk) in walk.steps));
  }
}

function step(by) {
  if (!(walk.at + by in walk.steps)) return;
  walk.at += by;
  isWalking = true;
  showSettings(`?${walk.steps[walk.at]}`);
  isWalking = false;
  offer();
}

document.addEventListener("primafacie:opened", ({ detail }) => {
  if (!detail.live) return;
  const of = `${casePath()} ${new URLSearchParams(query()).get("v")}`;
  const kept = JSON.parse(sessionStorage.getItem(KEY));
  walk = kept?.of === of ? kept : { of, steps: [], at: -1 };
  note();
  offer();
  document.addEventListener("primafacie:changed", note);
  // An unconfirmed reading may quote the records, so it is not stored.
  window.addEventListener("pagehide", () => sessionStorage.setItem(KEY, JSON.stringify(walk.steps.some(holdsDraft) ? null : walk)));
});

document.addEventListener("pointerup", () => (isInDrag = false));
onClick("[data-walk]", (button) => step(Number(button.dataset.walk)));
document.addEventListener("keydown", (event) => {
  const by = (event.ctrlKey || event.metaKey) && !event.altKey && { z: event.shiftKey ? 1 : -1, y: 1 }[event.key.toLowerCase()];
  const isTyping = event.target.matches("textarea, input:not([type=range], [type=radio], [type=checkbox])");
  if (!by || (isTyping && !isSettingsBox(event.target))) return;
  event.preventDefault(); // the browser's own undo would change the box and not the setting
  if (!dropTyping()) step(by);
});
