// The Report page's form (components/pages/report): citing at the cursor, and never losing what was typed.
import { onClick } from "../core/dom.js";
import { tell } from "../core/notice.js";

const CITATION = /\{(number|exhibit): *([^{}\n]+?) *\}/g;
const SAVING_MS = 30000;
const saveButton = () => document.getElementById("save-report");
let edits = 0;
let editsSent = 0;
let editsSaved = 0;
let lastBox;
let answer = () => {};

const showState = () => document.body.toggleAttribute("data-unsaved", edits > editsSaved);

function edited() {
  if (saveButton()) edits += 1;
  showState();
}

document.addEventListener("input", ({ target }) => {
  if (!target.closest?.("[data-part], [data-cites], #report-pseudonyms")) return;
  edited();
  showAsRead();
});
onClick("[data-edits]", edited);
onClick(".opinion [data-edits]", () => (lastBox = null)); // the boxes stay in place while their texts move
onClick("#save-report, #report-checks button", () => {
  editsSent = edits;
});
window.addEventListener("beforeunload", (event) => edits > editsSaved && event.preventDefault());

export function reportSaved(outcome) {
  if (outcome?.is_saved) editsSaved = editsSent;
  showState();
  answer(outcome?.is_saved);
}

// A download gives the saved report, so it saves first.
export async function saveReport() {
  if (edits === editsSaved) return;
  const isSaved = await new Promise((resolve) => {
    answer = resolve;
    setTimeout(resolve, SAVING_MS);
    saveButton().click();
  });
  if (!isSaved) throw new Error("Nothing was downloaded, since your changes are not saved. Press “Save the report” to see why.");
}

document.addEventListener("focusin", ({ target }) => {
  if (target.matches?.(":is([data-cites], [data-part]) :is(textarea, input)")) lastBox = target;
});

onClick("[data-cite]", () => {
  const { value } = document.getElementById("citable");
  if (!value) return tell("Choose a number or an exhibit first.");
  const box = lastBox;
  if (!box?.isConnected) return tell("First put the cursor where the citation should go.");
  if (!box.closest("[data-cites]")) return tell("That box takes no citations. Put the cursor in an opinion or its basis.");
  box.focus();
  box.setRangeText(value, box.selectionStart, box.selectionEnd, "end");
  box.dispatchEvent(new Event("input", { bubbles: true }));
});

// Under each box that cites, its text with the present values. It waits for Dash to draw them.
export function showAsRead() {
  setTimeout(() => {
    const values = new Map([...document.querySelectorAll("#citable option")].map((one) => [one.value, one.dataset.reads]));
    for (const place of document.querySelectorAll("[data-cites]")) {
      const { value } = place.querySelector("textarea");
      const read = value.replace(CITATION, (_, kind, key) => values.get(`{${kind}: ${key}}`) ?? "[…]");
      place.querySelector(".as-read").textContent = read === value ? "" : read;
    }
  }, 50);
}
