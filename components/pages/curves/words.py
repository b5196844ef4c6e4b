"""The Curves page's sentences. Each says what was measured, or why nothing could be."""

import math
from datetime import date

import numpy as np

from analytics.methods.curves.estimates import RatioCurve
from analytics.methods.curves.limits import ROUNDING, Band
from analytics.methods.curves.readings import CurvesAtDate, GroupReading
from analytics.methods.curves.result import CurvesResult
from analytics.records.words import capitalised
from analytics.stats.ratio import Ratio
from components.pages.curves.figures import YEARLY_PER_100
from components.ui import wording
from components.ui.blocks import joined
from components.ui.page import MethodNote
from components.ui.wording import Shown

MOST_STRETCHES = 3

TABLEMAN_STAHEL = (
    "Tableman, M. and Stahel, W. A. (2009). Nonparametric methods for employment termination times with "
    "competing causes. Statistics and Its Interface 2, 37–44."
)
OVERLAP_WEIGHTS = (
    "Li, F., Morgan, K. L. and Zaslavsky, A. M. (2018). Balancing covariates via propensity score weighting. "
    "Journal of the American Statistical Association 113, 390–400."
)
COX = (
    "Cox, D. R. (1972). Regression models and life-tables. Journal of the Royal Statistical Society B "
    "34, 187–220."
)
EFRON = (
    "Efron, B. (1977). The efficiency of Cox's likelihood function for censored data. Journal of the "
    "American Statistical Association 72, 557–565."
)

NOTE = MethodNote(
    "Curves and Cox regression",
    "Cumulative incidence and conditional probability treat other exits as a competing risk and allow "
    "for delayed entry. Hazards are smoothed with the Epanechnikov kernel, and their limits come from "
    "a bootstrap of whole careers (Tableman and Stahel 2009). Where people are compared with their like, "
    "each day's rates are averaged with overlap weights (Li, Morgan and Zaslavsky 2018), which are fitted "
    "again in each resample. Cox (1972) regression uses Efron's (1977) rule for ties.",
    (TABLEMAN_STAHEL, OVERLAP_WEIGHTS, COX, EFRON),
)


def cox_ratio(ratio: Ratio | None) -> Shown:
    """A Cox model's ratio, in a word where it is infinite or zero."""
    if ratio and not math.isfinite(ratio.log):
        return Shown("infinite" if ratio.value else "zero")
    return wording.ratio(ratio)


def chance(value: float | None) -> Shown:
    """A product-limit estimate as a percentage: exactly 0 before the first exit, and never 100%."""
    return wording.percent(0, 0) if value == 0 else wording.probability(value, 1)


def rate(group: GroupReading) -> Shown:
    """A group's smoothed hazard as terminations per 100 employees a year."""
    return wording.number(None if group.hazard is None else YEARLY_PER_100 * group.hazard, 1)


