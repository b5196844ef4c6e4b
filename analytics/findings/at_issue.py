"""The decisions at issue in a study, whatever its records, and the judgement on them as a whole."""

from dataclasses import replace
from datetime import timedelta
from typing import Protocol

from analytics.claim.ages_in_tables import as_rules
from analytics.claim.comparison import Comparison
from analytics.claim.rows import RowChoice
from analytics.decisions.decisions import Adapter
from analytics.decisions.plain_list import ListSettings, PlainList
from analytics.decisions.pools import Pools
from analytics.errors import InputError, Lacking
from analytics.findings.pattern import BACKGROUND, PATTERN, Pattern, pattern_of
from analytics.findings.settings import FindingsSettings, Primary
from analytics.methods.explanations.method import EXPLANATIONS, list_of_decisions
from analytics.methods.method import Inputs
from analytics.methods.selection.method import SELECTION
from analytics.methods.selection.typed import TypedCounts


class ClaimedStudy(Inputs, Protocol):
    """What a finding may ask of its study, beyond what a method may."""

    @property
    def claim(self) -> Comparison:
        """The case's comparison."""

    @property
    def has_flow(self) -> bool:
        """Whether the analysis names a file of flow data."""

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
    reading = study.settings(SELECTION)
    follows_selection = study.primary == "selection" and study.answers_claim(SELECTION.section)
    is_listed = follows_selection or not study.has_flow
    if is_listed and reading.kind == "typed":
        return TypedCounts.of(reading, study.compared(SELECTION.section))
    if follows_selection and reading.needs == "table":
        return _as_selection_compares(study)
    if not study.uses_flow(EXPLANATIONS.section) and (is_listed or study.answers_claim(EXPLANATIONS.section)):
        return study.result(EXPLANATIONS).adapter
    try:
        return Pools(
            study.timeline, study.claim, reading.only(RowChoice) if follows_selection else RowChoice()
        )
    except Lacking:
        return None


def _as_selection_compares(study: ClaimedStudy) -> PlainList:
    """Selection compares a disclosure within its job titles, and does without units that a list lacks."""
    table, reading = list_of_decisions(study)
    comparison = as_rules(study.result(SELECTION).comparison, table)
    return PlainList(table, comparison, reading.only(ListSettings))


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
    return Pattern.of(name, headline, study.bar.significance)
