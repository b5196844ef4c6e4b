// Downloads (components/web/downloads.py). Figures are drawn here, where Plotly runs.
import { casePath, currentAddress } from "../core/address.js";
import { chosenIn, loadPlotly } from "../core/dash_internals.js";
import { onClick } from "../core/dom.js";
import { tell } from "../core/notice.js";
import { cameraIn } from "../figures/drawing.js";
import { graphics } from "../figures/graphics.js";
import { saveReport } from "../pages/writing.js";

const WIDTH = 860; // of a figure as laid out; printed 6.5 inches wide, its type is then about 7 points
const MARGIN = 24;
const SLIDE = { width: 960, height: 540 }; // drawn at twice this
const INK = "#1c2530";
const FONTS = { title: "600 20px Georgia, serif", text: "14px system-ui, sans-serif", note: "10px system-ui, sans-serif" };

async function post(what, fields) {
  const form = new FormData();
  form.append("address", currentAddress());
  for (const [name, value] of fields) form.append(name, value);
  const response = await fetch(`${casePath()}/exports/${what}`, { method: "POST", body: form });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({}));
  throw new Error(error || "The download failed. Reload the page and try again.");
}

function save(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

async function download(what, fields) {
  const response = await post(what, fields);
  save(await response.blob(), response.headers.get("Content-Disposition").match(/filename="?([^";]+)/)[1]);
}

async function whileBusy(button, work) {
  if (button.ariaBusy) return;
  button.ariaBusy = "true";
  tell("Preparing the download…", false, true);
  try {
    await work();
    tell("");
  } catch (error) {
    tell(error.message, true);
  }
  button.ariaBusy = null;
}

// Without WebGL a 3D surface is drawn as a flat map of the same values, and says so.
function drawable(figure) {
  const { scene, height, font } = figure.layout;
  if (!scene || graphics.has3D()) return figure;
  const { x, y, z, colorscale, cmin, cmax } = figure.data.find(({ type }) => type === "surface");
  const { title, tickvals, ticktext, tickformat } = scene.zaxis;
  const colorbar = { title: { ...title, side: "right" }, tickvals, ticktext, tickformat };
  const said = { text: "Drawn flat, since the browser could not draw in 3D", font: { size: 12 } };
  const axes = { xaxis: { type: "date" }, yaxis: { title: scene.yaxis.title } };
  return {
    data: [{ type: "heatmap", x, y, z, colorscale, zmin: cmin, zmax: cmax, colorbar }],
    layout: { height, font, title: said, margin: { l: 60, r: 20, t: 40, b: 40 }, ...axes },
  };
}

async function asUrl(figure, options) {
  const whole = { format: "png", width: WIDTH, height: figure.layout.height, ...options };
  return (await loadPlotly()).toImage(drawable(figure), whole);
}

async function drawn(figure, options) {
  const image = new Image();
  image.src = await asUrl(figure, options);
  await image.decode();
  return image;
}

