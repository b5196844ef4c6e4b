// Draws each long table (components/web/shell/listings.py), and asks for other rows as it is searched, sorted or paged.
import { casePath } from "../core/address.js";
import { onDrawn } from "../core/dom.js";
import { tell } from "../core/notice.js";

const TYPING_MS = 300;
const LONG_CELL = 40; // characters, past which a cell may wrap
const listings = new WeakMap(); // by the element that each is drawn in
const counted = (number) => number.toLocaleString("en-US");

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

class Listing {
  asked = { search: "", first: 0 };
  requests = 0;

  constructor(element) {
    this.element = element;
    this.label = make("span", { className: "label" });
    this.search = make("input", { type: "search", oninput: () => this.typed() });
    this.table = make("table");
    this.box = make("div", { className: "scrolls", tabIndex: 0, role: "group" }, this.table);
    this.from = make("input", { type: "number", min: 1, ariaLabel: "First row shown" });
    this.from.onchange = () => this.ask({ first: Math.max(Math.floor(this.from.value) - 1, 0) });
    this.extent = make("span", { role: "status" });
    [this.back, this.on] = [-1, 1].map((way) => {
      const onclick = () => this.ask({ first: Math.max(this.first + way * this.content.atOnce, 0) });
      return make("button", { type: "button", onclick }, way < 0 ? "Previous" : "Next");
    });
    this.paging = make("span", {}, "Rows ", this.from, " ");
    const place = make("span", {}, this.paging, this.extent);
    element.append(make("div", { className: "row" }, make("label", { className: "field" }, this.label, this.search), place, this.back, this.on), this.box);
  }

  // A search or an order outlasts a change of settings, so its rows are asked for again.
  take(text) {
    const before = this.content;
    Object.assign(this, { text, content: JSON.parse(text), requests: this.requests + 1 });
    const { title, columns, numeric, opening } = this.content;
    if (String(before?.columns) !== String(columns)) this.asked = { search: this.asked.search };
    this.label.textContent = `Search ${counted(opening.count)} ${opening.count === 1 ? "row" : "rows"}`;
    this.box.ariaLabel = title;
    this.heads = columns.map((name, column) => {
      const onclick = () => this.ask({ column, descending: this.asked.column === column && !this.asked.descending, first: 0 });
      return make("th", { scope: "col", className: numeric[column] ? "numeric" : "" }, make("button", { type: "button", title: "Sort", onclick }, name));
    });
    this.table.replaceChildren(make("thead", {}, make("tr", {}, ...this.heads)), make("tbody"));
    this.show(opening, {});
    if (this.asked.search || "column" in this.asked) this.ask({ first: 0 });
  }

  typed() {
    clearTimeout(this.typing);
    this.typing = setTimeout(() => this.ask({ search: this.search.value.trim(), first: 0 }), TYPING_MS);
  }

  async ask(changes) {
    const [request, asked] = [++this.requests, { ...Object.assign(this.asked, changes) }];
    const key = this.element.closest("[data-exhibit]").dataset.exhibit;
    const body = new URLSearchParams({ address: this.content.address, key, ...asked });
    this.box.ariaBusy = true;
    const reply = await fetch(`${casePath()}/rows`, { method: "POST", body })
      .then((response) => (response.ok ? response.json() : null))
      .catch(() => null);
    if (request !== this.requests) return;
    if (reply) this.show(reply, asked);
    else tell("Those rows did not arrive, so the dimmed table shows the earlier ones. Try again, or reload the page.", true);
  }

  show({ rows, first, count }, { search, column, descending }) {
    const { numeric, atOnce } = this.content;
    const cell = (text, place) => make("td", { className: numeric[place] ? "numeric" : text.length > LONG_CELL ? "long" : "" }, text);
    this.table.tBodies[0].replaceChildren(...rows.map((row) => make("tr", {}, ...row.map(cell))));
    for (const [place, head] of this.heads.entries()) head.ariaSort = place !== column ? null : descending ? "descending" : "ascending";
    const isPaged = count > atOnce || first > 0;
    for (const part of [this.paging, this.back, this.on]) part.hidden = !isPaged;
    this.from.value = first + 1;
    this.back.disabled = first === 0;
    this.on.disabled = first + rows.length >= count;
    const extent = isPaged ? `to ${counted(first + rows.length)} of ${counted(count)}` : "";
    this.extent.textContent = !search ? extent : isPaged ? `${extent} that match` : `Rows that match: ${count}`;
    Object.assign(this.box, { ariaBusy: null, scrollTop: 0 });
    this.first = first;
  }
}

function takeStock() {
  for (const element of document.querySelectorAll("[data-listing]")) {
    if (!listings.has(element)) listings.set(element, new Listing(element));
    if (listings.get(element).text !== element.dataset.listing) listings.get(element).take(element.dataset.listing);
  }
}

onDrawn("data-listing", takeStock);
