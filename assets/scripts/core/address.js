// The address, which is the only state in the browser, and its copies in the address bar and in Dash's store.
import { setStore } from "./dom.js";

const DRAFT = /^(flow|applicants)\./; // an unconfirmed reading may quote the records, so it stays out of URLs
let address = new URL(location.href);
let publishing = null; // the timer that will bring the copies up to date

export const currentAddress = () => address.pathname + address.search;
export const currentUrl = () => new URL(address);
export const casePath = () => address.pathname.match(/.*\/cases\/[^/]+/)?.[0];

export const holdsDraft = (query) => [...new URLSearchParams(query).keys()].some((name) => DRAFT.test(name));

// The address as the address bar has it.
export function shownUrl() {
  const shown = new URL(address);
  for (const name of [...shown.searchParams.keys()]) if (DRAFT.test(name)) shown.searchParams.delete(name);
  return shown;
}

// What the address bar now has, with any draft that it does not show.
export function urlInBar() {
  const next = new URL(location.href);
  for (const [name, value] of address.searchParams) if (DRAFT.test(name)) next.searchParams.set(name, value);
  return next;
}

// `first` runs before Dash is told, which takes a while.
export function setAddress(next, cause, first = () => {}) {
  address = next;
  first();
  // Browsers refuse more than a few changes of the address bar a second.
  if (!publishing) publishing = setTimeout(publishAddress, 120);
  if (cause !== "slider") setStore("address", currentAddress()); // telling Dash would slow every move
}

// Dash's callbacks read the address from a store, so it is brought up to date before anything can start one.
export const flushAddress = () => publishing && publishAddress();
for (const moment of ["pointerdown", "focusout"]) document.addEventListener(moment, flushAddress, true);

function publishAddress() {
  clearTimeout(publishing);
  publishing = null;
  setStore("address", currentAddress());
  const shown = shownUrl();
  history.replaceState(null, "", shown.pathname + shown.search + location.hash);
  for (const link of document.querySelectorAll("a[data-keeps-view]")) link.search = shown.search;
}
