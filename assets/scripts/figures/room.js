// The room and the scales of figures: filling the first screen or the whole one, and holding still under a slider.
import { onClick } from "../core/dom.js";
import { isResting } from "../live/pace.js";

const LEAST_HEIGHT = 12; // in rem, as is the next
const BELOW = 0.25;
const LEAST_SCALE = 0.75;
const LENGTHS = { font: ["size"], marker: ["size"], line: ["width"], margin: ["l", "r", "t", "b"] }; // in pixels
const SHIFTS = ["xshift", "yshift", "ay", "ticklabelstandoff"];
const root = document.documentElement;
const rem = () => Number.parseFloat(getComputedStyle(root).fontSize);
const enlarged = () => document.querySelector("[data-enlarged]");
const lowest = (selector) => Math.max(...[...document.querySelectorAll(selector)].map((part) => part.getBoundingClientRect().bottom));

// Gives the figures that fill the screen the height that is left under the answer.
export function fitFigures() {
  root.toggleAttribute("data-one-figure", Boolean(enlarged()));
  const plots = [...(enlarged()?.querySelectorAll(".plot") ?? document.querySelectorAll(".fills .plot"))];
  const box = plots[0]?.getBoundingClientRect();
  if (!box?.width) return;
  const rows = new Set(plots.map((plot) => plot.closest("figure").offsetTop)).size;
  const end = enlarged() ? lowest(".page") : lowest(".fills :is(.plot, .reading, .reading-now)") + BELOW * rem();
  const height = box.height + (innerHeight - scrollY - end) / rows;
  const most = enlarged() ? Infinity : box.width;
  root.style.setProperty("--plot-height", `${Math.floor(Math.min(Math.max(height, LEAST_HEIGHT * rem()), most))}px`);
}

window.addEventListener("resize", fitFigures);
// Figures keep their size while the settings move, and are fitted again when the exhibits come.
const around = new ResizeObserver(() => requestAnimationFrame(() => isResting() && fitFigures()));
document.addEventListener("primafacie:opened", () => {
  for (const part of document.querySelectorAll("#answer, .page-head, aside, #following")) around.observe(part);
});

let scrolledTo = 0;

function enlarge(exhibit) {
  const before = enlarged();
  before?.removeAttribute("data-enlarged");
  exhibit?.setAttribute("data-enlarged", "");
  if (exhibit) scrolledTo = scrollY;
  root.toggleAttribute("data-one-figure", Boolean(exhibit));
  scrollTo(0, exhibit ? 0 : scrolledTo);
  fitFigures();
  (exhibit ?? before).querySelector("[data-enlarge]").focus({ preventScroll: true });
}

onClick("[data-enlarge]", (button) => enlarge(enlarged() ? null : button.closest("[data-exhibit]")));
document.addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Escape" || !enlarged()) return;
    event.stopPropagation(); // a presentation goes on
    enlarge(null);
  },
  true,
);

// A copy of a figure whose type, marks and margins have grown with the page's own type, as they do when presenting.
// They shrink where its labels would otherwise leave no room for the picture.
export function toScale(figure, width) {
  const room = width / (figure.layout.meta?.leastWidth ?? 0);
  const factor = Math.min(rem() / 16, Math.max(room, LEAST_SCALE));
  const scale = (name, value) => {
    if (typeof value === "number") return SHIFTS.includes(name) ? Math.round(factor * value) : value;
    const lengths = LENGTHS[name.endsWith("font") ? "font" : name]?.filter((key) => typeof value?.[key] === "number");
    return lengths?.length ? { ...value, ...Object.fromEntries(lengths.map((key) => [key, factor * value[key]])) } : value;
  };
  return JSON.parse(JSON.stringify(figure, factor === 1 ? null : scale));
}

const isNumeral = (text) => /^[−+-]?[\d.,]+%?$/.test(text);

// Gives a figure the axes and colours that it had before. `drawn` has the ranges that Plotly chose by itself.
export function keepScales(figure, before, drawn) {
  const axesOf = (layout) => layout?.scene ?? layout ?? {};
  for (const [name, axis] of Object.entries(axesOf(figure.layout))) {
    const [old, shown] = [axesOf(before.layout)[name], axesOf(drawn)[name]];
    const range = old?.range ?? shown?.range;
    if (!/^[xyz]axis\d*$/.test(name) || !range || shown?.type === "category" || old?.type !== axis.type) continue;
    Object.assign(axis, { range, autorange: old.range ? old.autorange : false });
    if (old.ticktext?.every(isNumeral)) Object.assign(axis, { tickvals: old.tickvals, ticktext: old.ticktext });
  }
  figure.data.forEach((trace, place) => {
    const old = before.data[place];
    for (const name of ["zmin", "zmax", "cmin", "cmax", "colorbar"]) if (name in trace && old?.[name] !== undefined) trace[name] = old[name];
  });
}
