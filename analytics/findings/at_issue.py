"""The decisions at issue in a study, whatever its records, and the judgement on them as a whole."""

import math
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from typing import Any, Protocol

from analytics.claim.ages_in_tables import as_rules
from analytics.claim.comparison import Comparison
from analytics.claim.outcome import TERMINATION
from analytics.claim.parties import Round
from analytics.claim.rows import RowChoice
from analytics.decisions.decisions import Adapter
from analytics.decisions.plain_list import ListSettings, PlainList
from analytics.decisions.pools import Pools
from analytics.errors import InputError, Lacking
from analytics.findings.breakdown import (
    TOTAL,
    Breakdown,
    ResultRow,
    break_down,
    count_rounds,
    ways_to_break_down,
    whole_pool,
)
from analytics.findings.each_group import EachGroup, each_group
from analytics.findings.hiring import HiringStudy, benchmark_of, has_only_hires, year_by_year
from analytics.findings.pattern import BACKGROUND, PATTERN, Pattern, pattern_of
from analytics.findings.settings import FindingsSettings, Primary
from analytics.methods.explanations.method import EXPLANATIONS, list_of_decisions
from analytics.methods.headline import Headline
from analytics.methods.method import Inputs
from analytics.methods.selection.method import SELECTION, timeline_of
from analytics.methods.selection.typed import TypedCounts
from analytics.records.flow import Flow
from analytics.stats.ratio import Ratio


class ClaimedStudy(Inputs, HiringStudy, Protocol):
    """What a finding may ask of its study, beyond what a method may."""

    @property
    def claim(self) -> Comparison:
        """The case's comparison."""

    @property
    def has_flow(self) -> bool:
        """Whether the analysis names a file of flow data."""

    @property
    def timeline_with_closures(self) -> Flow:
        """The timeline with no closure set apart."""

    @property
    def rounds(self) -> tuple[Round, ...]:
        """The rounds of terminations, as they were entered."""

    @property
    def bar(self) -> FindingsSettings:
        """The case's significance level."""

    @property
    def primary(self) -> Primary:
        """The analysis that gives the verdict."""

    def answers_claim(self, section: str) -> bool:
        """Whether a section is set up, and makes the case's comparison."""


def decisions_at_issue(study: ClaimedStudy) -> Adapter | None:
    """The case's records under its comparison; None if it has no decisions, as in a case about pay."""
    if has_only_hires(study):
        return None
    reading = study.settings(SELECTION)
    follows_selection = study.primary == "selection" and study.answers_claim(SELECTION.section)
    is_listed = follows_selection or not study.has_flow
    if is_listed and reading.kind == "typed":
        return TypedCounts.of(reading, study.compared(SELECTION.section))
    if follows_selection and reading.needs == "table":
        return _as_selection_compares(study)
    if not study.uses_flow(EXPLANATIONS.section) and (is_listed or study.answers_claim(EXPLANATIONS.section)):
        return study.result(EXPLANATIONS).adapter
    choice = reading.only(RowChoice) if follows_selection else RowChoice()
    try:
        return Pools(study.timeline, study.claim, choice)
    except Lacking:
        return None


def _as_selection_compares(study: ClaimedStudy) -> PlainList:
    """Selection compares a disclosure within its job titles, and does without units that a list lacks."""
    table, reading = list_of_decisions(study)
    within = study.result(SELECTION).comparison.within
    comparison = study.compared(SELECTION.section).model_copy(update={"within": within})
    return PlainList(table, as_rules(comparison, table), reading.only(ListSettings))


def selection_with_explanations(study: ClaimedStudy) -> Headline | None:
    """Selection's records by the model of Explanations; None if its comparison has no explanations."""
    reading, comparison = study.settings(SELECTION), study.compared(SELECTION.section)
    if not comparison.has_covariates or has_only_hires(study):
        return None
    try:
        if reading.needs == "flow":
            adapter: Adapter = Pools(timeline_of(study), comparison, reading.only(RowChoice))
        else:
            adapter = _as_selection_compares(study)
        return study.engine.compute(pattern_of, adapter, reading.level)
    except InputError as error:
        return Headline(allowed_for=comparison.likeness_in_brief, note=error.notice)