class Sentences:
    """The sentences about one result, for the chosen plaintiff's date where there is one."""

    def __init__(self, result: CurvesResult) -> None:
        self._result, self.outcome = result, result.cumulative.outcome
        self._reference, self._protected = (name.phrase for name in result.cumulative.names)
        self._alike = result.comparison.alike_in_words
        self.confidence = wording.interval_name(result.settings.level)
        chosen = result.plaintiffs[result.chosen] if result.plaintiffs else None
        # The cumulative curves are read at `_by`, and the smoothed ones at `_around`.
        self._by, self._around = chosen or result.end, chosen or result.middle

    def lead(self) -> str:
        """The opening sentence: the ratio around the plaintiff's date, or else the Cox model's."""
        at, ratio = self._around, self._around.hazard_ratio
        if not self._result.plaintiffs:
            return self.cox()
        if ratio.pointwise is None:
            return self.hazard_ratio()
        among = f"among {self.outcome.people} {self._alike}, " if self._alike else ""
        return (
            f"Around {self._when(at)}, {among}{self._rate_compared(ratio.pointwise)} "
            f"({wording.interval(ratio.pointwise)})."
        )

    def meaning(self) -> str:
        """The sentences on how to take the lead's interval, and on the other dates that stand out."""
        result = self._result
        ratio = self._around.hazard_ratio.pointwise if result.plaintiffs else result.regressions.group.ratio
        verdict = None
        if ratio:
            low, high = ratio.log_limits
            differ = "differ" if low > ROUNDING or high < -ROUNDING else "do not differ"
            when = "Around that date" if result.plaintiffs else "Taken as a whole"
            verdict = f"{when}, the rates {differ} significantly."
        measure = f"rate, averaged over {result.hazards.bandwidth:g} days either side, was"
        return joined(verdict, self._clear_of_one(result.hazards.ratio, measure), self._one_sided())

    def likeness(self) -> str:
        """The sentences on what the curves allow for, and on those who had nobody to be compared with."""
        result, people = self._result, self.outcome.people
        if not result.unadjusted:
            return ""
        plain = (
            result.unadjusted.plaintiffs[result.chosen].hazard_ratio.pointwise if result.plaintiffs else None
        )
        faint = f", and give a ratio of {wording.ratio(plain)} around that date" if plain else ""
        if result.cumulative.uncompared:
            share = wording.probability(result.cumulative.uncompared)
            left_out = (
                f"They leave out {share} of the time at risk, when someone had nobody to be compared with."
            )
        else:
            left_out = "Everyone always had somebody to be compared with."
        return (
            f"The curves compare {people} {self._alike}. {left_out} The faint lines compare everyone{faint}."
        )

    def hazard_ratio(self) -> str:
        """The sentence that gives the smoothed ratio on the chosen date, or why there is none."""
        at, ratio = self._around, self._around.hazard_ratio
        if ratio.pointwise is None:
            return joined(f"There is no finite hazard ratio for {self._when(at)}.", ratio.note)
        sentence = (
            f"On {self._when(at)}, the ratio of the rate for {self._protected} to that for {self._reference} "
            f"is {wording.ratio(ratio.pointwise)} ({wording.interval(ratio.pointwise)}; whole-curve band "
            f"{wording.limits(ratio.simultaneous)})."
        )
        return joined(sentence, ratio.note)

    def hazards(self) -> str:
        """The sentence that gives each group's yearly rate around the chosen date."""
        at = self._around
        if at.protected.hazard is None or at.reference.hazard is None:
            return joined(f"The rates cannot be compared on {self._when(at)}.", at.hazard_ratio.note)
        return (
            f"Around {self._when(at)}, {self.outcome.nouns} ran at a yearly pace of {rate(at.protected)} "
            f"per 100 {self._protected}, and {rate(at.reference)} per 100 {self._reference}."
        )

    def incidence(self) -> str:
        """The sentences on each group's chances of termination and of other exit by the chosen date."""
        at = self._by
        return self._not_reached() or (
            f"By {self._when(at)}, the chance of having been {self.outcome.chosen} was {self._both('cif')}. "
            f"The chance of having left otherwise was {chance(at.protected.other_cif)} and "
            f"{chance(at.reference.other_cif)}."
        )

    def conditional(self) -> str:
        """The sentence on the chance of termination among those who had not left otherwise."""
        return self._not_reached() or (
            f"By {self._when(self._by)}, among those who had not left otherwise, the chance of having been "
            f"{self.outcome.chosen} was {self._both('cp')}."
        )

    def survival(self) -> str:
        """The sentence on each group's chance of still being employed by the chosen date."""
        return self._not_reached() or (
            f"By {self._when(self._by)}, the chance of still being {self.outcome.remaining} was "
            f"{self._both('survival')}."
        )

    def cumulative_hazard(self) -> str:
        """The sentence on what each group's daily rates add up to by the chosen date."""
        at = self._by
        protected, reference = (wording.number(g.cumulative_hazard, 3) for g in (at.protected, at.reference))
        return self._not_reached() or (
            f"By {self._when(at)}, the daily rates of {self.outcome.noun} add up to {protected} for "
            f"{self._protected} and {reference} for {self._reference}."
        )

    def odds_ratio(self) -> str:
        """The sentences on the odds ratio by the chosen date, and on the dates that stand out."""
        at, ratio = self._by, self._by.odds_ratio
        if ratio.pointwise is None:
            return joined(f"There is no finite odds ratio for {self._when(at)}.", ratio.note)
        sentence = (
            f"By {self._when(at)}, the odds of having been {self.outcome.chosen} were "
            f"{wording.ratio(ratio.pointwise)} times as high for {self._protected} as for {self._reference} "
            f"({wording.interval(ratio.pointwise)})."
        )
        return joined(sentence, ratio.note, self._clear_of_one(self._result.odds_ratio, "odds were"))

    def cox(self) -> str:
        """The sentence that gives the Cox model's ratio, interval and p-value, or why there is none."""
        effect, scope = self._result.regressions.group, self.cox_scope()
        if effect.ratio is None:
            return joined("The Cox model gives no hazard ratio.", effect.note)
        evidence = f"({wording.interval(effect.ratio)}; {wording.p_equals(effect.p)})"
        if effect.coefficient is None:
            finding = (
                f"the hazard ratio of {self._protected} to {self._reference} is {cox_ratio(effect.ratio)}"
            )
        else:
            finding = self._rate_compared(effect.ratio)
        return f"{capitalised(scope)}, {finding} {evidence}."

    def cox_scope(self) -> str:
        """The phrase for the dates that the Cox models cover, and how they make people alike."""
        dates, alike = self._result.regressions.dates, self._result.comparison.likeness_in_words
        period = "over the whole window" if dates == self._result.window else _stretch(dates.start, dates.end)
        return f"{period}, {alike}" if alike else period

    def residuals(self) -> str:
        """The sentence that sets the residuals' smooth against the Cox model's constant ratio."""
        models, at = self._result.regressions, self._around
        smooth = models.trend.smooth if models.trend else None
        constant = f"the Cox model’s constant {cox_ratio(models.group.ratio)}"
        if smooth is None:
            return f"The {self.outcome.nouns} fall on too few days to draw a smooth against {constant}."
        index = self._result.window.day(at.date) - smooth.days[0]
        if not 0 <= index < len(smooth.days):
            return f"The smooth does not reach {self._when(at)}. The dashed line is {constant}."
        logs = smooth.estimate[index], smooth.band.lower[index], smooth.band.upper[index]
        ratio = Ratio.of_logs(*logs, self._result.settings.level)
        return (
            f"On {self._when(at)}, the smooth puts the hazard ratio at {wording.ratio(ratio)} "
            f"({wording.interval(ratio)}), against {constant}."
        )

    def _clear_of_one(self, curve: RatioCurve, measure: str) -> str | None:
        """The dates on which the limits exclude a ratio of 1, in either direction."""
        if not np.isfinite(curve.estimate).any():
            return None
        pointwise, whole = self._sides(curve.pointwise), self._sides(curve.simultaneous)
        if not pointwise:
            return (
                f"On no date do the curve’s {wording.setting_percent(self._result.settings.level)} limits "
                "show a significant difference."
            )
        stricter = whole or "not significantly different on any date"
        return (
            f"Judging each date alone, the protected group’s {measure} significantly {pointwise}; judging "
            f"the whole curve at once, which is stricter, {stricter}."
        )

    def _one_sided(self) -> str | None:
        """The count of dates with no limits, which a reader could mistake for dates with no difference."""
        estimate = self._result.hazards.ratio.estimate
        days = {self._protected: np.sum(estimate == np.inf), self._reference: np.sum(estimate == -np.inf)}
        parts = [
            f"only {who} on {wording.counted(int(count), 'date')}" for who, count in days.items() if count
        ]
        unjudged = f"The curve cannot judge dates near which one group alone had {self.outcome.nouns}"
        return f"{unjudged}: {wording.listed(parts)}." if parts else None

    def _rate_compared(self, ratio: Ratio) -> str:
        return (
            f"{self._protected} were {self.outcome.chosen} at {wording.ratio(ratio)} times the rate of "
            f"{self._reference}"
        )

    def _when(self, at: CurvesAtDate) -> str:
        return f"{wording.day(at.date)}, {at.name}" + ("’s date" if self._result.plaintiffs else "")

    def _both(self, quantity: str) -> str:
        protected, reference = (
            chance(getattr(g, quantity)) for g in (self._by.protected, self._by.reference)
        )
        return f"{protected} for {self._protected} and {reference} for {self._reference}"

    def _not_reached(self) -> str | None:
        at = self._by
        if at.protected.survival is None or at.reference.survival is None:
            return joined(f"The groups cannot be compared on {self._when(at)}.", at.odds_ratio.note)
        return None

    def _sides(self, band: Band) -> str:
        sides = {"higher": band.above_zero, "lower": band.below_zero}
        return ", and ".join(
            f"{side} {_stretches(self._result.dates(runs))}" for side, runs in sides.items() if runs
        )


def _stretch(first: date, last: date) -> str:
    return (
        f"on {wording.day(first)}" if first == last else f"from {wording.day(first)} to {wording.day(last)}"
    )


def _stretches(runs: list[tuple[date, date]]) -> str:
    if len(runs) > MOST_STRETCHES:
        return f"in {len(runs)} separate stretches {_stretch(runs[0][0], runs[-1][1])}"
    return wording.listed(_stretch(*run) for run in runs)
