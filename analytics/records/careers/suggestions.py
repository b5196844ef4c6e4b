"""The class that an exit reason's words suggest. The choice itself is a legal judgement, and the user's."""

import re

from analytics.records.words import NO_VALUE, STILL_EMPLOYED, folded, name_words

YES, NO = (
    frozenset(("1", "1.0", "y", "yes", "true", "t", "x")),
    frozenset(("0", "0.0", "n", "no", "false", "f")),
)
INVOLUNTARY = re.compile(
    r"\b(invol(untary|untarily)?|lay ?offs?|laid ?off|rif|reduction in (work ?)?force"
    r"|(work ?force|staff) reduction"
    r"|redundan\w+|(position|job|role) (eliminat|abolish)\w+|elimination of (position|job|role)|dismiss\w+"
    r"|discharged?|fired|misconduct|performance|for cause|restructur\w+|reorgani[sz]ation|downsiz\w+"
    r"|(plant|site|store|office|facility) clos\w+|lack of work|attendance|policy violation|insubordination"
    r"|violation of (company )?policy|failed probation|theft|(unacceptable|improper)( \w+)? conduct)\b"
)
OTHER = re.compile(
    r"\b(vol(untary|untarily)?|resign\w*|quit|retire\w*|deceased|death|died|(another|other|new|better) "
    r"(job|position|employment|opportunity)|career change|return(ed)? to school|personal reasons?"
    r"|more money|moved away)\b"
)
# Courts have classed each of these both ways.
CONTESTED = re.compile(
    r"\b(mutual\w*|lieu|constructive|forced|early|mandatory|compulsory|abandon\w*|buy ?out|incentive|package"
    r"|severance|requested|asked|non|not|no|disab\w+)\b"
)
# The end of one job that is not the end of the employment.
MOVE = re.compile(
    r"transfer|\bxfe?r\b|promot|demot|reassign|reclass|(job|position|title|data) change|lateral"
)
LEAVE = re.compile(r"\b(leave|loa|sabbatical|furlough)\b")
FLAG_NAMES = {
    True: r"\b(invol(untary)?|fired|laid ?off|lay ?off|rif|dismissed)\b",
    False: r"\bvol(untary)?\b",
}


def is_no_reason(text: str) -> bool:
    """Whether a cell gives no reason: it is blank, marked as missing, or says still employed."""
    key = folded(text)
    return key in NO_VALUE or key in STILL_EMPLOYED


def suggest(text: str) -> bool | None:
    """The class that a reason's words suggest.

    True is involuntary, False another exit, and None where the words do not decide it.
    """
    words = name_words(folded(text))
    words = "personal reasons" if words == "personal" else words  # “personal conduct” is another matter
    is_involuntary, is_other = bool(INVOLUNTARY.search(words)), bool(OTHER.search(words))
    return None if is_involuntary == is_other or CONTESTED.search(words) else is_involuntary


def suggest_for_column(name: str, meanings: dict[str, str]) -> dict[str, bool | None]:
    """Suggestions for one column's codes, each with its label or else itself as its meaning."""
    found = {code: suggest(meaning) for code, meaning in meanings.items()}
    keys = {code: folded(meaning) for code, meaning in meanings.items()}
    flagged = [side for side, pattern in FLAG_NAMES.items() if re.search(pattern, name_words(name))]
    if len(flagged) == 1 and set(keys.values()) <= YES | NO:
        return {code: (key in YES) == flagged[0] for code, key in keys.items()}
    if set(keys.values()) == {"involuntary", "other"}:
        return {code: key == "involuntary" for code, key in keys.items()}
    return found