def pattern_ratio_of_selection(study: ClaimedStudy) -> Ratio | None:
    """The pattern's odds ratio, if Selection tests the very same strata; otherwise None."""
    result = study.result(SELECTION)
    if not (study.answers_claim(SELECTION.section) and (pattern := judge_pattern(study))):
        return None
    found, own = pattern.headline, result.mantel_haenszel
    if found.ratio is None or found.shortfall is None or found.ratio.level != result.settings.level:
        return None
    # Selection's counts leave out the strata with nobody to compare, which add nothing to a shortfall.
    is_same = found.compared == result.compared and math.isclose(found.shortfall, own.shortfall, abs_tol=1e-9)
    return found.ratio if is_same else None


def earlier_decisions(study: ClaimedStudy) -> Pools | None:
    """The decisions before the period at issue; None if nobody was chosen then."""
    since = study.claim.since
    if not (since and isinstance(pools := decisions_at_issue(study), Pools)):
        return None
    records = pools.records
    if not (records.ends_involuntarily & (records.exit < records.window.day(since))).any():
        return None
    before = pools.comparison.model_copy(update={"since": None, "until": since - timedelta(1)})
    return replace(pools, comparison=before)


def judge_pattern(study: ClaimedStudy) -> Pattern | None:
    """The judgement on the period at issue. On the server it may raise Unfinished."""
    try:
        if has_only_hires(study) and (market := benchmark_of(study)):
            return Pattern.of(PATTERN, market.headline, study.bar.significance)
        return _judged(study, PATTERN, decisions_at_issue(study))
    except InputError as error:
        return Pattern(PATTERN, note=error.notice)


def judge_background(study: ClaimedStudy) -> Pattern | None:
    """The same judgement on the decisions before that period, if there are any."""
    try:
        return _judged(study, BACKGROUND, earlier_decisions(study))
    except InputError as error:
        return Pattern(BACKGROUND, note=error.notice)


def _judged(study: ClaimedStudy, name: str, adapter: Adapter | None) -> Pattern | None:
    if adapter is None:
        return None
    headline = study.engine.compute(pattern_of, adapter, study.bar.level)
    return Pattern.of(name, headline, study.bar.significance, study.claim.words.noun)


def has_several_rounds(study: ClaimedStudy) -> bool:
    """Whether the decisions at issue fall into two rounds or more."""
    adapter = decisions_at_issue(study)
    return bool(adapter and study.engine.compute(count_rounds, adapter, _rounds(study)) > 1)


def _rounds(study: ClaimedStudy) -> tuple[Round, ...]:
    return study.rounds if study.claim.words is TERMINATION else ()


def breakdown_of(study: ClaimedStudy, by: str) -> Breakdown | None:
    """The pattern by unit, year or round, with its total; None where the records have no such parts."""
    adapter, engine, level = decisions_at_issue(study), study.engine, study.bar.level
    if not (adapter and by in ways_to_break_down(adapter)):
        return None
    total = ResultRow(TOTAL, engine.compute(pattern_of, adapter, level), engine.compute(whole_pool, adapter))
    if by == "year" and study.log:
        return replace(engine.compute(year_by_year, study.log, adapter, level), total=total)
    return replace(engine.compute(break_down, adapter, by, _rounds(study), level), total=total)


def groups_of(study: ClaimedStudy) -> EachGroup | None:
    """Every group's pattern, if the comparison asks for each of a column's."""
    column = study.case_comparison.each_of
    adapter = decisions_at_issue(study) if column else None
    if not (column and adapter):
        return None
    if isinstance(adapter, TypedCounts):
        raise InputError("Typed tables hold only two groups.", "Clear `comparison.each_of`.")
    return each_group(adapter, column, study.engine, study.bar.level)


def tables_summary(study: ClaimedStudy) -> dict[str, Any]:
    """The `rounds`, `breakdown` and `groups` of the JSON's `findings`."""
    found: dict[str, Any] = {"rounds": None, "breakdown": None, "groups": groups_of(study)}
    with suppress(InputError):  # the pattern's note says why
        found["rounds"] = breakdown_of(study, "round") if has_several_rounds(study) else None
        found["breakdown"] = study.bar.break_down_by and breakdown_of(study, study.bar.break_down_by)
    return found
