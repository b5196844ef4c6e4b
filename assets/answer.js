// Puts a page's answer and status line on screen, with the slower words in the gaps that the answer leaves for them.
((pf) => {
  const newest = { answer: [], later: {} };
  const gaps = (tree) => pf.propsIn(tree).filter((props) => props["data-later"]);

  pf.answerHasGaps = () => gaps(newest.answer).length > 0;

  // What the page opened with, which Dash has drawn.
  pf.noteAnswer = (answer) => {
    newest.answer = answer;
    pf.noteChildren("answer", answer);
  };

  pf.showAnswer = (parts) => {
    Object.assign(newest, parts);
    const answer = structuredClone(newest.answer);
    for (const gap of gaps(answer)) gap.children = newest.later[gap["data-later"]] ?? newest.later["*"] ?? gap.children;
    pf.setChildren("answer", answer);
    if (parts.status) setTimeout(() => pf.setChildren("status", parts.status));
  };
})(window.primafacie);
