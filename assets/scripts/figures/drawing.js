// Draws every figure (components/web/shell/figures.py), one at a time so that the numbers get their turn between.
// A 3D figure may have a flat stand-in. Where 3D is slow, that is drawn first and follows the sliders.
import { loadPlotly, repaintMap } from "../core/dash_internals.js";
import { onDrawn } from "../core/dom.js";
import { tell } from "../core/notice.js";
import { isResting, keepsUp, restedMs } from "../live/pace.js";
import { graphics } from "./graphics.js";
import { fitFigures, keepScales, toScale } from "./room.js";

const CATCH_UP_MS = 900; // of rest before slow 3D is begun, since nothing else can be drawn meanwhile
const plots = new Map(); // by the element that each is drawn in
let values = {}; // the long values of the figures that came last, by digest
let holdsScales = false;
let flatDrawnAt = 0;
let isDrawing = false;
let timer;

const isSolid = (figure) => Boolean(figure?.layout.scene);
const nextFrame = () => new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));

// Keeping track of the page's figures

const sight = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) Object.assign(plots.get(target) ?? {}, { inView: isIntersecting });
  draw();
});
const sizes = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) {
    Object.assign(plots.get(target) ?? {}, { width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) });
  }
  draw();
});

function takeStock() {
  for (const [element, plot] of plots) if (!element.isConnected) forget(plot);
  for (const element of document.querySelectorAll("[data-plot]")) {
    if (!plots.has(element)) {
      plots.set(element, { element, exhibit: element.closest("[data-exhibit]"), layers: {}, drawnAt: 0 });
      for (const observer of [sight, sizes]) observer.observe(element);
    }
    const plot = plots.get(element);
    if (plot.text === element.dataset.plot) continue;
    Object.assign(plot, { text: element.dataset.plot, rest: JSON.parse(element.dataset.plot), followed: null });
  }
  fitFigures();
  draw();
}

function forget(plot) {
  for (const layer of Object.values(plot.layers)) window.Plotly.purge(layer);
  for (const observer of [sight, sizes]) observer.unobserve(plot.element);
  plots.delete(plot.element);
}

onDrawn("data-plot", takeStock);

// Following the settings (live/lanes.js)

export const holdScales = (isHeld) => (holdsScales = isHeld);
export const heldValues = () => Object.keys(values);

// None while some that came are still to be drawn, since the next would only replace them.
export function figuresToFollow() {
  const inView = [...plots.values()].filter((plot) => plot.inView && plot.drawn && plot.exhibit.closest("#exhibits"));
  if (inView.some((plot) => plot.followed && isBehind(plot))) return [];
  const isSlow = (plot) => isSolid(plot.rest.figure) && !graphics.isQuickIn3D();
  return inView
    .filter((plot) => plot.rest.flat || !isSlow(plot))
    .map((plot) => ({ key: plot.exhibit.dataset.exhibit, flat: isSlow(plot) }));
}

// `askForMore` is called as the drawing of each begins.
export function followFigures(reply, shown, askForMore) {
  values = Object.fromEntries(Object.entries(reply.values).map(([digest, value]) => [digest, value ?? values[digest]]));
  const whole = (trace) => Object.fromEntries(Object.entries(trace).map(([name, part]) => [name, part?.digest ? values[part.digest] : part]));
  for (const plot of plots.values()) {
    const sent = reply.figures[plot.exhibit.dataset.exhibit];
    // Under another title or note it would say something untrue, so it stays dimmed until the settings rest.
    if (!sent || sent.frame !== plot.rest.frame) continue;
    const figure = { data: sent.data.map(whole), layout: sent.layout };
    const [before, layer] = isSolid(figure) ? [plot.rest.figure, plot.layers.solid] : [plot.rest.flat ?? plot.rest.figure, plot.layers.flat];
    if (holdsScales) keepScales(figure, before, layer?.layout);
    plot.followed = { figure, description: sent.description, shown, askForMore };
  }
  draw();
}

const describe = (plot, text) => plot.exhibit.querySelector(".reading-now").replaceChildren(...(text ? [text] : []));

export function restFigures() {
  for (const plot of plots.values()) {
    plot.followed = null;
    describe(plot, "");
  }
  takeStock();
}

export function dimFigures() {
  for (const plot of plots.values()) {
    const isFollowing = Boolean(plot.drawn?.following) && keepsUp(plot.drawn.following);
    const isOld = plot.drawn?.source !== plot.rest && !plot.followed;
    plot.exhibit.toggleAttribute("data-following", isFollowing);
    plot.element.toggleAttribute("data-stale", isOld && plot.width !== 0 && !plot.isFolded);
  }
}

// Drawing

