"""The result of the age-band model under one prior."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from analytics.arrays import Floats
from analytics.claim.comparison import Comparison, GroupName
from analytics.claim.parties import Event, Plaintiff
from analytics.lazy import cached_property
from analytics.methods.bands.fit import LOG_SMOOTHNESS, BandFit, NormalPosteriors
from analytics.methods.bands.settings import BandsSettings
from analytics.methods.bands.tally import BandCounts
from analytics.methods.headline import Headline
from analytics.methods.surface import mixture
from analytics.methods.surface.odds import KEYS, Odds
from analytics.methods.surface.prior import Prior
from analytics.methods.surface.weighing import SmoothnessPosterior, weigh
from analytics.notices import Notice, Seriousness
from analytics.stats.ratio import quantile_shares

FEW_TERMINATIONS = 5  # in a group
EDGE_MASS = 0.01  # more of the posterior than this at the roughest λ draws a caution


@dataclass(frozen=True)
class BandEstimate:
    """A band's odds of being chosen on one date, against the comparison group's."""

    name: str
    date: datetime.date
    age: int
    note: str | None  # why the numbers are missing, or should be read with care
    group: GroupName | None = None  # the band
    odds: Odds | None = None
    unadjusted: Odds | None = None  # beside adjusted odds

    @property
    def unadjusted_probability(self) -> float | None:
        """The probability where people are not made alike; None if this one is unadjusted itself."""
        return self.unadjusted.probability if self.unadjusted else None

    def summary(self) -> dict[str, Any]:
        """The point, its band and its odds for the JSON, with None for numbers that are missing."""
        described = {name: value for name, value in vars(self).items() if name not in ("group", "odds")}
        described["ages"] = self.group and self.group.label
        described["unadjusted"] = self.unadjusted and self.unadjusted.summary()
        return described | (self.odds.summary() if self.odds else dict.fromkeys(("probability", *KEYS)))


@dataclass(frozen=True, eq=False)
class Curves:
    """Each band's posterior over time, shape (periods, bands), with ratios on the log scale.

    The values are NaN where the comparison group is empty.
    """

    probability: Floats
    median: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class BandsResult:
    """The band model's fit, weighed under one prior of λ."""

    settings: BandsSettings
    comparison: Comparison
    fit: BandFit
    jump: Event | None
    parties: tuple[Plaintiff, ...]
    unadjusted: "BandsResult | None" = None  # beside an adjusted one

    @property
    def tally(self) -> BandCounts:
        """The headcounts and terminations that were fitted."""
        return self.fit.tally

    @property
    def prior(self) -> Prior:
        """The prior of λ."""
        mean, shape = self.settings.smoothness, self.settings.shape
        # The curves have no anisotropy: this is the surface's prior with one value of it.
        return Prior(
            (1.0,), np.ones(1), shape, np.array([shape / mean]), mean if self.settings.held else None
        )

    @cached_property
    def _weighed(self) -> tuple[Floats, SmoothnessPosterior]:
        weights, smoothness = weigh(self.fit.log_evidence[None], LOG_SMOOTHNESS, self.prior)
        return weights[0], smoothness

    def _summarised(self, moments: NormalPosteriors, which: slice = slice(None)) -> Floats:
        """The probability, median and limits, shape (4, quantities)."""
        normals = self._weighed[0], moments.means[:, which], moments.deviations[:, which]
        quantiles = (mixture.quantile(share, *normals) for share in quantile_shares(self.settings.level))
        worse = self.comparison.words.probability_worse(mixture.probability_above_zero(*normals))
        return np.array([worse, *quantiles])

    @cached_property
    def curves(self) -> Curves:
        """Each band's probability, median and limits in every period, under this prior."""
        values = self._summarised(self.fit.curves).reshape(4, -1, self.tally.bands)
        return Curves(*np.where(self.tally.comparable[:, None], values, np.nan))

    @cached_property
    def jumps(self) -> tuple[Odds, ...]:
        """For each band, the factor by which its odds ratio jumps."""
        if self.fit.jumps is None:
            return ()
        return tuple(
            Odds.of_logs(self.settings.level, *column) for column in self._summarised(self.fit.jumps).T
        )

    @cached_property
    def plaintiffs(self) -> tuple[BandEstimate, ...]:
        """Each plaintiff's estimate, from their band on their date."""
        return tuple(map(self._estimate, self.parties))

    def _estimate(self, party: Plaintiff) -> BandEstimate:
        tally, who = self.tally, (party.name, party.date, party.age)
        period, band = tally.period_of(party.date), tally.band_of(party.age)
        if period is None:
            window = f"{tally.window.start} to {tally.window.end}"
            return BandEstimate(*who, f"The date lies outside the window of the records, {window}.")
        if band is None:
            group = "the comparison group" if party.age < self.comparison.reference_age else "neither group"
            return BandEstimate(*who, f"This age is under {tally.edges[0]}, so it belongs to {group}.")
        if not tally.comparable[period]:
            return BandEstimate(
                *who, f"There were no {tally.names[0].phrase} then, so there is no odds ratio."
            )
        name, place = tally.names[band + 1], period * tally.bands + band
        odds = Odds.of_logs(
            self.settings.level, *self._summarised(self.fit.curves, slice(place, place + 1))[:, 0]
        )
        unadjusted = self.unadjusted._estimate(party).odds if self.unadjusted else None
        note = tally.account.doubt_about(period, tally.outcome) if tally.account else None
        if not tally.at_risk[period, band + 1]:
            note = f"No {name.phrase} are counted on that date, so this is an extrapolation."
        return BandEstimate(*who, note, name, odds, unadjusted)

    @property
    def headlines(self) -> tuple[Headline, ...]:
        """Each plaintiff's probability and odds ratio. A p-value would come from the replays."""
        return tuple(
            Headline(
                allowed_for=self.comparison.likeness_in_brief,
                is_worse=each.odds.probability > 0.5 if each.odds else None,
                ratio=each.odds.ratio if each.odds else None,
                probability=each.odds.probability if each.odds else None,
                note=each.note,
            )
            for each in self.plaintiffs
        )

    @property
    def smoothness(self) -> dict[str, float]:
        """The posterior median and credible limits of λ."""
        values = map(self._weighed[1].quantile, quantile_shares(self.settings.level))
        return dict(zip(("median", "lower", "upper"), values, strict=True))

    @cached_property
    def warnings(self) -> tuple[Notice, ...]:
        """The cautions about the records, the prior and each plaintiff."""
        found = [*self.tally.warnings, *self._about_the_periods(), *self._about_thin_evidence()]
        if self._weighed[0][-1] > EDGE_MASS:
            fact = "This prior reaches beyond the roughest curves that are fitted."
            found.append(Notice("prior-beyond-lattice", fact, "Choose a smoother one.", Seriousness.SERIOUS))
        found += [
            Notice("estimate-needs-care", f"{each.name}: {each.note}")
            for each in self.plaintiffs
            if each.note
        ]
        return tuple(found)

    def _about_the_periods(self) -> Iterator[Notice]:
        tally, asked = self.tally, self.settings.period_days
        if tally.period_days > asked:
            fact = f"Periods were widened from {asked} to {tally.period_days} days to stay quick."
            yield Notice("periods-widened", fact)
        if not tally.comparable.all():
            fact = f"At times there were no {tally.names[0].phrase}. The curves are left blank there."
            yield Notice("periods-without-reference", fact)

    def _about_thin_evidence(self) -> Iterator[Notice]:
        tally, nouns = self.tally, self.comparison.words.nouns
        for name, total in zip(tally.names, tally.terminated.sum(axis=0), strict=True):
            if total < FEW_TERMINATIONS:
                yield Notice(
                    "few-chosen",
                    f"{nouns.capitalize()} of {name.phrase}: {total}. With so few, the odds ratio owes much "
                    "to the prior and its approximation is rough.",
                    "Prefer wider bands." if tally.bands > 1 else None,
                )
        starts = tally.first_days[tally.terminated.any(axis=1)]  # of the periods with a termination
        if self.jump and not starts[0] < tally.window.day(self.jump.date) <= starts[-1]:
            fact = f"All {nouns} fall on one side of the jump, so the records say nothing of its size."
            yield Notice("jump-uninformed", fact)
        if len(starts) == 1 and len(tally.first_days) > 1:
            fact = f"All {nouns} fall in one period. At other dates the curves are an extrapolation."
            yield Notice("few-periods", fact)

    def summary(self) -> dict[str, Any]:
        """The `bands` section of the JSON: the groups' terminations, the plaintiffs, any jump, and λ."""
        tally = self.tally
        jumps = [
            {"ages": ages, **odds.summary()} for ages, odds in zip(tally.labels, self.jumps, strict=False)
        ]
        terminated = tally.terminated.sum(axis=0).tolist()
        return {
            "level": self.settings.level,
            "period_days": tally.period_days,
            "reference": {
                "under": self.comparison.reference_age if tally.edges else None,
                "label": tally.names[0].label,
                "terminated": terminated[0],
            },
            "bands": [
                {"ages": a, "terminated": n} for a, n in zip(tally.labels, terminated[1:], strict=True)
            ],
            "adjustment": tally.account and tally.account.summary(),
            "plaintiffs": [estimate.summary() for estimate in self.plaintiffs],
            "jump": self.jump and {"event": self.jump.name, "date": self.jump.date, "bands": jumps},
            "smoothness": self.smoothness,
            "warnings": list(self.warnings),
        }
