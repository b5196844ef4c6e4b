"""Keeps the employees of one unit, for as long as they are in it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from analytics.arrays import Mask
from analytics.errors import InputError
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.row_dates import day_of
from analytics.records.careers.settings import FlowSettings
from analytics.records.flow import DatedValues, Window
from analytics.records.table import Table, column_name
from analytics.records.words import folded, quoted


def in_unit(
    spells: pd.DataFrame,
    table: Table,
    dated: Mapping[str, DatedValues],
    window: Window,
    settings: FlowSettings,
    keeper: LedgerKeeper,
) -> pd.DataFrame:
    """The stays in the chosen unit, each with its `start`; every spell whole if none is chosen.

    `spells` are numbered as in `dated` by their `spell`. A stay that ends in a transfer `is_cut`.
    A transfer after a termination was `decided` is ignored, or the unit that chose the person would lose it.
    """
    if bool(settings.filter_column) != bool(settings.filter_values):
        raise InputError("To count one unit only, set both `filter_column` and `filter_values`.")
    spells = spells.assign(start=spells["hire"], is_cut=False)
    if not settings.filter_column:
        return spells
    name = column_name(dict.fromkeys([*table.frame, *dated]), settings.filter_column)
    if name not in dated:
        codes, texts = pd.factorize(table.frame[name])
        return keeper.drop(
            spells, ~_is_wanted(texts, table, name, settings)[codes[spells["row"]]], Cause.FILTERED
        )
    first = np.maximum(spells["hire"], day_of(window.start)).to_numpy()
    last = np.minimum(spells["exit"], day_of(window.end)).to_numpy()
    last = np.fmin(last, np.maximum(spells["decided"].to_numpy(), first)).astype(np.int64)
    values = dated[name].within(spells["spell"].to_numpy(), first, last)
    is_in = _is_wanted(values.texts, table, name, settings)[values.codes]
    turns = np.append(True, (np.diff(values.spell) != 0) | (is_in[1:] != is_in[:-1]))[: len(is_in)]
    at, day, is_in = values.spell[turns], values.day[turns], is_in[turns]
    is_cut = np.append(at[1:] == at[:-1], False)[: len(at)]
    stays = spells.iloc[at].assign(start=np.maximum(day, first[at]), is_cut=is_cut)
    stays["exit"] = np.where(is_cut, np.roll(day, -1) - 1, stays["exit"])
    stays["has_left"] &= ~is_cut
    return keeper.drop(stays, ~is_in, Cause.FILTERED)


def _is_wanted(texts: pd.Index, table: Table, name: str, settings: FlowSettings) -> Mask:
    labels = table.value_labels.get(name, {})
    spellings = [{folded(text), folded(labels.get(text, text))} for text in texts.tolist()]
    present, wanted = set().union(*spellings), set(map(folded, settings.filter_values))
    if absent := [value for value in settings.filter_values if folded(value) not in present]:
        raise InputError(
            f"No row has {quoted(absent)} in column “{name}”.",
            f"Choose `filter_values` from {quoted(sorted(texts), 30)}.",
        )
    return np.array([not wanted.isdisjoint(spelling) for spelling in spellings])