function wrapped(text, font) {
  const pen = Object.assign(document.createElement("canvas").getContext("2d"), { font });
  const lines = [""];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`.trimStart();
    if (lines.at(-1) && pen.measureText(longer).width > WIDTH) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines.map((line) => ({ line, font, height: 1.45 * Number(font.match(/(\d+)px/)[1]) }));
}

const heightOf = (rows) => rows.reduce((sum, row) => sum + row.height, 0);

// The rows, each a line of text or an image, one under another on a white sheet.
function asPng(rows, scale, margin = MARGIN) {
  const size = { width: scale * (WIDTH + 2 * margin), height: scale * (2 * MARGIN + heightOf(rows)) };
  const canvas = Object.assign(document.createElement("canvas"), { width: Math.round(size.width), height: Math.round(size.height) });
  const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "white" });
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(scale, scale);
  Object.assign(pen, { fillStyle: INK, textBaseline: "top" });
  let top = MARGIN;
  for (const row of rows) {
    if (row.image) pen.drawImage(row.image, margin, top, WIDTH, row.height);
    else Object.assign(pen, { font: row.font }).fillText(row.line, margin, top, WIDTH);
    top += row.height;
  }
  return new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
}

function asSvg(rows) {
  const element = (tag, attributes) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  };
  const size = { width: WIDTH + 2 * MARGIN, height: 2 * MARGIN + heightOf(rows) };
  const sheet = element("svg", { ...size, viewBox: `0 0 ${size.width} ${size.height}` });
  sheet.append(element("rect", { ...size, fill: "white" }));
  let top = MARGIN;
  for (const { drawing, line, font, height } of rows) {
    const part = drawing
      ? element("g", { transform: `translate(${MARGIN} ${top})` })
      : element("text", { x: MARGIN, y: top + 0.7 * height, fill: INK, style: `font: ${font}` });
    part.append(drawing ?? line);
    sheet.append(part);
    top += height;
  }
  return new Blob([new XMLSerializer().serializeToString(sheet)], { type: "image/svg+xml" });
}

async function downloadFigure(exhibit, kind, fields) {
  const { figure, title, description, notes, source, name } = await (await post("exhibit", fields)).json();
  const camera = cameraIn(exhibit);
  if (camera && figure.layout.scene) figure.layout.scene.camera = camera;
  const above = [...wrapped(title, FONTS.title), ...wrapped(description, FONTS.text)];
  const below = (kind === "slide" ? [source] : ["", ...notes]).flatMap((note) => wrapped(note, FONTS.note));
  let { height } = figure.layout;
  if (kind === "svg") {
    const url = await asUrl(figure, { format: "svg" });
    const markup = decodeURIComponent(url.slice(url.indexOf(",") + 1));
    const drawing = new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;
    return save(asSvg([...above, { drawing, height }, ...below]), name.replace(/png$/, "svg"));
  }
  if (kind === "png") return save(await asPng([...above, { image: await drawn(figure, { scale: 3 }), height }, ...below], 3), name);
  height = SLIDE.height - 2 * MARGIN - heightOf([...above, ...below]);
  const rows = [...above, { image: await drawn(figure, { scale: 2, height }), height }, ...below];
  save(await asPng(rows, 2, (SLIDE.width - WIDTH) / 2), name.replace(/\.png$/, "-slide.png"));
}

async function downloadWord(fields) {
  const progress = (text) => tell(text, false, true);
  progress("Working out the report's numbers…");
  const drafted = await post("figures", fields);
  const figures = Object.entries(await drafted.json());
  const images = [];
  for (const [name, figure] of figures) {
    progress(`Drawing figure ${images.length + 1} of ${figures.length}…`);
    const url = await asUrl(figure, { scale: 2.3 }); // 300 dots an inch
    const bytes = Uint8Array.from(atob(url.slice(url.indexOf(",") + 1)), (letter) => letter.charCodeAt(0));
    images.push([name, new Blob([bytes], { type: "image/png" })]);
  }
  progress("Writing the document…");
  await download("report", [...fields, ["draft", drafted.headers.get("X-Draft")], ...images]);
}

onClick("[data-export]", (button) => {
  const exhibit = button.closest("[data-exhibit]");
  const kind = button.dataset.export;
  const fields = Object.entries({ key: exhibit.dataset.exhibit, format: kind });
  whileBusy(button, () => (["png", "svg", "slide"].includes(kind) ? downloadFigure(exhibit, kind, fields) : download("exhibit", fields)));
});

onClick("[data-report]", (button) => {
  const kind = button.dataset.report;
  const ticked = (id) => chosenIn(`#${id}`)[0] ?? "";
  const pages = "full" in button.dataset ? chosenIn("#report-pages") : null;
  const fields = Object.entries({
    format: kind,
    legend: document.querySelector("[data-part=legend] input")?.value ?? "", // other pages have downloads too
    pseudonyms: ticked("report-pseudonyms"),
    employees: ticked("report-employees"),
    without_text: ticked("report-without-text"),
  }).concat((pages ?? []).map((page) => ["page", page]));
  whileBusy(button, async () => {
    if (pages?.length === 0) throw new Error("Choose at least one page.");
    await saveReport();
    await (kind === "word" ? downloadWord(fields) : download(kind === "html" ? "report" : kind, fields));
  });
});
