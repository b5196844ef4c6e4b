// A button that asks the server for something is deaf until the answer comes. A second press would do the deed twice,
// and Dash would throw away the first answer, which may hold a password that is shown only once.
import { edits } from "../live/pace.js";

const STARTING_MS = 1000; // by then Dash has sent the request, if there is one
let last = {};

function pressed(event, control) {
  if (!control || !event.isTrusted || control.closest("#controls")) return;
  const form = control.closest(".row") ?? control;
  const isUnanswered = edits.answered === last.answered && (edits.unanswered > 0 || performance.now() - last.at < STARTING_MS);
  if (form === last.form && isUnanswered) event.stopPropagation();
  else last = { form, at: performance.now(), answered: edits.answered };
}

window.addEventListener("click", (event) => pressed(event, event.target.closest?.("button[id]:not([class*='dash-'])")), true);
window.addEventListener("keydown", (event) => event.key === "Enter" && pressed(event, event.target.closest?.("input.dash-input-element")), true);
