// “Mark as exhibit”, and the links that restore a marked view (components/web/shell/marks.py).
import { casePath, currentAddress } from "../core/address.js";
import { onClick } from "../core/dom.js";
import { tell } from "../core/notice.js";
import { cameraIn, rangesIn, setCamera } from "../figures/drawing.js";
import { finishTyping } from "../live/controls.js";
import { refresh } from "../live/lanes.js";
import { reveal } from "./anchor.js";

const NUMBER = /[0-9]+(?:[.,][0-9]+)*/g; // components/pages/marks/marking.py has the same
const PATIENCE_MS = 8000;
const LEAST_IN_SIGHT = 0.4; // of an exhibit's height, or the window's if that is less
let isMarking = false;

const exhibits = () => [...document.querySelectorAll("main [data-exhibit]")];
const isAtRest = () => document.querySelector("body[data-settled]:not(:has(#answer[data-stale], #exhibits[data-stale], #answer .unasked))");

// Whether the condition comes to hold while the address stays as it is.
async function comesToHold(condition, patience = Infinity) {
  const [address, start] = [currentAddress(), performance.now()];
  while (currentAddress() === address && performance.now() - start < patience) {
    if (condition()) return true;
    await new Promise((resume) => setTimeout(resume, 50));
  }
  return false;
}

function numbersOnPage() {
  const main = document.querySelector("main");
  const texts = [...main.querySelectorAll("[aria-label]")].map((element) => element.ariaLabel);
  const walker = document.createTreeWalker(main, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) if (!walker.currentNode.parentElement.closest("svg")) texts.push(walker.currentNode.data);
  return new Set(texts.join(" ").match(NUMBER));
}

function isInSight(exhibit) {
  const box = exhibit.getBoundingClientRect();
  const [top, bottom] = [Math.max(box.top, 0), Math.min(box.bottom, innerHeight)];
  const isUncovered = exhibit.contains(document.elementFromPoint((box.left + box.right) / 2, (top + bottom) / 2));
  return isUncovered && bottom - top >= LEAST_IN_SIGHT * Math.min(box.height, innerHeight);
}

function sight(own) {
  const shown = own ? [own] : exhibits().filter(isInSight);
  const byKey = (read) => Object.fromEntries(shown.map((one) => [one.dataset.exhibit, read(one)]));
  return {
    exhibit: own?.dataset.exhibit,
    in_sight: shown.map((one) => one.dataset.exhibit),
    numbers: [...numbersOnPage()],
    gaps: Object.fromEntries([...document.querySelectorAll("[data-later]")].map((gap) => [gap.dataset.later, gap.textContent])),
    cameras: byKey(cameraIn),
    ranges: byKey(rangesIn),
  };
}

// What is dimmed belongs to other settings than the address has, so the mark waits until the two agree.
async function mark(key) {
  finishTyping();
  if (!(await comesToHold(isAtRest, PATIENCE_MS))) {
    throw new Error("Nothing was marked: the page had not caught up with its settings. Mark it when nothing is dimmed.");
  }
  const own = exhibits().find((one) => one.dataset.exhibit === key);
  if (key && !own) throw new Error("Nothing was marked: that figure is no longer on the page.");
  const body = new URLSearchParams({ address: currentAddress(), sight: JSON.stringify(sight(own)) });
  const response = await fetch(`${casePath()}/marks`, { method: "POST", body }).catch(() => null);
  const { notice, error } = (await response?.json().catch(() => null)) || {};
  if (notice) return tell(notice);
  refresh();
  throw new Error(error || "The server did not answer. The Exhibits page shows whether this was marked.");
}

onClick("[data-mark]", async (button) => {
  if (isMarking) return;
  isMarking = true;
  await mark(button.closest("[data-exhibit]")?.dataset.exhibit).catch((error) => tell(error.message, true));
  isMarking = false;
});

document.addEventListener("keydown", (event) => {
  if (!event.altKey || event.ctrlKey || event.repeat || event.code !== "KeyM") return;
  event.preventDefault();
  document.querySelector("header [data-mark]")?.click();
});

async function restore(number) {
  const response = await fetch(`${casePath()}/marks/${number}`);
  if (!response.ok) return;
  const { name, in_sight, cameras, numbers } = await response.json();
  if (!(await comesToHold(() => isAtRest() && !document.querySelector(".job.running, .job.waiting, [data-awaited]")))) return;
  const withKey = (key) => exhibits().find((one) => one.dataset.exhibit === key);
  for (const one of in_sight.map(withKey).filter(Boolean).reverse()) reveal(one);
  for (const [key, camera] of Object.entries(cameras)) {
    if (await comesToHold(() => withKey(key) && cameraIn(withKey(key)), PATIENCE_MS)) await setCamera(withKey(key), camera);
  }
  const shown = numbersOnPage();
  if (numbers.every((one) => shown.has(one))) tell(`This is the live view of ${name}.`);
  else tell(`These are the settings of ${name}, but some numbers now differ. The Exhibits page has what it said.`, true);
}

const markInAddress = () => location.hash.match(/^#exhibit-(\d+)$/)?.[1];

document.addEventListener("primafacie:opened", ({ detail }) => detail.live && markInAddress() && restore(markInAddress()));
// Once a setting moves, the view is no longer the exhibit.
document.addEventListener("primafacie:changed", () => markInAddress() && history.replaceState(null, "", location.pathname + location.search));
