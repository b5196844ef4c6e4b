"""The walk from their number to ours, one change at a time, and how far the order of the changes matters."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, combinations
from typing import Any

from analytics import VERSION
from analytics.compare.differences import Difference, Pair
from analytics.compare.measures import Measure, Measurement, measures_of
from analytics.compare.rows import RowDifferences, compare_spells, compare_tables
from analytics.compare.side import Side
from analytics.compare.topics import TOPICS
from analytics.errors import InputError
from analytics.findings.pattern import PATTERN
from analytics.json_values import json_value
from analytics.lazy import cached_property
from analytics.methods.surface.method import SURFACE
from analytics.records.words import listed, mid_sentence

MOST_IN_EVERY_ORDER = 4  # steps; that is 16 fits
# On the scale on which changes add up.
NEGLIGIBLE = {"probability": 0.01, "ratio": 0.02, "gap": 0.002, "people": 0.1, "money": 10}
ORDER_MATTERS = 0.2  # of the largest step
AS_STATED = 0.1  # of what is negligible


@dataclass(frozen=True)
class BridgeStep:
    """One change on the way from their number to ours."""

    topics: tuple[str, ...]  # several where the measure has no value between them
    reading: Measurement  # after it
    change: float  # on the measure's scale

    @property
    def title(self) -> str:
        """The step's name."""
        first, *rest = (TOPICS[topic] for topic in self.topics)
        return listed([first, *map(mid_sentence, rest)])


@dataclass(frozen=True)
class Spread:
    """The least and the most that one step changes the measure, in the orders that were tried."""

    least: float
    most: float
    matters: bool


