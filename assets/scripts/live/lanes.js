// Keeps the parts of a page in step with its address (components/web/shell/live.py).
// Each part has a lane with at most one request out, and the next asks for the newest settings, so none pile up.
// The numbers come first. While the settings move, the figures in view and the answer's slower words follow them.
// The rest waits until the settings rest, and is dimmed meanwhile. benchmarks/load.py follows the same rules.
import { casePath, currentAddress, currentUrl, flushAddress } from "../core/address.js";
import { sendCallbacksThrough } from "../core/dash_internals.js";
import { setStore } from "../core/dom.js";
import { tell } from "../core/notice.js";
import { dimFigures, figuresToFollow, followFigures, heldValues, holdScales, restFigures } from "../figures/drawing.js";
import { answerHasGaps, showAnswer } from "./answer.js";
import { edits, isCurrent, isEditing, isResting, isRun, keepsUp, lanes, noteChange, wanted } from "./pace.js";

const QUICK_MS = 50; // figures that take longer to come leave the server a pause of three times the excess
const MOST_WAITING = { figures: 2, later: 0 }; // with more requests in the server's line, these do not follow
const LATER_PAUSES = 8; // the slower words pause for so many times what they took
const FRAME_MS = 33; // and none are asked for more often than this
const AWAITED_MS = 400;
const RETRY_MS = 3000;
let requests = 0;
let waiting = 0; // in the server's line, when the last answer left it
let timer;
let accepted; // the last address that had an answer

export const isLive = () => Boolean(lanes.answer);

export function startLive(hasControls) {
  Object.assign(lanes, { answer: { shown: wanted }, later: { shown: 0 }, figures: { shown: wanted }, exhibits: { shown: 0 } });
  accepted = currentUrl();
  if (hasControls) lanes.controls = { shown: 0 };
  pump();
}

// The cause is "slider" or "setting", or nothing where the same settings may now have another result.
export function refresh(cause) {
  if (!lanes.answer) return;
  noteChange(cause);
  holdScales(cause === "slider");
  pump();
}

export function redrawControls() {
  if (lanes.controls) lanes.controls.shown = 0;
  pump();
}

function pump() {
  if (!lanes.answer) return;
  clearTimeout(timer);
  const { answer, later, exhibits } = lanes;
  const rests = isResting();
  const mayFollow = (name) => lanes[name].shown < answer.shown && waiting <= MOST_WAITING[name] && performance.now() >= (lanes[name].dueAt ?? 0);
  ask("answer", fetchAnswer);
  if (!answerHasGaps()) later.shown = answer.shown;
  if (mayFollow("later") || (rests && !(later.isAwaited && performance.now() < later.dueAt))) ask("later", fetchLater);
  if (isRun && !isCurrent("exhibits") && mayFollow("figures") && figuresToFollow().length) ask("figures", fetchFigures);
  if (rests) flushAddress();
  if (rests && !isEditing()) ask("controls", ({ request }) => setStore("controls-request", request));
  if (rests) ask("exhibits", ({ request }) => setStore("exhibits-request", request));

  mark("answer", {
    stale: !isCurrent("answer"),
    dimmed: !keepsUp(answer),
    awaited: !isCurrent("later"),
    "later-dimmed": !keepsUp(later),
  });
  mark("exhibits", { stale: !isCurrent("exhibits") || Boolean(exhibits.outdated), dimmed: !keepsUp(exhibits) || Boolean(exhibits.outdated) });
  mark("controls", { stale: Boolean(lanes.controls?.outdated) });
  dimFigures();
  const settled = !isEditing() && ["answer", "exhibits", "controls"].every(isCurrent) && (isCurrent("later") || Boolean(later.isAwaited));
  document.body.toggleAttribute("data-settled", settled);
  if (!(settled && isCurrent("later"))) timer = setTimeout(pump, FRAME_MS);
}

function mark(id, states) {
  for (const [name, isOn] of Object.entries(states)) document.getElementById(id).toggleAttribute(`data-${name}`, isOn);
}

