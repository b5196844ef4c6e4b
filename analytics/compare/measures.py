"""The numbers that two analyses can be compared on: one for each analysis that can give a verdict."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from analytics.case.study import Study
from analytics.claim.parties import Plaintiff
from analytics.engine import Unfinished
from analytics.errors import InputError
from analytics.findings.at_issue import judge_pattern
from analytics.findings.headlines import HEADLINES, headlines
from analytics.findings.hiring import benchmark_of, has_only_hires
from analytics.findings.pattern import PATTERN
from analytics.methods.curves.method import CURVES
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.losses.method import LOSSES
from analytics.methods.losses.settings import Kind
from analytics.methods.method import Method
from analytics.methods.pay.method import PAY
from analytics.methods.selection.method import SELECTION
from analytics.methods.surface.method import SURFACE
from analytics.records.words import folded

UNBOUNDED = "The ratio is zero or infinite."
# Each total of the losses, by its kind: its name, and its key in the JSON.
TOTALS: dict[Kind, tuple[str, str]] = {
    "plaintiffs": ("plaintiffs' loss", "all_plaintiffs"),
    "pay_gap": ("cost of the pay gap", "pay_gap"),
    "shortfall": ("cost of the shortfall", "shortfall"),
}


@dataclass(frozen=True)
class Measurement:
    """A measure under one set of data and settings."""

    value: float | None  # a probability, a ratio, a gap as a share of pay, a number of people, or money
    p: float | None = None  # two-sided
    notes: tuple[str, ...] = ()  # why there is no value, or reasons to doubt it
    stated_as: str = ""  # its key among `stated_numbers`
    is_refused: bool = False  # the data or the settings are at fault


@dataclass(frozen=True, eq=False)
class Measure:
    """A number that both sides can work out, such as the overall odds ratio."""

    key: str  # in links, and for --measure
    name: str  # as it reads after "the"
    method: Method[Any, Any]
    kind: Literal["probability", "ratio", "gap", "people", "money"]
    plaintiff: Plaintiff | None = None
    column: str | None = None  # of the group, where pay has several
    loss: Kind | None = None

    def scaled(self, value: float) -> float:
        """A value on the scale on which changes add up: the natural logarithm of a ratio."""
        return math.log(value) if self.kind == "ratio" else value

    def plaintiff_in(self, study: Study) -> Plaintiff | None:
        """The plaintiff as a study has them; as given, if it has nobody such."""
        return self.plaintiff and (namesake(self.plaintiff, study) or self.plaintiff)

    def read(self, study: Study) -> Measurement:
        """The measure in a study, or why it has none. On the server it may raise Unfinished."""
        try:
            return READERS[self.kind](self, study)
        except InputError as error:
            return Measurement(None, notes=(error.notice,), is_refused=True)


def namesake(wanted: Plaintiff, study: Study) -> Plaintiff | None:
    """A study's entry for the same plaintiff: by id, or else by name, or else by date and age."""
    likeness = [
        (
            bool(one.id) and one.id == wanted.id,
            folded(one.name) == folded(wanted.name),
            (one.date, one.age) == (wanted.date, wanted.age),
        )
        for one in study.plaintiffs
    ]
    best = max(likeness, default=(False, False, False))
    return study.plaintiffs[likeness.index(best)] if any(best) else None


def _surface(measure: Measure, study: Study) -> Measurement:
    point = measure.plaintiff_in(study)
    assert point
    (point,) = study.judged((point,))
    # A run for every step would take hours, and nobody should start one by sending a file.
    result = study.changed({"surface.method": "live"}).result(SURFACE)
    headline = result.headline_of(result.estimate(point.date, point.age))
    notes = (*filter(None, [headline.note]), *result.posterior.warnings)
    return Measurement(headline.probability, None, notes, f"surface {point.date} {point.age}")


def _ratio(measure: Measure, study: Study) -> Measurement:
    (headline,) = headlines(study, measure.method.section)
    if headline.ratio is None:
        return Measurement(None, notes=(headline.note or "It is not defined for these records.",))
    if not math.isfinite(headline.ratio.log):
        return Measurement(None, notes=(UNBOUNDED,))
    return Measurement(headline.ratio.value, headline.p, (), measure.key)


def _pay(measure: Measure, study: Study) -> Measurement:
    groups = study.result(PAY).groups
    for group, headline in zip(groups, headlines(study, PAY.section), strict=True):
        is_wanted = len(groups) == 1 or folded(group.column) == folded(measure.column or group.column)
        if is_wanted and headline.gap is not None:
            return Measurement(headline.gap, headline.p, (), f"pay {group.column}")
    return Measurement(None, notes=("It has no pay gap for that group.",))


def _shortfall(measure: Measure, study: Study) -> Measurement:
    if has_only_hires(study) and (market := benchmark_of(study)):
        return Measurement(market.total.shortfall, market.total.p_two_sided)
    pattern = judge_pattern(study)  # a bridge sets numbers side by side, and needs no verdict
    if pattern is None or pattern.headline.shortfall is None:
        return Measurement(None, notes=((pattern and pattern.note) or "It has no decisions to count.",))
    return Measurement(pattern.headline.shortfall, pattern.p, tuple(filter(None, [pattern.note])), PATTERN)