class Bridge:
    """Each part is worked out when it is first wanted. On the server any of them may raise Unfinished."""

    def __init__(self, theirs: Side, ours: Side, measure: Measure) -> None:
        self.pair, self.measure = Pair(theirs, ours, measure), measure
        self.start, self.end = measure.read(theirs.study), measure.read(ours.study)
        self._readings: dict[frozenset[str], Measurement] = {}

    @property
    def total(self) -> float | None:
        """Ours less theirs, on the measure's scale; None unless both have a value."""
        return self._between(self.start, self.end)

    @cached_property
    def steps(self) -> list[BridgeStep]:
        """The steps in the usual order. Their changes add up to `total`."""
        steps: list[BridgeStep] = []
        before, taken = self.start, 0
        for reached in range(1, len(self.pair.topics) + 1) if self.total is not None else ():
            after = self._after(self.pair.topics[:reached])
            if (change := self._between(before, after)) is not None:
                steps.append(BridgeStep(self.pair.topics[taken:reached], after, change))
                before, taken = after, reached
        return steps

    @property
    def tries_every_order(self) -> bool:
        """Whether `spreads` covers every order, and not only each step taken first, in turn and last."""
        return len(self.steps) <= MOST_IN_EVERY_ORDER

    @cached_property
    def spreads(self) -> list[Spread]:
        """Each step's range of changes over the orders. An order that gives no value is passed over."""
        bar = max([NEGLIGIBLE[self.measure.kind], *(ORDER_MATTERS * abs(step.change) for step in self.steps)])
        spreads = []
        for step in self.steps:
            others = [other for other in self.steps if other is not step]
            sizes = range(len(others) + 1) if self.tries_every_order else (0, len(others))
            changes = [step.change]
            for earlier in chain.from_iterable(combinations(others, size) for size in sizes):
                taken = [topic for other in earlier for topic in other.topics]
                change = self._between(self._after(taken), self._after([*taken, *step.topics]))
                changes += [] if change is None else [change]
            spreads.append(Spread(min(changes), max(changes), max(changes) - min(changes) > bar))
        return spreads

    def differences_of(self, step: BridgeStep) -> list[Difference]:
        """What a step changes."""
        return [one for one in self.pair.differences if one.matters and one.topic in step.topics]

    @cached_property
    def rows(self) -> RowDifferences | None:
        """How the records differ, with all else as ours has it; None if they do not, or cannot be matched."""
        pair, section = self.pair, self.measure.method.section
        if "rows" not in pair.topics:
            return None
        ours = pair.ours.study
        with suppress(InputError):
            if pair.theirs.study.uses_flow(section) and ours.uses_flow(section):
                used = [side.study.compared(section) for side in (pair.theirs, pair.ours)]
                names = (n for one in used for n in (*one.protected, *one.within, *one.adjust_for))
                theirs = pair.mixed([topic for topic in pair.topics if topic != "rows"])
                return ours.engine.compute(compare_spells, theirs.flow, ours.flow, (*dict.fromkeys(names),))
            sources = [(side.study, side.study.reads(section)) for side in (pair.theirs, pair.ours)]
            if len(tables := [study.table(source) for study, source in sources if source]) == 2:
                return ours.engine.compute(compare_tables, *tables)
        return None

    @property
    def stated(self) -> float | None:
        """The number in their stored results, if it is not the one that their data and settings give here."""
        stated, found = self.pair.theirs.stated.get(self.start.stated_as), self.start.value
        if stated is None or found is None or (self.measure.kind == "ratio" and stated <= 0):
            return None
        gap = abs(self.measure.scaled(stated) - self.measure.scaled(found))
        return stated if gap > AS_STATED * NEGLIGIBLE[self.measure.kind] else None

    @property
    def uses_mcmc(self) -> bool:
        """Whether either side asks for an MCMC run, for which the bridge puts the live fit."""
        sides = self.pair.theirs, self.pair.ours
        return self.measure.method is SURFACE and any(s.settings["surface.method"] == "mcmc" for s in sides)

    def summary(self) -> dict[str, Any]:
        """The bridge for the JSON."""

        def told(reading: Measurement) -> dict[str, Any]:
            return {"value": reading.value, "p": reading.p, "notes": reading.notes}

        steps = [
            {"topics": step.topics, "title": step.title, **told(step.reading), "change": step.change}
            | {"least": spread.least, "most": spread.most, "order_matters": spread.matters}
            | {"settings": [one.setting for one in self.differences_of(step)]}
            for step, spread in zip(self.steps, self.spreads, strict=True)
        ]
        return {
            "measure": self.measure.key,
            "name": self.measure.name,
            "scale": "log" if self.measure.kind == "ratio" else "linear",
            "theirs": told(self.start) | {"stated": self.pair.theirs.stated.get(self.start.stated_as)},
            "ours": told(self.end),
            "difference": self.total,
            "steps": steps,
            "every_order": self.tries_every_order,
            "live_in_place_of_mcmc": self.uses_mcmc,
            "rows": self.rows,
        }

    def _after(self, taken: Collection[str]) -> Measurement:
        if not taken:
            return self.start
        if (key := frozenset(taken)) not in self._readings:
            try:
                self._readings[key] = self.measure.read(self.pair.mixed(key))
            except InputError as error:  # the two sides' settings contradict each other
                self._readings[key] = Measurement(None, notes=(str(error),))
        return self._readings[key]

    def _between(self, before: Measurement, after: Measurement) -> float | None:
        if before.value is None or after.value is None:
            return None
        return self.measure.scaled(after.value) - self.measure.scaled(before.value)


def offered_measures(theirs: Side, ours: Side) -> list[Measure]:
    """Every measure that the two can be compared on. It is an error if there is none."""
    if not (measures := measures_of(theirs.study, ours.study)):
        raise InputError(
            "These two have no number in common: neither compares terminations, decisions or pay."
        )
    return measures


def chosen_measures(theirs: Side, ours: Side, key: object = None) -> list[Measure]:
    """The measure with a key, or without one, the usual ones. It is an error if there is none."""
    measures = offered_measures(theirs, ours)
    if key is None:  # the released command's list, whose readers may go by its places
        return [one for one in measures if one.key != PATTERN] or measures
    if not (chosen := [one for one in measures if key == one.key]):
        keys = listed((one.key for one in measures), "or")
        raise InputError("These two have no such number to compare.", f"Choose {keys}.")
    return chosen


def summary_of(bridges: Iterable[Bridge]) -> dict[str, Any]:
    """The JSON of some bridges between the same two sides."""
    first, *_ = bridges = list(bridges)
    sides = {
        name: {"name": side.name, "files": {name: file.digest for name, file in side.study.files.items()}}
        for name, side in (("theirs", first.pair.theirs), ("ours", first.pair.ours))
    }
    content = {"differences": first.pair.differences, "bridges": bridges}
    return json_value({"format": 1, "version": VERSION} | sides | content)
