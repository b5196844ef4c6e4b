// An unconfirmed reading is kept nowhere but in this page, so the browser asks before leaving it.
import { currentUrl, holdsDraft } from "../core/address.js";
import { onClick } from "../core/dom.js";

let isDealtWith = false;

// For when the draft has been saved, or is thrown away on purpose.
export function releaseDraft() {
  isDealtWith = true;
}

onClick("[data-discards]", releaseDraft);
window.addEventListener("beforeunload", (event) => {
  const { pathname, search } = currentUrl();
  if (!isDealtWith && pathname.endsWith("/data") && holdsDraft(search)) event.preventDefault();
});
