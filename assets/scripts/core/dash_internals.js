// Every use of Dash's and Plotly's private or undocumented parts in the browser.
// tests/browser/test_dash_internals.py fails when an upgrade changes one of them.

// Dash has no hook for a failed callback. It sends them all to one address through window.fetch, and reads
// status 204 as "no update". `send` gets a function that makes the request, and a test of whether the
// callback involves a given id. It returns the response, or nothing to leave the page as it is.
export function sendCallbacksThrough(send) {
  const plainFetch = window.fetch;
  window.fetch = async (url, options) => {
    const request = () => plainFetch(url, options);
    if (!String(url).includes("_dash-update-component")) return request();
    const involves = (id) => String(options?.body).includes(`"${id}"`);
    return (await send(request, involves)) || new Response(null, { status: 204 });
  };
}

// The props of each component in a callback's output, which arrives as nested {props: {children}}.
export function propsIn(tree) {
  if (Array.isArray(tree)) return tree.flatMap(propsIn);
  return tree?.props ? [tree.props, ...propsIn(tree.props.children)] : [];
}

// The value of each box and slider in a callback's output, in the order in which they are drawn.
export function boxValuesIn(tree) {
  if (Array.isArray(tree)) return tree.flatMap(boxValuesIn);
  if (!tree?.props) return [];
  return tree.type === "Input" ? [String(tree.props.value ?? "")] : boxValuesIn(tree.props.children);
}

// React keeps its own copy of a box's text, unless it is a number, and would put that back if it were not told.
export function writeBox(box, text) {
  if (box.value === text && !box.validity.badInput) return;
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(box, text);
  if (box.type !== "number" && box.type !== "range") box.dispatchEvent(new Event("change", { bubbles: true }));
}

// Sets an element's children. Dash takes tens of milliseconds over that, so where only words and links differ
// they are written straight into the page. React does not know of it, so all is put back before Dash next draws.
const written = new Map();

export const noteChildren = (id, children) => written.set(id, { children, originals: new Map() });

export function setChildren(id, children) {
  const [before, edits] = [written.get(id), []];
  if (before && findEdits(document.getElementById(id), before.children, children, edits)) {
    for (const [node, text] of edits) {
      if (!before.originals.has(node)) before.originals.set(node, node.nodeValue);
      node.nodeValue = text;
    }
    before.children = children;
    return;
  }
  for (const [node, text] of before?.originals ?? []) node.nodeValue = text;
  noteChildren(id, children);
  window.dash_clientside.set_props(id, { children });
}

const listed = (children) => [children].flat().filter((child) => (child ?? "") !== "");
const isSame = (one, other) => one === other || JSON.stringify(one) === JSON.stringify(other);

// Whether the element shows `before`, and would show `after` with some text and attribute nodes edited.
function findEdits(element, before, after, edits) {
  const [nodes, olds, news] = [element.childNodes, listed(before), listed(after)];
  if (nodes.length !== olds.length || olds.length !== news.length) return false;
  return news.every((fresh, place) => {
    const [node, old] = [nodes[place], olds[place]];
    if (typeof fresh === "string") return node.nodeValue === old && (old === fresh || edits.push([node, fresh]));
    if (fresh.namespace !== "dash_html_components") return isSame(old, fresh);
    if (old.type !== fresh.type || node.localName !== fresh.type.toLowerCase()) return false;
    const differ = Object.keys({ ...old.props, ...fresh.props }).filter((name) => name !== "children" && !isSame(old.props[name], fresh.props[name]));
    const isEditable = (name) => /^(href|data-|aria-)/.test(name) && node.hasAttribute(name) && typeof fresh.props[name] === "string";
    for (const name of differ) edits.push([node.getAttributeNode(name), fresh.props[name]]);
    return differ.every(isEditable) && findEdits(node, old.props.children, fresh.props.children, edits);
  });
}

// Plotly itself, fetched when it is first needed from the address that Dash keeps for its own graphs.
let loading;

export function loadPlotly() {
  loading ??= new Promise((loaded, failed) => {
    const onerror = () => {
      loading = null;
      failed(new Error("The code that draws figures did not arrive"));
    };
    const onload = () => loaded(window.Plotly);
    document.body.append(Object.assign(document.createElement("script"), { src: window._dashPlotlyJSURL, onload, onerror }));
  });
  return loading;
}

// Plotly shows an even heat map as an image with a pixel a cell. Where a figure differs from the one drawn only in
// that map's heights, they are painted into the image, which spares laying out the axes, legend and marks again.
// Plotly does not learn of them, so it must draw the last figure itself. Returns whether it could be done.
export function repaintMap(graph, drawn, figure) {
  const [map, image] = [figure.data[0], graph.querySelector(".hm image")];
  const withoutHeights = ({ data: [first, ...others], layout }) => [{ ...first, z: first?.z?.shape }, others, layout];
  const isPlain = map?.z?.dtype === "f4" && map.zmin < map.zmax && map.colorscale?.every?.(([, colour]) => /^#\w{6}$/.test(colour));
  const rises = (axis) => axis?.range?.[0] < axis?.range?.[1];
  if (!isPlain || image?.style.imageRendering !== "pixelated" || !rises(graph.layout.xaxis) || !rises(graph.layout.yaxis)) return false;
  if (!isSame(withoutHeights(drawn), withoutHeights(figure))) return false;
  image.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", mapImage(map));
  return true;
}

function mapImage({ z, zmin, zmax, colorscale }) {
  const [height, width] = z.shape.split(",").map(Number);
  const text = atob(z.bdata);
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  const stops = colorscale.map(([at, colour]) => [at, ...colour.match(/\w\w/g).map((pair) => Number.parseInt(pair, 16))]);
  const pixels = new ImageData(width, height);
  new Float32Array(bytes.buffer).forEach((value, cell) => {
    if (Number.isNaN(value)) return;
    const at = Math.min(Math.max((value - zmin) / (zmax - zmin), 0), 1);
    let upper = 1;
    while (stops[upper][0] < at) upper += 1;
    const [low, high] = [stops[upper - 1], stops[upper]];
    const start = 4 * ((height - 1 - Math.floor(cell / width)) * width + (cell % width));
    for (let part = 1; part < 4; part++) pixels.data[start + part - 1] = low[part] + ((high[part] - low[part]) * (at - low[0])) / (high[0] - low[0]);
    pixels.data[start + 3] = 255;
  });
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d", { willReadFrequently: true }).putImageData(pixels, 0, 0);
  return canvas.toDataURL();
}

// The values chosen among Dash's radio buttons or check boxes, read from the native inputs that it draws.
export const chosenIn = (selector, within = document) => [...within.querySelectorAll(`${selector} :checked`)].map((box) => box.value);

// Radio buttons and check boxes are native inputs in a fieldset, and need no role on top.
export function dropNeedlessRoles() {
  const choices = ":is(.dash-radioitems, .dash-checklist)";
  for (const part of document.querySelectorAll(`${choices}[role], ${choices} [role]`)) {
    if (!part.closest(".dash-dropdown-content")) part.removeAttribute("role");
  }
  for (const option of document.querySelectorAll(".dash-options-list-option[aria-selected]:not([role])")) {
    option.removeAttribute("aria-selected");
  }
}

// Each dropdown's hidden box, which takes the focus, and the text that the dropdown shows.
export const dropdowns = () =>
  [...document.querySelectorAll(".dash-dropdown-focus-target")].map((box) => ({ box, text: box.nextElementSibling.textContent }));
