// Turns what the user does with a control into a change of settings (components/ui/controls.py).
import { propsIn } from "../core/dash_internals.js";
import { onClick } from "../core/dom.js";
import { noteReply } from "./lanes.js";
import { isCurrent } from "./pace.js";
import { changeSettings } from "./view.js";

const TYPING_MS = 600;
let shownValues = new Map(); // what each control held when last seen, to tell a change from a redraw

const keyOf = (id) => `${id.setting} ${id.kind}`;
const comparable = (value) => JSON.stringify(typeof value === "number" ? String(value) : (value ?? ""));

// The panel for Dash to draw. Controls drawn for older settings would pull a slider out of the user's hand.
export function controlsCame({ request, children }) {
  noteReply("controls", request);
  if (!children || !isCurrent("controls")) return window.dash_clientside.no_update;
  const controls = propsIn(children).filter(({ id }) => id?.setting);
  shownValues = new Map(controls.map(({ id, value }) => [keyOf(id), comparable(value)]));
  return children;
}

const SETTING_FROM = {
  number: (value) => ((value ?? "") === "" ? null : Number(value)),
  text: (value) => value || null,
  choice: (value) => value ?? null,
  toggle: (value) => value.length > 0,
};

export function controlMoved() {
  const changes = {};
  for (const { id, value } of window.dash_clientside.callback_context.inputs_list[0]) {
    if (!shownValues.has(keyOf(id)) || shownValues.get(keyOf(id)) === comparable(value)) continue;
    shownValues.set(keyOf(id), comparable(value));
    changes[id.setting] = SETTING_FROM[id.kind](value);
  }
  changeSettings(changes);
}

// Sliders and dates are read straight from the page: a trip through Dash would slow every move.
// Dash learns of a slider's place when it is let go.
document.addEventListener(
  "input",
  (event) => {
    const { target } = event;
    const control = target.closest?.("[data-setting]");
    if (control && target.type === "date") dateEdited(control, target, TYPING_MS);
    if (!control || target.type !== "range") return;
    event.stopPropagation();
    sliderMoved(control, Number(target.value));
  },
  true,
);

document.addEventListener("keydown", ({ target, key }) => {
  const control = key === "Enter" && target.type === "date" && target.closest("[data-setting]");
  if (control) dateEdited(control, target, 0);
});

function sliderMoved(control, position) {
  const value = Number(control.dataset.scale === "log" ? (10 ** position).toPrecision(3) : position.toPrecision(10));
  control.querySelector("[type=number]").value = value;
  control.querySelector("[type=range]").ariaValueText = value;
  changeSettings({ [control.dataset.setting]: value }, "slider");
}

const typing = new Map();

function dateEdited(control, box, delay) {
  clearTimeout(typing.get(box));
  // A year that is still being typed starts with zeros.
  const isUnfinished = box.validity.badInput || (box.value && box.value < "1000");
  const value = box.value || null;
  if (!isUnfinished) typing.set(box, setTimeout(() => changeSettings({ [control.dataset.setting]: value }), delay));
}

onClick("[data-changes]", (element) => changeSettings(JSON.parse(element.dataset.changes)));
