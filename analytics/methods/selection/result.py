"""What the selection analysis reports. An odds ratio is the protected group's odds of being chosen
over the others' odds, and a one-sided p-value asks whether the protected group fared worse."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from analytics.claim.comparison import Comparison
from analytics.claim.outcome import Outcome
from analytics.methods.headline import Headline
from analytics.methods.selection.one_table import TableTest
from analytics.methods.selection.plaintiffs import PlaintiffTests
from analytics.methods.selection.settings import SelectionSettings
from analytics.methods.selection.stratified import CommonOddsRatio, Homogeneity, MantelHaenszel
from analytics.methods.selection.sweep import Cutoff
from analytics.methods.selection.uninformative import why_fixed
from analytics.notices import Notice
from analytics.records.row_notes import RowNote
from analytics.stats.exact_counts import ExactTest
from analytics.stats.power import ExactPower
from analytics.stats.significance import widened_p, widened_tail


class Tested(Protocol):
    """Any test with a one-sided and a two-sided p-value."""

    @property
    def p_one_sided(self) -> float:
        """The p-value for the protected group's faring worse."""

    @property
    def p_two_sided(self) -> float:
        """The p-value for a difference either way."""


@dataclass(frozen=True)
class ClusteredTest:
    """A test that has been widened for repeat applicants."""

    p_one_sided: float
    p_two_sided: float


@dataclass(frozen=True, eq=False)
class SelectionEvidence:
    """All that does not depend on the choice of sides or on the sweep."""

    protected: str
    adverse: str
    others: str
    strata: tuple[TableTest, ...]
    pooled: TableTest
    mantel_haenszel: MantelHaenszel
    woolf: CommonOddsRatio
    logistic: CommonOddsRatio
    exact: ExactTest | None  # None beyond about 16 million people
    powers: dict[str, ExactPower]  # of the exact test, by its sides
    homogeneity: Homogeneity | None  # None with one informative stratum, or no finite common odds ratio
    plaintiffs: tuple[PlaintiffTests, ...]
    set_aside: tuple[RowNote, ...]
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]  # how the data were read, where that is no reason for doubt
    compared: int  # those chosen in both groups who had somebody to be compared with
    noun: str  # for one of those
    design_effect: float  # by which repeat applicants multiply the variance of the shortfall

    @property
    def uninformative(self) -> list[TableTest]:
        """The strata that lack a group or an outcome."""
        return [stratum for stratum in self.strata if not stratum.informative]

    @property
    def informative(self) -> list[TableTest]:
        """The strata that hold both groups and both outcomes."""
        return [stratum for stratum in self.strata if stratum.informative]

    @property
    def plain_test(self) -> Tested:
        """The exact test, or Mantel-Haenszel's where there are too many people for that."""
        return self.exact or self.mantel_haenszel

    @property
    def main_test(self) -> Tested:
        """That test, allowing for any repeat applicants."""
        test, effect = self.plain_test, self.design_effect
        return ClusteredTest(widened_tail(test.p_one_sided, effect), widened_p(test.p_two_sided, effect))

    def why_fixed(self, level: float) -> str | None:
        """Why the main test cannot tell at a confidence level, or None if it can."""
        return why_fixed(self.exact, level, self.compared, self.noun) if self.exact else None


@dataclass(frozen=True)
class Titles:
    """How far a disclosure's job titles let people be compared."""

    column: str | None  # None where people are not compared within titles
    selected: int
    selected_alone: int  # of those, the ones with nobody of the other group in their stratum


@dataclass(frozen=True, eq=False)
class SelectionResult(SelectionEvidence):
    """The evidence under the chosen sides, with the sweep over age cut-offs."""

    settings: SelectionSettings
    comparison: Comparison  # as the strata apply it
    asked: Comparison  # with any explanations, which they do not
    sweep: tuple[Cutoff, ...]
    pooling_misleads: bool
    strata_disagree: bool
    disclosure: Titles | None = None
    best_cutoff_share: Callable[[], float | None] = lambda: None  # slow, so no answer waits for it

    @property
    def outcome(self) -> Outcome:
        """What it means to be chosen. A rule on a list's rows always picks out an adverse outcome."""
        if self.settings.needs == "flow":
            return self.comparison.words
        return self.settings.outcome_under(self.comparison)

    @property
    def headline(self) -> Headline:
        """The counts and the Mantel-Haenszel odds ratio, with the main test's p-value."""
        common = self.mantel_haenszel
        return Headline(
            allowed_for=self.comparison.likeness_in_brief,
            is_worse=common.shortfall > 0,
            observed=common.observed,
            expected=common.expected,
            chosen_in_all=self.pooled.adverse,
            compared=self.compared,
            ratio=common.estimate.ratio and common.estimate.ratio.widened(self.design_effect),
            p=self.main_test.p_two_sided,
            smallest_p=self.exact.p_at_worst if self.exact else None,
            design_effect=self.design_effect,
            note=common.estimate.note,
        )

    @property
    def power(self) -> ExactPower | None:
        """The power of the exact test with the chosen sides; None where there is no such test."""
        return self.powers.get(self.settings.sides)

    def p(self, test: Tested) -> float:
        """A test's p-value, with the sides that this result's settings choose."""
        return chosen_p(test, self.settings)

    def summary(self) -> dict[str, Any]:
        """The `selection` section of the JSON: the estimates and tests, the strata, sweep and plaintiffs."""
        common = dict(vars(self.mantel_haenszel))
        wald = common.pop("estimate").summary()
        estimate = {key: wald.pop(key) for key in ("odds_ratio", "log_odds_ratio", "low", "high", "note")}
        return {
            "protected": self.protected,
            "adverse": self.adverse,
            "others": self.others,
            "within": self.comparison.within,
            "sides": self.settings.sides,
            "p": self.p(self.main_test),
            "is_informative": not self.why_fixed(self.settings.level),
            "pooled": self.pooled,
            "mantel_haenszel": {**estimate, **common, "wald": wald},
            "woolf": self.woolf,
            "logistic": self.logistic,
            "exact": self.exact,
            "homogeneity": self.homogeneity,
            "pooling_misleads": self.pooling_misleads,
            "strata_disagree": self.strata_disagree,
            "strata": self.strata,
            "uninformative": [stratum.name for stratum in self.uninformative],
            "power": self.power,
            "sweep": self.sweep,
            "best_cutoff_share": self.best_cutoff_share(),
            "plaintiffs": self.plaintiffs,
            "set_aside": self.set_aside,
            "warnings": self.warnings,
            "notes": self.notes,
            "disclosure": self.disclosure,
        }


def chosen_p(test: Tested, settings: SelectionSettings) -> float:
    """A test's one-sided or two-sided p-value, as the settings choose."""
    return test.p_one_sided if settings.sides == "one" else test.p_two_sided
