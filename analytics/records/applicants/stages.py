"""How far each row's application got, and whether its applicant withdrew."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask
from analytics.errors import InputError
from analytics.notices import Notice
from analytics.records.applicants import guessing
from analytics.records.applicants.settings import ApplicantSettings, Values
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.table import Table
from analytics.records.words import BLANK, folded, listed, quoted

APPLICATION, OFFER = "Application", "Offer"
NO_STAGE = -1


@dataclass(frozen=True, eq=False)
class Progress:
    """The stages, and for each row the furthest that it reached."""

    stages: tuple[str, ...]  # only the last, where every row is a hire
    reached: Integers  # a place in `stages`, or NO_STAGE
    withdrew: Mask


def value_counts(table: Table, name: str) -> pd.Series:
    """The rows of each value of a column, commonest first. Spellings of a value go by the commonest."""
    counts = table.column(name).value_counts() if name else pd.Series(dtype=np.int64)
    label = {_key(text): text for text in reversed(counts.index.tolist())}
    counts = counts.groupby([label[_key(text)] for text in counts.index], sort=False).sum()
    return counts[np.array([_key(text) not in BLANK for text in counts.index], bool)]


def _key(text: str) -> str:
    return folded(text).removesuffix(".0")


def with_guesses(
    table: Table, settings: ApplicantSettings, has_hires: bool
) -> tuple[ApplicantSettings, list[Notice]]:
    """The settings with the stages and the classes of the dispositions spelled out, and what was guessed."""
    if settings.only_hires:
        return settings, []
    guessed: dict[str, object] = {}
    told = []
    if settings.stage_column and settings.stages is None:
        stages, others = guessing.guess_stages(value_counts(table, settings.stage_column))
        guessed |= {"stages": stages, "same_stage": others | settings.same_stage}
        told.append(f"the stages are {quoted(stages)}, in that order")
    column = settings.column("disposition") or settings.column("stage")
    values = value_counts(table, column).index.tolist()
    if settings.withdrawn is None:
        withdrawn = list(filter(guessing.suggests_withdrawal, values))
        guessed["withdrawn"] = {column: withdrawn} if withdrawn else {}
        told += [f"{quoted(withdrawn)} means that the applicant withdrew"] if withdrawn else []
    if settings.chosen is None:
        is_told = settings.stage_column or settings.stage_columns or has_hires
        chosen = [] if is_told else [text for text in values if guessing.suggests_offer(text, column)]
        guessed["chosen"] = {column: chosen} if chosen else {}
        told += [f"{quoted(chosen)} in “{column}” means an offer"] if chosen else []
    notices = [Notice("log-guessed", f"Guessed from the wording: {'; '.join(told)}.")] if told else []
    return settings.replace(**guessed), notices


def progress_of(table: Table, settings: ApplicantSettings, has_hires: bool, keeper: LedgerKeeper) -> Progress:
    """Each row's progress by the log's own columns, under settings that leave nothing to guess."""
    if settings.only_hires:
        return Progress((OFFER,), np.zeros(len(table.frame), np.int64), np.zeros(len(table.frame), bool))
    withdrew = _meeting(table, settings.withdrawn or {}, "applicants.withdrawn")
    chosen = _meeting(table, settings.chosen or {}, "applicants.chosen")
    if settings.stage_column:
        stages, reached = settings.stages or (), _by_stage_column(table, settings, keeper)
    elif settings.stage_columns:
        stages = (APPLICATION, *(re.sub(r"(?i)[ _]date$", "", name) for name in settings.stage_columns))
        reached = _by_stage_columns(table, settings.stage_columns, keeper)
    elif settings.chosen or has_hires:
        stages, reached = (APPLICATION, OFFER), np.zeros(len(chosen), np.int64)
    else:
        return Progress((OFFER,), np.zeros(len(chosen), np.int64), withdrew)
    reached = np.where(chosen, len(stages) - 1, reached)
    if column := settings.disposition_column:
        says_offer = _where(table, column, lambda text: guessing.suggests_offer(text, column))
        if not (settings.row_per_step or settings.chosen or has_hires):
            keeper.note_rows(np.flatnonzero(says_offer & (reached < len(stages) - 1)), Cause.OFFER_TOO_EARLY)
    return Progress(stages, reached, withdrew)


def _by_stage_columns(table: Table, names: tuple[str, ...], keeper: LedgerKeeper) -> Integers:
    reached = np.zeros(len(table.frame), np.int64)
    for place, name in enumerate(names, 1):
        yes, unclear = guessing.says_yes(table.column(name))
        reached[yes.to_numpy()] = place
        if place < len(names):  # whoever failed an interview had one
            reached[_where(table, name, lambda text: folded(text) in guessing.FAILED)] = place
        keeper.note_rows(np.flatnonzero(unclear), Cause.UNCLEAR_STAGE)
    is_offer = reached == len(names)
    is_hired = guessing.hired(table, is_offer)
    keeper.note_rows(np.flatnonzero(is_hired & ~is_offer), Cause.HIRED_WITHOUT_OFFER)
    return np.where(is_hired, len(names), reached)


def _by_stage_column(table: Table, settings: ApplicantSettings, keeper: LedgerKeeper) -> Integers:
    column, stages = table.column(settings.column("stage")), settings.stages or ()
    if len(stages) < 2:
        raise InputError(
            f"“{column.name}” needs at least two stages, in order. Its values are {quoted(column.unique())}.",
            "Set `applicants.stages`, or choose another `applicants.stage_column`.",
        )
    places = {_key(stage): place for place, stage in enumerate(stages)}
    if strays := [stage for stage in settings.same_stage.values() if _key(stage) not in places]:
        raise InputError(f"`applicants.same_stage` names {quoted(strays)}, which is not among the stages.")
    places = {_key(text): places[_key(stage)] for text, stage in settings.same_stage.items()} | places
    codes, texts = pd.factorize(column)
    reached = np.array([places.get(_key(text), NO_STAGE) for text in texts], np.int64)[codes]
    if unlisted := [text for text in texts if _key(text) not in places and _key(text) not in BLANK]:
        raise InputError(
            f"“{column.name}” has {quoted(unlisted)} on {table.where(column.isin(unlisted).to_numpy())}, "
            f"which is on no list of stages. The stages are {quoted(stages, most=len(stages))}.",
            "Add it to `applicants.stages`, or count it as one of them in `applicants.same_stage`.",
        )
    if not settings.row_per_step:
        endings = {_key(text) for text in settings.same_stage if guessing.says_it_ended(text)}
        is_ending = _where(table, str(column.name), lambda text: _key(text) in endings)
        keeper.note_rows(np.flatnonzero(is_ending), Cause.STAGE_UNTOLD)
    return reached


def _where(table: Table, name: str, holds: Callable[[str], bool]) -> Mask:
    codes, texts = pd.factorize(table.column(name))
    return np.array([holds(text) for text in texts], bool)[codes]


def _meeting(table: Table, rule: Values, setting: str) -> Mask:
    """The rows that have one of the rule's values in each of its columns; none where there is no rule."""
    meets = np.full(len(table.frame), bool(rule))
    for name, values in rule.items():
        keys = set(map(_key, values))
        has_value = _where(table, name, lambda text: _key(text) in keys)  # noqa: B023  It is called at once.
        if values and not has_value.any():
            raise InputError(
                f"No row has {listed((f'“{value}”' for value in values), 'or')} in “{name}”. "
                f"Its values are {quoted(value_counts(table, name).index, most=30)}.",
                f"Change `{setting}`.",
            )
        meets &= has_value
    return meets
