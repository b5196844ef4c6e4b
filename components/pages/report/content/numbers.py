"""The numbers that the expert's text can cite, and which of those it cites have moved."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from analytics.case.report import ReportSettings
from analytics.case.study import Study
from analytics.claim.outcome import TERMINATION
from analytics.errors import InputError
from analytics.findings.at_issue import judge_background
from analytics.findings.headlines import headlines
from analytics.findings.hiring import benchmark_of, stages_of
from analytics.findings.judgement import Lean
from analytics.methods.bands.method import BANDS
from analytics.methods.chance.method import CHANCE
from analytics.methods.curves.method import CURVES
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.losses.method import LOSSES
from analytics.methods.losses.pricing import Money
from analytics.methods.pay.method import PAY
from analytics.methods.selection.method import SELECTION
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.stats.ratio import Ratio
from cache.engine import NotReady
from components.pages.chance.words import how_often
from components.pages.losses import words as of_losses
from components.pages.report.content.material import Material
from components.ui import wording

Found = Iterator[tuple[str, str]]  # a key, as a citation gives it, and the number as it is printed
VERDICTS = {
    Lean.WORSE: "a statistically significant disadvantage",
    Lean.BETTER: "a statistically significant advantage",
    Lean.UNCLEAR: "no statistically significant difference",
}


@dataclass(eq=False)
class Numbers:
    """The citable numbers as they are printed, by key."""

    values: dict[str, str] = field(default_factory=dict)
    offered: list[str] = field(default_factory=list)  # the other keys only keep older citations working
    is_pending: bool = False  # some are still being worked out


@dataclass(frozen=True)
class Moved:
    """A cited number that no longer reads as the expert last saw it."""

    key: str
    places: Sequence[str]
    was: str | None  # None where nobody has seen a value yet
    now: str | None  # None where these settings give none


def numbers_in(material: Material) -> Numbers:
    """The numbers of every claim, each under its name. The default claim's also go without it."""
    numbers = Numbers()
    for claim in material.each_claim:
        own = numbers_of(claim.study)
        numbers.is_pending |= own.is_pending
        numbers.offered += [claim.prefix + key for key in own.offered]
        known = own.values | {_as_released(key): text for key, text in own.values.items()}
        numbers.values |= {claim.prefix + key: text for key, text in known.items()}
        if claim.claim == material.report.claim_meant():
            numbers.values |= known
    for key in material.report.citations("number"):  # earlier versions put the date of an age in the key
        if text := numbers.values.get(_undated(key)):
            numbers.values.setdefault(key, text)
    return numbers


def _undated(key: str) -> str:
    """A key without the date of a group's age, so that a new date moves its number and does not lose it."""
    return re.sub(r"\bAge on \d+ \w+ \d{4}:", "Age:", key)


def _as_released(key: str) -> str:
    """Reports of earlier versions cite a finding as a verdict."""
    return re.sub(r"\bfinding(?=('s p-value)?$)", "verdict", key)


def numbers_of(study: Study) -> Numbers:
    """Every number that the study has ready. One that is undefined is left out."""
    numbers = Numbers()
    for section, find in SOURCES:
        try:
            if study.is_set_up(section) and (section == "findings" or study.scope(section).applies):
                for key, text in find(study):
                    if wording.UNDEFINED not in text:
                        tidy = re.sub(r"[{}\s]+", " ", key)[:200].strip()
                        if tidy not in numbers.values and (find in OF_PAY or not study.is_about_pay):
                            numbers.offered.append(tidy)
                        numbers.values[tidy] = str(text)
        except NotReady as pending:
            numbers.is_pending |= pending.job.is_active
        except InputError:  # the method's own page says why
            pass
    return numbers


def moved(report: ReportSettings, numbers: Numbers) -> list[Moved]:
    """Each cited number that does not read as the expert last saw it, leaving out those still to come."""
    return [
        Moved(key, places, was, now)
        for key, places in report.citations("number").items()
        for was, now in [(report.cited.get(key), numbers.values.get(key))]
        if (now != was if now else not numbers.is_pending)
    ]


def _names(study: Study) -> list[str]:
    """Citations go by name, so that removing one plaintiff never points them at another."""
    counts = Counter(one.name for one in study.plaintiffs)
    return [
        one.name if counts[one.name] == 1 else f"{one.name} ({one.age}, {one.date})"
        for one in study.plaintiffs
    ]


def _pay_groups(study: Study) -> list[str]:
    return [_undated(group.label) for group in study.result(PAY).groups]


def _ratio(key: str, ratio: Ratio | None) -> Found:
    if ratio:
        yield key, wording.ratio(ratio)
        yield f"{key}, interval", wording.interval(ratio)


def _records(study: Study) -> Found:
    flow, outcome = study.flow, study.claim.words
    yield outcome.people, wording.count(flow.totals["employees"])
    if outcome is TERMINATION:
        yield outcome.nouns, wording.count(flow.totals["involuntary"])
    if flow.is_dated:
        yield "first day", wording.day(flow.window.start)
        yield "last day", wording.day(flow.window.end)


