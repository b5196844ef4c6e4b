"""The case's verdict: one named analysis gives it, and the others corroborate it or not."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from analytics.case.analysis import Analysis
from analytics.case.scope import Scope
from analytics.claim.comparison import LIKENESSES, Comparison
from analytics.errors import InputError
from analytics.findings.judgement import Judgement
from analytics.findings.judges import JUDGES
from analytics.findings.pattern import Pattern
from analytics.findings.settings import FindingsSettings, Primary
from analytics.methods.method import Inputs
from analytics.methods.selection.method import SELECTION

# The sections that each analysis needs if it is to give the verdict, its own first.
NEEDS: dict[Primary, tuple[str, ...]] = {
    "surface": ("surface", "chance"),
    "selection": ("selection",),
    "explanations": ("explanations",),
    "cox": ("curves",),
    "pay": ("pay",),
}
# The tests that make people alike in fewer ways than the rest of their method.
HONOURS_ONLY = {"quarters": (), "day": ("within",), "selection": ("within",)}
NOT_ABOUT_DECISIONS = ("pay",)
NOT_AT_ISSUE = "The decision about this plaintiff is outside the period at issue."
NO_RESULT = "The analysis that is to give it has no result for the case's comparison."


@dataclass(frozen=True)
class Verdict:
    """A judgement by the analysis that gives the verdict, with those that could corroborate it."""

    given: Judgement
    others: tuple[Judgement, ...]  # the other verdicts on the same plaintiff, and on the whole workforce

    @property
    def differing(self) -> list[Judgement]:
        """The other analyses that do not corroborate it."""
        return [one for one in self.others if one.lean is not self.given.lean]

    def summary(self) -> dict[str, Any]:
        """The judgement for the JSON, with the names of those that do and do not corroborate it."""
        return self.given.summary() | {
            "corroborated_by": [one.analysis for one in self.others if one.lean is self.given.lean],
            "not_corroborated_by": [one.analysis for one in self.differing],
        }


@dataclass(frozen=True, eq=False)
class Findings:
    """Every analysis's judgements in one case."""

    significance: float
    primary: Primary
    following: tuple[Judgement, ...]  # under the case's comparison
    departing: tuple[Judgement, ...]  # under another, and so with no say in the verdict
    pattern: Pattern | None = None  # the whole group in the period at issue; None without decisions
    background: Pattern | None = None  # and before that period

    @property
    def verdicts(self) -> list[Verdict]:
        """The primary analysis's verdicts: one for each plaintiff or pay group, or one for the workforce."""
        given = [one for one in self.following if one.analysis == self.primary]
        return [Verdict(one, self._others(one)) for one in given or [Judgement(self.primary, note=NO_RESULT)]]

    def _others(self, given: Judgement) -> tuple[Judgement, ...]:
        if given.lean is None or given.analysis in NOT_ABOUT_DECISIONS:
            return ()
        return tuple(
            one
            for one in self.following
            if one.lean and one.place in (given.place, None)
            if one.analysis not in (given.analysis, *NOT_ABOUT_DECISIONS)
        )

    def of(self, analysis: str, place: int | None) -> Judgement | None:
        """An analysis's judgement on a plaintiff, a pay group or (None) the workforce, if it has one."""
        judged = (*self.following, *self.departing)
        return next((one for one in judged if (one.analysis, one.place) == (analysis, place)), None)

    def summary(self) -> dict[str, Any]:
        """The `findings` section of the JSON, less its challenges."""
        return {
            "significance": self.significance,
            "pattern": self.pattern,
            "background": self.background,
            "verdict_from": self.primary,
            "verdicts": self.verdicts,
            "analyses": [one for one in self.following if one.has_result],
            "other_comparisons": [one for one in self.departing if one.has_result],
        }


def primary_of(analysis: Analysis, claim: Comparison) -> Primary:
    """The analysis that gives the verdict. Unless it is named, the kind of case decides, never a result."""
    if named := analysis.findings.verdict_from:
        return named
    has_flow = bool(analysis.records.file_names)
    log = analysis.applicants if analysis.records is analysis.applicants else None
    if log and log.only_hires:
        return "selection"
    if has_flow and claim.is_by_age and analysis.plaintiffs and not (log and log.date_column == ""):
        return "surface"
    if not (has_flow or analysis.has(SELECTION.section)):
        return "pay"
    reads_other_data = has_flow and analysis.of(SELECTION).needs != "flow"
    return "explanations" if claim.has_covariates or reads_other_data else "selection"


def findings_of(study: Inputs, bar: FindingsSettings, scopes: Mapping[str, Scope]) -> Findings:
    """The judgements of the sections in `scopes`, under a bar that names its primary analysis."""
    assert bar.verdict_from
    following: list[Judgement] = []
    departing: list[Judgement] = []
    for section, scope in scopes.items():
        with suppress(InputError):  # the method's own page says why
            # An older case has its dates in Selection's settings alone, and keeps its verdict.
            is_older = section == bar.verdict_from and not scope.claim.has_period
            departs = scope.compares_others if is_older else scope.departs
            (departing if departs else following).extend(list(_judged(study, bar, section, scope)))
    return Findings(bar.significance, bar.verdict_from, tuple(following), tuple(departing))


def _judged(study: Inputs, bar: FindingsSettings, section: str, scope: Scope) -> Iterator[Judgement]:
    """A section's judgements, less the verdicts of any that do not make people alike as it is asked to."""
    for one in JUDGES[section](study, bar) if scope.applies else ():
        if one.place is not None and one.lean and scope.is_dated and scope.own.has_period:
            is_at_issue = scope.own.is_at_issue(study.judged_plaintiffs[one.place].date)
            one = one.withheld(None if is_at_issue else NOT_AT_ISSUE)
        honoured = HONOURS_ONLY.get(one.analysis, scope.method.honours if scope.method else ())
        ignored = scope.own.keeping(set(LIKENESSES) - set(honoured)).likeness_in_brief
        yield one.withheld(f"It does not allow for {ignored}." if ignored and one.is_informative else None)
