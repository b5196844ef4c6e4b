"""Lists the actions of a job history and classes each, never silently."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask
from analytics.errors import InputError
from analytics.notices import Notice, Remedy
from analytics.records.careers.reasons import reason_key
from analytics.records.careers.settings import ActionClass, FlowSettings
from analytics.records.table import Table
from analytics.records.words import folded, name_words, quoted

NO_ACTION = "(blank)"
MAX_ACTIONS = 2_000
UNDOING = re.compile(r"\b(rescin\w+|resciss\w+|revers\w+|cancel\w*|void\w*|retract\w*|undo|in error)\b")
REHIRING = re.compile(r"^(reh|rec)$|\bre ?(hire|employ|entry|appoint|instate)|recall")
# The first that fits decides. The codes of three letters are PeopleSoft's.
WORDINGS: tuple[tuple[ActionClass, str], ...] = (
    (
        "change",
        r"^(pay|pro|dem|xfr|dta|pos|jrc|jed|loa|pla|rfl|sus|std|ltd|sto|lto|rfd|fsc|bon|prb|prc|swb|rwb|asg|asc)$"
        r"|transfer|promot|demot|\bleave\b|merit|salary|increase|raise|bonus|compensation|\bchange|\bchg|reorg"
        r"|reassign|reclass|\breview|apprais|rating|suspen|furlough|correction|update|lateral|notice|eligib"
        r"|\bplan\b|probation|adjust|disability",
    ),
    (
        "start",
        r"^(hir|adl|add|new|active|start|entry)$|hire|hiring|\bjoin|appoint|onboard|" + REHIRING.pattern,
    ),
    (
        "exit",
        r"^(ter|trm|twp|twb|ret|rwp|lof|dea|sep|rif|left|exit|end|inactive|withdrawn)$"
        r"|(?<!long )(?<!short )\bterm(ed|inat\w+)?\b"
        r"|separat"
        r"|resign|retire|lay ?off|laid off|dismiss|discharg|fired|\bquit|death|deceased|leav(ing|er)|redundan"
        r"|removal|end (of )?employ|reduction in force",
    ),
)
NEARLY_ALL = 0.9
CLASSES: dict[ActionClass, str] = {"start": "Start", "exit": "Exit", "change": "Change", "undo": "Undoing"}


@dataclass(frozen=True)
class Action:
    """One kind of action in a job history, and whether it starts or ends the employment."""

    text: str  # the commonest spelling
    label: str  # what the file says a code means
    rows: int
    suggested: ActionClass | None  # None where neither the words nor the history decide it
    counts_as: ActionClass | None
    is_confirmed: bool  # classed by the settings, not by the suggestion

    @property
    def name(self) -> str:
        """The action's text, with its label if it has one."""
        return f"{self.text} = {self.label}" if self.label else self.text

    def summary(self) -> dict[str, object]:
        """The action, its rows, its class and what classed it, for the JSON."""
        classed_by = "settings" if self.is_confirmed else "suggestion" if self.suggested else None
        return {"action": self.text, "rows": self.rows, "class": self.counts_as, "classed_by": classed_by}


def suggest_action(text: str) -> ActionClass | None:
    """The class that an action's words suggest; None where they suggest none."""
    words = name_words(folded(text))
    found = [name for name, pattern in WORDINGS if re.search(pattern, words)]
    if UNDOING.search(words):
        return "undo" if found in ([], ["exit"]) else "change" if found == ["change"] else None
    if re.search(r"\b(additional|second|concurrent)\b", words):  # one of two jobs begins or ends
        return "change"
    if found[:1] == ["change"] and len(found) > 1:  # “Terminated on leave”, or “Change of hire date”
        return None
    return found[0] if found else None


def list_actions(
    table: Table, name: str, is_first: Mask, is_last: Mask, settings: FlowSettings
) -> tuple[tuple[Action, ...], Integers]:
    """The distinct actions, commonest first, and each row's.

    The masks mark each employee's first and last row. An unknown action is a mere change, unless it
    nearly always opens or closes a history.
    """
    codes, spellings = pd.factorize(table.column(name))
    if len(spellings) > MAX_ACTIONS:
        raise InputError(
            f"Column “{name}” has too many values to class as actions.", "Check `action_column`."
        )
    order = np.argsort(-np.bincount(codes), kind="stable")
    texts: dict[str, str] = {}
    numbers = np.zeros(len(order), np.int64)
    for at in order:
        texts.setdefault(key := reason_key(spellings[at]), spellings[at] or NO_ACTION)
        numbers[at] = list(texts).index(key)
    codes = numbers[codes]
    rows, first, last = (
        np.bincount(codes, weights) for weights in (None, is_first & ~is_last, is_last & ~is_first)
    )
    chosen = {reason_key(text): side for text, side in settings.actions.items()}
    labels, found = table.value_labels.get(name, {}), []
    for at, text in enumerate(texts.values()):
        label = labels.get(text, "")
        suggested = suggest_action(label or text)
        is_plain = not any(re.search(pattern, name_words(label or text)) for _, pattern in WORDINGS[1:])
        if not suggested and is_plain and max(first[at], last[at]) < NEARLY_ALL * rows[at]:
            suggested = "change"
        side = chosen.get(reason_key(text)) or chosen.get(reason_key(label or text))
        found.append(Action(text, label, int(rows[at]), suggested, side or suggested, bool(side)))
    return tuple(found), codes


def check_actions(actions: tuple[Action, ...], column: str) -> list[Notice]:
    """The warning about classes that nobody chose. An action without a class is an error."""
    if unknown := [one.name for one in actions if not one.counts_as]:
        raise InputError(
            f"Whether these actions start or end employment needs your decision: {quoted(unknown, 30)} "
            f"(column “{column}”).",
            "Class each in `actions` as “start”, “exit”, “change” or “undo”.",
        )
    sides = [
        f"{title}: {quoted(names, 30)}."
        for side, title in CLASSES.items()
        if (names := [one.name for one in actions if one.counts_as == side and not one.is_confirmed])
    ]
    if not sides:
        return []
    fact = f"Actions were classed by their wording. {' '.join(sides)}"
    changes = {"flow.actions": {one.text: one.counts_as for one in actions}}
    return [Notice("actions-guessed", fact, Remedy("Set `actions` to confirm or change this.", changes))]