function ask(name, send) {
  const lane = lanes[name];
  if (isCurrent(name) || lane.request) return;
  Object.assign(lane, { request: ++requests, asked: wanted, askedAt: performance.now() });
  send(lane);
}

function came(lane, more = {}) {
  Object.assign(lane, { request: null, shown: lane.asked }, more);
  queueMicrotask(pump);
}

// A plain request, since the steps of a Dash callback take longer than the answer itself.
async function posted(name, path, fields = {}) {
  const body = new URLSearchParams({ address: currentAddress(), ...fields });
  const response = await watched(() => fetch(`${casePath()}/${path}`, { method: "POST", body }), name);
  return response?.json().catch(() => failed(null, name));
}

async function fetchAnswer(lane) {
  const asked = currentUrl();
  const parts = await posted("answer", "answer");
  if (!parts) return;
  if (parts.refused) {
    if (lane.asked === wanted) document.dispatchEvent(new CustomEvent("primafacie:refused", { detail: { ...parts.refused, accepted } }));
    return came(lane, { shown: lane.shown });
  }
  accepted = asked;
  waiting = parts.waiting;
  showAnswer(parts);
  came(lane);
}

async function fetchLater(lane) {
  const reply = await posted("later", "answer/later");
  if (!reply) return;
  showAnswer({ later: reply.texts });
  const { isAwaited } = reply;
  const pauseMs = isAwaited ? AWAITED_MS : LATER_PAUSES * (performance.now() - lane.askedAt);
  came(lane, { isAwaited, shown: isAwaited ? 0 : lane.asked, dueAt: performance.now() + pauseMs });
}

async function fetchFigures(lane) {
  const asked = { figures: JSON.stringify(figuresToFollow()), held: heldValues().join(" ") };
  const reply = await posted("figures", "answer/figures", asked);
  if (!reply) return;
  came(lane, { dueAt: Math.max(lane.askedAt + FRAME_MS, performance.now() + 3 * (performance.now() - lane.askedAt - QUICK_MS)) });
  if (lane.shown > lanes.exhibits.shown) followFigures(reply, lane.shown, pump);
}

// Whether a callback's reply is the one that its lane waits for, which then frees the lane.
export function noteReply(name, request, more) {
  const isAwaited = request === lanes[name].request;
  if (isAwaited) came(lanes[name], more);
  return isAwaited;
}

export function exhibitsCame({ request, outdated }) {
  if (noteReply("exhibits", request, { outdated })) restFigures();
}

// Dash says nothing when a request fails, which would leave old numbers on screen as if they were new.
sendCallbacksThrough(async (send, involves) => {
  const name = Object.keys(lanes).find((one) => involves(`${one}-request`));
  if (!name) return involves("job-ticket") ? watched(send) : counted(watched(send));
  const response = await watched(send, name);
  if (!response || name !== "exhibits" || lanes.exhibits.asked === wanted || !lanes.exhibits.shown) return response;
  lanes.exhibits.request = null; // the settings have moved on, and drawing these would hold up the numbers
});

async function counted(reply) {
  edits.unanswered += 1;
  pump();
  const response = await reply;
  edits.unanswered -= 1;
  edits.answered += 1;
  return response;
}

let isCutOff = false;

async function watched(send, lane) {
  const response = await send().catch(() => null);
  if (!response?.ok) return failed(response?.status, lane);
  if (isCutOff) tell("");
  isCutOff = false;
  return response;
}

function failed(status, lane) {
  const final = {
    401: "You have been signed out. Reload the page to sign in again.",
    403: "Your role in this case does not allow that.",
    404: "This case is no longer available to you.",
  }[status];
  isCutOff = !final;
  tell(final || "The server is not answering. What is dimmed is out of date, and nothing new is saved.", true);
  if (lane && !final) setTimeout(() => (lanes[lane].request = null), RETRY_MS);
}