function picture(plot) {
  if (plot.followed) return plot.followed.figure;
  const { figure, flat } = plot.rest;
  if (!flat || plot.drawn?.figure === figure) return figure;
  if (!plot.inView || !graphics.has3D()) return flat;
  const hasRested = Math.min(restedMs(), performance.now() - flatDrawnAt) > CATCH_UP_MS && plot.drawn?.figure === flat;
  return hasRested || graphics.isQuickIn3D() || isSolid(plot.drawn?.figure) ? figure : flat;
}

const isBehind = (plot) => plot.drawn?.figure !== picture(plot) || plot.drawn.width !== plot.width || plot.drawn.height !== plot.height;
const isUrgent = (plot) => plot.inView && (plot.followed || !isSolid(picture(plot)));
const awaits3D = (plot) => plot.inView && plot.rest.flat && plot.drawn?.figure === plot.rest.flat && graphics.has3D();

async function draw() {
  if (isDrawing) return;
  isDrawing = true;
  clearTimeout(timer);
  try {
    for (let plot = nextToDraw(); plot; plot = nextToDraw()) await (window.Plotly ? paint(plot) : loadPlotly());
  } catch (error) {
    tell(`The figures could not be drawn: ${error.message}. Reload the page.`, true);
    if (!window.Plotly) return;
  } finally {
    isDrawing = false;
  }
  if (drawable().some((plot) => isBehind(plot) || awaits3D(plot))) timer = setTimeout(draw, 100);
}

const drawable = () => [...plots.values()].filter((plot) => plot.width && plot.height && plot.inView !== undefined && !plot.isFolded);

function nextToDraw() {
  for (const plot of plots.values()) plot.isFolded = Boolean(plot.element.closest("details:not([open])"));
  dimFigures();
  const behind = drawable().filter(isBehind);
  behind.sort((one, other) => other.inView - one.inView || one.drawnAt - other.drawnAt);
  return behind.find(isUrgent) ?? (isResting() && behind[0]);
}

async function paint(plot) {
  const { element, width, height, followed, rest } = plot;
  const figure = picture(plot);
  const kind = isSolid(figure) ? "solid" : "flat";
  const isRedraw = kind in plot.layers;
  const layer = isRedraw ? plot.layers[kind] : element.appendChild(document.createElement("div"));
  plot.layers[kind] = layer;
  const before = plot.drawn;
  plot.drawn = { figure, width, height, following: followed, source: followed ?? rest };
  plot.drawnAt = performance.now();
  followed?.askForMore(); // so that the server works while the browser does

  const goesOn = followed && before.following && kind === "flat" && before.width === width && before.height === height;
  if (goesOn && repaintMap(layer, before.figure, figure)) return describe(plot, followed.description);

  const { data, layout } = toScale(figure, width);
  if (layout.scene && plot.camera) layout.scene.camera = structuredClone(plot.camera);
  await window.Plotly.react(layer, data, { ...layout, width, height }, rest.config);
  if (!isRedraw) listen(plot, layer);
  for (const one of Object.values(plot.layers)) one.toggleAttribute("data-behind", one !== layer);
  if (followed && plot.followed) describe(plot, followed.description);
  element.dataset.drawn = kind;
  if (kind === "flat") flatDrawnAt = performance.now();
  await (kind === "solid" && !document.hidden ? nextFrame() : new Promise((resume) => setTimeout(resume)));
  if (kind === "solid" && isRedraw) graphics.redrawMs = performance.now() - plot.drawnAt;
}

function listen(plot, layer) {
  layer.on("plotly_relayout", (edits) => (plot.camera = edits["scene.camera"] ?? plot.camera));
  layer.on("plotly_click", ({ points: [point] }) => {
    if (layer === plot.layers.flat) plot.element.dispatchEvent(new CustomEvent("primafacie:pointed", { bubbles: true, detail: point }));
  });
}

document.addEventListener("toggle", draw, true);

// How an exhibit's figure is turned or zoomed, for a download or a mark

const plotIn = (exhibit) => plots.get(exhibit.querySelector("[data-plot]"));

export const cameraIn = (exhibit) => plotIn(exhibit)?.camera ?? plotIn(exhibit)?.rest.figure.layout.scene?.camera;

export function setCamera(exhibit, camera) {
  const plot = Object.assign(plotIn(exhibit), { camera });
  return plot.layers.solid && window.Plotly.relayout(plot.layers.solid, { "scene.camera": camera });
}

// The range of each flat axis that is not left to Plotly. A zoom sets one.
export function rangesIn(exhibit) {
  const plot = plotIn(exhibit);
  const axes = Object.entries((!plot?.rest.flat && plot?.layers.flat?.layout) || {});
  const isSet = ([name, axis]) => /^[xy]axis\d?$/.test(name) && !axis.autorange && axis.range?.every((end) => end !== null);
  return Object.fromEntries(axes.filter(isSet).map(([name, axis]) => [name, axis.range]));
}
