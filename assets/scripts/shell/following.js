// Following a colleague, and being followed (components/web/shell/following.py).
import { casePath, currentAddress } from "../core/address.js";
import { onClick } from "../core/dom.js";
import { isLive } from "../live/lanes.js";
import { showSettings } from "../live/view.js";

const RESTING_MS = 3000;
const FOLLOWING_MS = 300;
const SHARING_MS = 150;
const KEY = `following ${casePath()}`; // kept across pages, in this tab only
const tab = Math.random().toString(36).slice(2);
let leader = sessionStorage.getItem(KEY);
let leaving = null;
let followers = [];
let isAway = false;
let isObeying = false;
let usedAt = performance.now();
let dueAt = 0;
let isAsking = false;

function follow(name) {
  leaving = leader;
  leader = name || null;
  isAway = false;
  if (leader) sessionStorage.setItem(KEY, leader);
  else sessionStorage.removeItem(KEY);
  dueAt = 0;
  showBar();
}

function showBar() {
  const bar = document.getElementById("following");
  let text = followers.length ? `Following your screen: ${followers.join(", ")}` : "";
  if (leader) text = isAway ? `Waiting for ${leader} to show a page of this case.` : `You are following ${leader}.`;
  bar.dataset.state = leader ? "following" : text ? "followed" : "";
  if (bar.firstChild.textContent !== text) bar.firstChild.textContent = text;
}

function showLeadersView(url) {
  const [wanted, shown] = [url, currentAddress()].map((address) => new URL(address, location.href));
  const differs = isLive() ? wanted.searchParams.get("v") !== shown.searchParams.get("v") : String(wanted.searchParams) !== String(shown.searchParams);
  if (wanted.pathname !== shown.pathname || differs) {
    dueAt = Infinity;
    return location.assign(wanted);
  }
  isObeying = true;
  showSettings(wanted);
  isObeying = false;
}

async function exchange() {
  const report = { following: leader, leaving, tab, idle_seconds: (performance.now() - usedAt) / 1000 };
  const isShared = followers.length > 0 && !leader;
  if (isShared) report.url = currentAddress();
  leaving = null;
  const response = await fetch(`${casePath()}/presence`, { method: "POST", body: JSON.stringify(report) });
  if ([401, 404].includes(response.status)) dueAt = Infinity;
  if (!response.ok) throw new Error("refused");
  const answer = await response.json();
  followers = answer.followers;
  if (followers.length && !leader && !isShared) dueAt = 0;
  if (!leader || leader !== report.following) return;
  isAway = !answer.url;
  if (answer.url) showLeadersView(answer.url);
}

async function exchangeIfDue() {
  if (isAsking || performance.now() < dueAt || (document.hidden && !followers.length)) return;
  isAsking = true;
  dueAt = performance.now() + (leader ? FOLLOWING_MS : RESTING_MS);
  await exchange().catch(() => (isAway = true));
  isAsking = false;
  showBar();
}

document.addEventListener("primafacie:opened", () => {
  if (!document.querySelector(".menu [data-follow]")) return;
  setInterval(exchangeIfDue, SHARING_MS);
  document.addEventListener("primafacie:changed", () => {
    if (isObeying) return;
    usedAt = performance.now();
    if (leader) follow(null);
    else if (followers.length) dueAt = 0;
  });
  document.addEventListener("pointerdown", () => (usedAt = performance.now()));
  onClick("a[href]:not([href^='#'])", () => leader && follow(null));
  onClick("[data-follow]", (button) => follow(button.dataset.follow));
  showBar();
});
