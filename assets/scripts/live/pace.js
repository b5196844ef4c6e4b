// How fast the settings are moving, and how far each part of the page is behind them.

const SHORTEST_REST_MS = 150;
const LONGEST_REST_MS = 700;
const KEEPING_UP_MS = 450; // a part is dimmed once it has been out of date this long
const REMEMBERED_ADDRESSES = 100;
const leftAt = new Map(); // when each of the latest addresses gave way to the next
let changedAt = -Infinity;
let restMs = SHORTEST_REST_MS; // the settings rest once they have stood this long
let dragging = false;

export let wanted = 1; // numbers the addresses, and so is that of the newest
export let isRun = false; // whether the last change was a slider's, or came hard upon another
export const lanes = {}; // by the part's name; `shown` is the number of the address that it shows
// What the controls may show and the address does not yet hold: typing, and callbacks that may yet change it.
export const edits = { typingIn: null, unanswered: 0, answered: 0 };
export const isEditing = () => Boolean(edits.typingIn?.isConnected) || edits.unanswered > 0;

export function noteChange(cause) {
  const gap = performance.now() - changedAt;
  changedAt = performance.now();
  isRun = cause === "slider" || (cause === "setting" && gap < LONGEST_REST_MS);
  // In a run of steps, such as key presses, the next one is waited for.
  restMs = gap < LONGEST_REST_MS ? Math.min(Math.max(1.4 * gap, SHORTEST_REST_MS), LONGEST_REST_MS) : SHORTEST_REST_MS;
  leftAt.set(wanted, changedAt);
  leftAt.delete(wanted - REMEMBERED_ADDRESSES);
  wanted += 1;
}

export const isCurrent = (name) => !lanes[name] || lanes[name].shown === wanted;
export const isDragging = () => dragging;
export const restedMs = () => (dragging ? 0 : performance.now() - changedAt);
export const isResting = () => restedMs() >= restMs && isCurrent("answer");
export const keepsUp = ({ shown }) => shown === wanted || performance.now() - leftAt.get(shown) < KEEPING_UP_MS;

document.addEventListener("pointerdown", (event) => (dragging = event.target.type === "range"));
for (const end of ["pointerup", "pointercancel", "blur"]) {
  window.addEventListener(end, () => {
    if (dragging) changedAt = performance.now();
    dragging = false;
  });
}
