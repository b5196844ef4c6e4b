"""Marks the glossary's terms in a page's words, for scripts/shell/terms.js to explain on hover and focus."""

from typing import Any

from dash import html

from components.ui.controls import data
from components.ui.glossary import GLOSSARY, mentions


class Terms:
    """Marks each term where it is first met, since every mark is a stop for the keyboard."""

    def __init__(self) -> None:
        self._met: set[str] = set()

    def marked(self, text: str) -> Any:
        """The text, or if it has terms that are new, its pieces with those marked."""
        pieces: list[Any] = []
        done = 0
        for term, start, end in mentions(text):
            if term not in self._met:
                self._met.add(term)
                mark = html.Span(
                    text[start:end], className="term", tabIndex=0, **data(definition=GLOSSARY[term])
                )
                pieces += [text[done:start], mark]
                done = end
        return [*pieces, text[done:]] if pieces else text