def _hiring(study: Study) -> Found:
    if found := benchmark_of(study):
        yield "labour market, availability", wording.percent(found.total.availability)
        yield "labour market, expected", wording.number(found.total.expected, 1)
        yield "labour market, two-sided p-value", wording.p_equals(found.total.p_two_sided)
    stages = stages_of(study)
    for row in stages.rows if stages else ():
        if row.headline.p is not None:
            yield f"{row.name}, shortfall", wording.number(row.headline.shortfall, 1)
            yield f"{row.name}, two-sided p-value", wording.p_equals(row.headline.p)


def _verdicts(study: Study) -> Found:
    findings = study.findings
    is_pay = findings.primary == "pay"
    for given in (verdict.given for verdict in findings.verdicts):
        if given.lean:
            names = _pay_groups(study) if is_pay else _names(study)
            whose = "" if given.place is None else f"{names[given.place]}, "
            yield f"{whose}finding", VERDICTS[given.lean]
            yield f"{whose}finding's p-value", wording.p_equals(given.p)


def _pattern(study: Study) -> Found:
    for name, found in (("whole group", study.pattern), ("background", judge_background(study))):
        if not (found and (one := found.headline).expected is not None):
            continue
        yield f"{name}, chosen", wording.number(one.observed, 0)
        yield f"{name}, expected", wording.number(one.expected, 1)
        yield f"{name}, shortfall", wording.number(one.shortfall, 1)
        yield f"{name}, standard deviations", wording.number(one.standard_deviations)
        yield from _ratio(f"{name}, odds ratio", one.ratio)
        if found.lean:
            yield f"{name}, finding", VERDICTS[found.lean]
            yield f"{name}, p-value", wording.p_equals(found.p)


def _explanations(study: Study) -> Found:
    (headline,) = headlines(study, EXPLANATIONS.section)
    yield f"protected {study.claim.words.people} chosen", wording.number(headline.observed, 0)
    if headline.ratio:
        yield "expected at equal odds", wording.number(headline.expected, 1)
        yield from _ratio("overall odds ratio", headline.ratio)
        yield "overall odds ratio, p-value", wording.p_equals(headline.p)
    yield from _ratio("unadjusted odds ratio", study.result(EXPLANATIONS).stepwise.steps[0].estimate.ratio)


def _surface(study: Study) -> Found:
    for name, one in zip(_names(study), headlines(study, SURFACE.section), strict=True):
        yield f"{name}, probability", wording.probability(one.probability)
        yield from _ratio(f"{name}, odds ratio", one.ratio)


def _chance(study: Study) -> Found:
    for name, one in zip(_names(study), study.result(CHANCE).plaintiffs, strict=True):
        if one.share is not None:
            yield f"{name}, how often by chance", how_often(one)


def _priors(study: Study) -> Found:
    reaches = study.result(SENSITIVITY).robustness if study.plaintiffs else ()
    for name, one in zip(_names(study), reaches, strict=True):
        if one:
            yield f"{name}, widest range over priors", one.range_in_words


def _bands(study: Study) -> Found:
    for name, one in zip(_names(study), study.result(BANDS).plaintiffs, strict=True):
        yield f"{name}, probability by bands", wording.probability(one.odds.probability if one.odds else None)


def _cox(study: Study) -> Found:
    (headline,) = headlines(study, CURVES.section)
    yield from _ratio("Cox hazard ratio", headline.ratio)
    yield "Cox hazard ratio, p-value", wording.p_equals(headline.p)


def _selection(study: Study) -> Found:
    result, (headline,) = study.result(SELECTION), headlines(study, SELECTION.section)
    yield from _ratio("Mantel-Haenszel odds ratio", headline.ratio)
    if not result.why_fixed(result.settings.level):
        yield "stratified test, two-sided p-value", wording.p_equals(headline.p)


def _pay(study: Study) -> Found:
    for group, headline in zip(_pay_groups(study), headlines(study, PAY.section), strict=True):
        yield f"pay gap, {group}", wording.percent(headline.gap, signed=True)
        yield f"pay gap, {group}, p-value", wording.p_equals(headline.p)


def _money(key: str, money: Money) -> Found:
    for part, value in money.summary().items():
        yield f"{key}, {part.replace('_', ' ')}", of_losses.money(value)


def _losses(study: Study) -> Found:
    result = study.result(LOSSES)
    for place, name in enumerate(_names(study)):
        if money := result.of_plaintiff(place):
            yield from _money(f"{name}, loss", money)
    for kind, loss in result.losses.items():
        key = f"loss from the {of_losses.TITLES[kind].lower()}" if loss.members else "all plaintiffs' loss"
        yield from _money(key, loss.money)
        yield f"{key}, range", of_losses.range_of(loss)
    totals = [loss.money.total for loss in result.losses.values() if loss.members]
    yield "the class's loss, total", of_losses.money(totals[0] if len(totals) == 1 else result.class_total)


SOURCES: tuple[tuple[str, Callable[[Study], Found]], ...] = (
    ("findings", _pattern),
    ("findings", _verdicts),
    (SURFACE.section, _surface),
    (CHANCE.section, _chance),
    (SENSITIVITY.section, _priors),
    (EXPLANATIONS.section, _explanations),
    ("flow", _records),
    ("applicants", _records),
    ("applicants", _hiring),
    (BANDS.section, _bands),
    (CURVES.section, _cox),
    (SELECTION.section, _selection),
    (PAY.section, _pay),
    (LOSSES.section, _losses),
)
OF_PAY = (_verdicts, _records, _pay, _losses)  # the rest are about decisions, even in a claim about pay
