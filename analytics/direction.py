"""Keeps users' text from reordering the sentence around it. Each output's writer calls this.

One invisible control in a name can reverse the rest of a paragraph, so that 84% reads "%48". A name in Hebrew
or Arabic needs none to draw the next number to its other side. The records themselves are never changed.
"""

import re

# The embeddings, overrides and isolates of Unicode's bidirectional algorithm, and its right-to-left marks.
CONTROLS = "\u202a-\u202e\u2066-\u2069\u200f\u061c"
# The blocks that Unicode keeps for scripts that are written from right to left.
RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff"
LEFT_TO_RIGHT_MARK = "\u200e"  # invisible, and older than the isolates, so that Word knows it too

_CONTROL = re.compile(f"[{CONTROLS}]")
_EITHER = re.compile(f"[{CONTROLS}{RIGHT_TO_LEFT}]")
_WORDS = re.compile(f"([{RIGHT_TO_LEFT}]+(?:[ .'’\u200c\u200d-]+[{RIGHT_TO_LEFT}]+)*){LEFT_TO_RIGHT_MARK}?")


def without_direction_controls(text: str) -> str:
    """A value that stands alone, as in a spreadsheet's cell, less the controls that would reorder it."""
    return text if text.isascii() else _CONTROL.sub("", text)


def in_reading_order(text: str) -> str:
    """The text without such controls, and with a mark that closes each run of right-to-left words."""
    if text.isascii() or not _EITHER.search(text):
        return text
    return _WORDS.sub(rf"\1{LEFT_TO_RIGHT_MARK}", without_direction_controls(text))
