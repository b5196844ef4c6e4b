// The controls and the address (components/ui/controls.py). What the user does with a control changes the address,
// and each panel that comes puts the address's values back into every control, whatever was done to it meanwhile.
// Only a box that is being typed in may differ, and until that ends the page is not at rest.
import { boxValuesIn, propsIn, writeBox } from "../core/dash_internals.js";
import { onClick, onDrawn } from "../core/dom.js";
import { noteReply, redrawControls } from "./lanes.js";
import { edits, isEditing, lanes, wanted } from "./pace.js";
import { noteAt } from "./refusal.js";
import { changeSettings } from "./view.js";

const TYPING_MS = 600; // a date is taken after this long without a key
const RETRY_MS = 1500;
const BOXES = "#controls .dash-input-element";
let choices = new Map(); // what each choice held when last seen, to tell a change from a redraw
let boxValues = [];
let pause;

const keyOf = (id) => `${id.setting} ${id.kind}`;
const comparable = (value) => JSON.stringify(typeof value === "number" ? String(value) : (value ?? ""));
// Controls drawn for older settings would pull a slider out of the user's hand.
const isStillWanted = () => lanes.controls.asked === wanted && !isEditing();

// The panel for Dash to draw, and the number of its request.
export function controlsCame({ request, children }) {
  const isAwaited = request === lanes.controls.request;
  if (isAwaited && children && isStillWanted()) {
    choices = new Map(propsIn(children).flatMap(({ id, value }) => (id?.setting ? [[keyOf(id), comparable(value)]] : [])));
    boxValues = boxValuesIn(children);
    return [children, String(request)];
  }
  if (isAwaited && isStillWanted()) setTimeout(() => lanes.controls.outdated && redrawControls(), RETRY_MS); // it waits for a result
  noteReply("controls", request, isStillWanted() ? { outdated: true } : { shown: 0 });
  return [window.dash_clientside.no_update, window.dash_clientside.no_update];
}

// Dash redraws only what differs from the last panel, so it would leave what a hand or a script has changed since.
onDrawn("data-drawn-for", () => {
  const request = Number(document.getElementById("controls")?.dataset.drawnFor);
  if (!request || request !== lanes.controls?.request) return;
  if (!isStillWanted()) return noteReply("controls", request, { shown: 0 });
  for (const [place, box] of document.querySelectorAll(BOXES).entries()) writeBox(box, boxValues[place]);
  for (const tick of document.querySelectorAll("[data-ticked]")) tick.ariaChecked = tick.dataset.ticked;
  noteReply("controls", request, { outdated: false });
});

const SETTING_FROM = { choice: (value) => value ?? null, toggle: (value) => value.length > 0 };

export function controlMoved() {
  const changes = {};
  for (const { id, value } of window.dash_clientside.callback_context.inputs_list[0]) {
    if (!(id.kind in SETTING_FROM && choices.has(keyOf(id))) || choices.get(keyOf(id)) === comparable(value)) continue;
    choices.set(keyOf(id), comparable(value));
    changes[id.setting] = SETTING_FROM[id.kind](value);
  }
  changeSettings(changes);
}

// Sliders and boxes are read straight from the page: a trip through Dash would slow every move.
document.addEventListener(
  "input",
  (event) => {
    if (!event.target.matches?.(BOXES)) return;
    if (event.target.type !== "range") return typedIn(event.target);
    event.stopPropagation(); // Dash learns of a slider's place when it is let go
    sliderMoved(event.target.closest("[data-setting]"), Number(event.target.value));
  },
  true,
);

function sliderMoved(control, position) {
  const value = Number(control.dataset.scale === "log" ? (10 ** position).toPrecision(3) : position.toPrecision(10));
  control.querySelector("[type=number]").value = value;
  control.querySelector("[type=range]").ariaValueText = value;
  changeSettings({ [control.dataset.setting]: value }, "slider");
}

// A year that is still being typed starts with zeros.
const isUnfinished = (box) => box.validity.badInput || (box.type === "date" && box.value && box.value < "1000");

function typedIn(box) {
  if (edits.typingIn !== box) finishTyping();
  clearTimeout(pause);
  edits.typingIn = box;
  if (box.type === "date" && !isUnfinished(box)) pause = setTimeout(finishTyping, TYPING_MS);
  redrawControls();
}

// Puts what was typed into the address. A box that is only a part of a setting has a listener of its own.
export function finishTyping() {
  const box = edits.typingIn;
  const control = box?.closest("[data-setting]");
  if (control && isUnfinished(box)) noteAt(control, `That is not a ${box.type}, so nothing was changed.`);
  else if (control) changeSettings({ [control.dataset.setting]: box.type === "number" && box.value ? Number(box.value) : box.value || null });
  dropTyping();
}

// Whether anything was being typed. Its box goes back to what the address holds.
export function dropTyping() {
  if (!edits.typingIn) return false;
  clearTimeout(pause);
  edits.typingIn = null;
  redrawControls();
  return true;
}

export const isSettingsBox = (element) => element.matches(BOXES);

document.addEventListener("keydown", ({ target, key }) => key === "Enter" && target === edits.typingIn && finishTyping());
document.addEventListener("focusout", ({ target }) => target === edits.typingIn && finishTyping());

onClick("[data-changes]", (element) => changeSettings(JSON.parse(element.dataset.changes)));
