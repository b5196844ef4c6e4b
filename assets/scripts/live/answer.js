// Puts a page's answer and status line on screen, with the slower words in the gaps that the answer leaves for them.
import { noteChildren, propsIn, setChildren } from "../core/dash_internals.js";

const newest = { answer: [], later: {} };
const gaps = (tree) => propsIn(tree).filter((props) => props["data-later"]);

export const answerHasGaps = () => gaps(newest.answer).length > 0;

// What the page opened with, which Dash has drawn.
export function noteAnswer(answer) {
  newest.answer = answer;
  noteChildren("answer", answer);
}

export function showAnswer(parts) {
  Object.assign(newest, parts);
  const answer = structuredClone(newest.answer);
  for (const gap of gaps(answer)) gap.children = newest.later[gap["data-later"]] ?? newest.later["*"] ?? gap.children;
  setChildren("answer", answer);
  if (parts.status) setTimeout(() => setChildren("status", parts.status));
}
