// The view is its address. Controls change the address, and the page follows it (lanes.js).
import { currentUrl, holdsDraft, setAddress, shownUrl, urlInBar } from "../core/address.js";
import { isLive, refresh } from "./lanes.js";

const OUTCOME = "comparison.outcome";

// Changes are {"section.setting": value}. Null is the default, and {"*": null} drops every change.
export function changeSettings(changes, cause) {
  const next = currentUrl();
  if ("*" in changes) {
    for (const name of [...next.searchParams.keys()]) if (name !== "v") next.searchParams.delete(name);
  }
  for (const [name, value] of Object.entries(changes)) {
    if (name !== "*") next.searchParams.set(name, encoded(value));
  }
  showSettings(next, cause);
}

// Shows other settings of the same page. One that is drawn only once is loaded again.
export function showSettings(url, cause = "setting") {
  const next = new URL(url, location.href);
  if (String(next.searchParams) === String(currentUrl().searchParams)) return;
  // The navigation and the forms, which are drawn only once, are in the outcome's words.
  const isReworded = next.searchParams.get(OUTCOME) !== currentUrl().searchParams.get(OUTCOME) && !holdsDraft(next.search);
  if (!isLive() || isReworded) return location.assign(next);
  setAddress(next, cause, () => refresh(cause)); // the request is on its way while Dash is told
  document.dispatchEvent(new CustomEvent("primafacie:changed", { detail: cause }));
}

// After a link within the page, Back changes the address bar and loads nothing.
window.addEventListener("popstate", () => location.search !== shownUrl().search && showSettings(urlInBar()));

// The form that components/ui/address.py reads: JSON, or bare text that cannot be taken for JSON.
function encoded(value) {
  if (typeof value !== "string") return JSON.stringify(value ?? null);
  try {
    JSON.parse(value);
    return JSON.stringify(value);
  } catch {
    return value;
  }
}