def _loss(measure: Measure, study: Study) -> Measurement:
    assert measure.loss
    result = study.result(LOSSES)
    if loss := result.losses.get(measure.loss):
        return Measurement(loss.money.total, None, result.warnings, f"losses {measure.loss}")
    why = result.withheld.get(measure.loss)
    return Measurement(None, notes=(why.note if why else "It has no such loss.",))


def _losses_of(study: Study) -> set[Kind]:
    """The totals that a side has asked for, told from its settings alone."""
    settings = study.analysis.of(LOSSES)
    has_one = {
        "plaintiffs": study.plaintiffs,
        "pay_gap": study.analysis.of(PAY).pay,
        "shortfall": study.has_flow,
    }
    return {kind for kind in TOTALS if has_one[kind] and not settings.missing(kind, is_of_a_job=False)}


# By the kind of measure.
READERS = {"probability": _surface, "ratio": _ratio, "gap": _pay, "people": _shortfall, "money": _loss}


def _lists_only_hires(study: Study) -> bool:
    try:
        return has_only_hires(study)
    except (InputError, Unfinished):  # each measure says why, or waits
        return bool(study.analysis.applicants.only_hires)


def measures_of(theirs: Study, ours: Study) -> list[Measure]:
    """The measures that either side works out, with the one that gives our verdict first."""
    primary, has_flow = ours.primary, theirs.has_flow and ours.has_flow
    found = []
    if has_flow and theirs.claim.is_by_age and ours.claim.is_by_age:
        for number, one in enumerate(ours.plaintiffs or theirs.plaintiffs, 1):
            name = f"probability of {ours.claim.words.worse} odds for {one.name}"
            found.append(Measure(f"surface-{number}", name, SURFACE, "probability", one))
    if has_flow or ours.analysis.of(SELECTION).needs == "table":
        found.append(Measure("explanations", "overall odds ratio", EXPLANATIONS, "ratio"))
    found.append(Measure("selection", "Mantel–Haenszel odds ratio", SELECTION, "ratio"))
    if has_flow:
        found.append(Measure("cox", "hazard ratio by Cox regression", CURVES, "ratio"))
    groups = list(ours.analysis.of(PAY).protected)
    found += [
        Measure(f"pay-{number}", f"pay gap by {column}", PAY, "gap", column=column)
        for number, column in enumerate(groups if len(groups) > 1 else (), 1)
    ] or [Measure("pay", "pay gap", PAY, "gap", column=next(iter(groups), None))]
    has_rows = has_flow or ours.analysis.of(SELECTION).needs == "table"
    if has_rows or ours.analysis.of(SELECTION).tables:
        found.append(
            Measure(PATTERN, "whole group's shortfall", EXPLANATIONS if has_rows else SELECTION, "people")
        )

    priced = _losses_of(theirs) | _losses_of(ours)
    found += [
        Measure(f"losses-{kind.replace('_', '-')}", name, LOSSES, "money", loss=kind)
        for kind, (name, _) in TOTALS.items()
        if kind in priced
    ]

    def is_primary(measure: Measure) -> bool:
        return measure.key.partition("-")[0] == primary

    def is_wanted(measure: Measure) -> bool:
        if measure.kind == "ratio" and all(map(_lists_only_hires, (theirs, ours))):
            return False
        is_run = any(side.is_set_up(measure.method.section) for side in (theirs, ours))
        return (
            is_run
            or is_primary(measure)
            or measure.key == PATTERN
            or (has_flow and measure.method is EXPLANATIONS)
        )

    return sorted(filter(is_wanted, found), key=lambda measure: not is_primary(measure))


def stated_numbers(results: Mapping[str, Any]) -> dict[str, float]:
    """The measures in someone's stored results, by `Measurement.stated_as`, less any that are malformed."""

    def of(section: str) -> Iterator[tuple[str, float]]:
        part = results[section]
        if section == SURFACE.section:
            for one in part["plaintiffs"]:
                yield f"surface {one['date']} {one['age']}", one["probability"]
        elif section == EXPLANATIONS.section:
            yield "explanations", part["steps"][-1]["odds_ratio"]
        elif section == SELECTION.section:
            yield "selection", part["mantel_haenszel"]["odds_ratio"]
        elif section == "findings":
            yield PATTERN, part[PATTERN]["shortfall"]
        elif section == LOSSES.section:
            yield from (
                (f"losses {kind}", part[key]["total"]) for kind, (_, key) in TOTALS.items() if part[key]
            )
        elif section == CURVES.section:
            yield "cox", math.exp(part["cox"]["coefficient"])
        else:
            gaps = (part.get("pooled") or {}).get("gaps") or part["direct"]["gaps"]
            yield from ((f"pay {name}", gap["percent"] / 100) for name, gap in gaps.items())

    stated: dict[str, float] = {}
    for section in (*HEADLINES, "findings", LOSSES.section):
        with suppress(LookupError, TypeError, AttributeError, OverflowError):
            stated |= {
                key: float(value)
                for key, value in of(section)
                if isinstance(value, int | float) and math.isfinite(value)
            }
    return stated
