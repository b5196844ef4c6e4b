// Several cells pasted into the grid of 2×2 tables go to the server whole (components/pages/selection/typed_tables.py).
import { setStore } from "../core/dom.js";

document.addEventListener("paste", (event) => {
  const row = event.target.closest?.(".typed-tables tbody tr");
  const text = event.clipboardData.getData("text").trim();
  if (!row || !/[\t\n]|\d+[,; ]+\d+[,; ]+\d+[,; ]+\d/.test(text)) return;
  event.preventDefault();
  setStore("pasted-tables", { text, row: row.sectionRowIndex, at: Date.now() });
});
