// A value that the server refuses is taken out of the address again, and a note at its control says why.
import { currentUrl } from "../core/address.js";
import { tell } from "../core/notice.js";
import { showSettings } from "./view.js";

const clearNotes = () => document.querySelector(".refusal")?.remove();

export function noteAt(control, text) {
  clearNotes();
  if (!control?.checkVisibility()) return tell(text, true, false);
  control.append(Object.assign(document.createElement("p"), { className: "refusal", role: "alert", textContent: text }));
}

// `accepted` is the last address that had an answer. `settings` are those that are refused even on their own.
function takeBack({ message, settings, accepted }) {
  const [next, before] = [currentUrl(), accepted.searchParams];
  const changed = [...new Set([...next.searchParams.keys(), ...before.keys()])].filter((name) => next.searchParams.get(name) !== before.get(name));
  const faulty = changed.filter((name) => settings.includes(name));
  const names = faulty.length ? faulty : changed;
  for (const name of names) {
    if (before.has(name)) next.searchParams.set(name, before.get(name));
    else next.searchParams.delete(name);
  }
  showSettings(next, "refusal");
  const control = [...document.querySelectorAll("[data-setting]")].find((one) => names.includes(one.dataset.setting));
  noteAt(control, `${message} It was not changed.`);
}

document.addEventListener("primafacie:refused", ({ detail }) => takeBack(detail));
document.addEventListener("primafacie:changed", clearNotes);
