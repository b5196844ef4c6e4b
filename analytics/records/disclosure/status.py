"""What a heading, a cell or a file's name says about who was selected for a layoff."""

import re
from enum import Enum

from analytics.records.words import name_words


class LayoffStatus(Enum):
    """The side of a layoff that some people are on, as a disclosure words it."""

    SELECTED = "selected"
    SPARED = "not selected"
    ELIGIBLE = "eligible"  # the selected, beside the ineligible; everyone considered, beside the selected
    INELIGIBLE = "not eligible"
    EVERYONE = "everyone"


OPPOSITE = {
    LayoffStatus.SELECTED: LayoffStatus.SPARED,
    LayoffStatus.SPARED: LayoffStatus.SELECTED,
    LayoffStatus.ELIGIBLE: LayoffStatus.INELIGIBLE,
    LayoffStatus.INELIGIBLE: LayoffStatus.ELIGIBLE,
}
STEMS = {
    LayoffStatus.SELECTED: r"selected|chosen|terminat\w+|termed|laid|layoffs?|rif(f?ed|d)?|affected|impacted"
    r"|separat\w+|eliminated|dismiss\w+|discharged?|released|redundant|displaced",
    LayoffStatus.SPARED: r"retain\w*|retention|remain\w*|kept|stay\w*|continuing|continued|active",
    LayoffStatus.ELIGIBLE: r"eligible|offered",
}
EVENTS = r"\b(rif|layoffs?|terminations?|separations?|dismissals?|retention)\b"
EVERYONE = r"\b(totals?|all|considered|decisional unit|in unit|incumbents|population|pool|head ?count)\b"


def side_of(text: str) -> LayoffStatus | None:
    """The one side that a text names; None if it names none, or both."""
    words = name_words(text)
    if re.fullmatch(r"((no|num|number|ages?) )?not", words):  # as beside “Selected”
        return LayoffStatus.SPARED
    stem = "|".join(STEMS.values())
    words = re.sub(rf"\b(?:un|in|non|not)(?=(?:{stem})\b)", "not ", words)
    # In "selected for retention", the purpose decides; in "layoff: not selected", the event does not.
    words = re.sub(rf"\b(?:selected|chosen) (?:for|to)(?: be| the)? (?=(?:{stem})\b)", "", words)
    sides = _sides_named(re.sub(EVENTS, "", words)) or _sides_named(words)
    sides = sides & {LayoffStatus.SELECTED, LayoffStatus.SPARED} or sides  # "eligible but not selected"
    if sides:
        return sides.pop() if len(sides) == 1 else None
    return LayoffStatus.EVERYONE if re.search(EVERYONE, words) else None


def _sides_named(words: str) -> set[LayoffStatus]:
    sides, negated, last = set(), False, ""
    tokens = words.split()
    for word, following in zip(tokens, [*tokens[1:], ""], strict=False):
        if word in ("not", "non"):
            negated, last = True, ""
        elif side := next((side for side, stems in STEMS.items() if re.fullmatch(stems, word)), None):
            sides.add(OPPOSITE[side] if negated and word != last else side)
            negated, last = negated and following in ("or", "nor", "for"), word  # "not eligible or selected"
    return sides
