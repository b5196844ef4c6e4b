// Buttons that put values on lists, or take them off (`list_edit` in components/ui/controls.py).
// A second click may come before the page has been redrawn for the first, so each edits the lists as they are by then.
import { currentUrl } from "../core/address.js";
import { onClick } from "../core/dom.js";
import { changeSettings } from "./view.js";

function inAddress(name) {
  try {
    return JSON.parse(currentUrl().searchParams.get(name));
  } catch {
    return null;
  }
}

// Lists may be kept by name, and a name goes with its list's last value.
function edited(list, values, isAdded) {
  if (Array.isArray(values)) return [...[list ?? []].flat().filter((one) => !values.includes(one)), ...(isAdded ? values : [])];
  const named = { ...list };
  for (const [name, some] of Object.entries(values)) named[name] = edited(named[name], some, isAdded);
  return Object.fromEntries(Object.entries(named).filter(([, some]) => some.length));
}

onClick("[data-adds]", (button) => {
  const drawn = JSON.parse(button.closest("[data-lists]").dataset.lists);
  const isUpToDate = document.querySelector("body[data-settled]:not(:has(#controls[data-stale], #exhibits[data-stale]))");
  const lists = Object.fromEntries(Object.entries(drawn).map(([name, value]) => [name, (isUpToDate ? null : inAddress(name)) ?? value]));
  const isAdded = button.ariaChecked !== "true";
  if (button.dataset.ticked) button.ariaChecked = String(isAdded);
  for (const [name, values] of Object.entries(JSON.parse(button.dataset.removes))) lists[name] = edited(lists[name], values, false);
  for (const [name, values] of Object.entries(JSON.parse(button.dataset.adds))) lists[name] = edited(lists[name], values, isAdded);
  changeSettings(lists);
});
