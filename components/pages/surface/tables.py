"""The detail of the Surface page: every plaintiff's numbers, and the prior beside the posterior."""

import math

from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.weighing import SmoothnessPosterior, smoothness_prior
from analytics.stats.ratio import Ratio
from components.pages.surface import trend, words
from components.pages.surface.likeness import allowing
from components.pages.surface.prior_figures import anisotropy_bars, smoothness_curves
from components.pages.surface.scales import method_name
from components.ui import wording
from components.ui.blocks import Block, Figure, Note, TableBlock, Text


def plaintiff_table(result: SurfaceResult) -> TableBlock:
    """The table of the probability and the odds ratio at each plaintiff's age and date."""
    level = wording.setting_percent(result.settings.level)
    columns = [
        "Plaintiff",
        "Date",
        "Ages",
        "Probability",
        "Odds ratio",
        f"Lower {level} limit",
        f"Upper {level} limit",
    ]
    rows = [
        [
            each.name,
            wording.day(each.date),
            each.ages or str(each.age),
            wording.probability(each.probability, 1),
            wording.ratio(each.ratio),
            *_limits(each.ratio),
        ]
        for each in result.plaintiffs
    ]
    note = (
        f"{method_name(result)}. The probability is that of higher odds than under "
        f"{result.grid.reference_age}{allowing(result.sets.comparison)}."
    )
    if result.unadjusted:
        columns.insert(4, "Unadjusted")
        for row, each in zip(rows, result.unadjusted.plaintiffs, strict=True):
            row.insert(4, wording.probability(each.probability, 1))
    return TableBlock("plaintiffs", "At each plaintiff’s age and date", columns, rows, note)


def _limits(ratio: Ratio | None) -> list[wording.Shown]:
    if ratio is None:
        return [wording.ratio(None)] * 2
    known = ratio.one_sided or ratio
    return [
        wording.ratio(end) if 0 < end < math.inf else wording.Shown("none") for end in (known.low, known.high)
    ]


def prior_and_posterior(result: SurfaceResult) -> list[Block]:
    """The blocks that set the prior of ρ, and of λ unless it is held, against the posterior."""
    likeliest = max(result.anisotropy, key=lambda row: row.posterior)
    about_anisotropy = (
        f"ρ is held at {likeliest.value:g}."
        if likeliest.prior == 1
        else f"The likeliest value is {likeliest.value:g}, with probability "
        f"{wording.probability(likeliest.posterior)} against "
        f"{wording.probability(likeliest.prior)} beforehand."
    )
    blocks: list[Block] = [
        Note(
            "The prior is what is assumed beforehand, and the posterior is what follows with the records. "
            "The smoothness λ says how little the surface bends, and the anisotropy ρ whether it bends more "
            "with age or with time."
        ),
        Text(
            f"{words.about_prior(result)} {trend.statement(result.settings.slope_sd, result.grid.age_span)}"
        ),
        Figure("anisotropy", "Anisotropy ρ", anisotropy_bars(result), about_anisotropy, half=True),
    ]
    if result.settings.smoothness is None:
        prior, posterior = smoothness_prior(result.posterior.prior), result.posterior.smoothness
        about = f"The median is {_spread(result, posterior)}, against {_spread(result, prior)} beforehand."
        note = f"In brackets are {wording.setting_percent(result.settings.level)} intervals."
        blocks.append(
            Figure("smoothness", "Smoothness λ", smoothness_curves(prior, posterior), about, note, True)
        )
    return [*blocks, _anisotropy_table(result)]


def _spread(result: SurfaceResult, histogram: SmoothnessPosterior) -> str:
    tail = (1 - result.settings.level) / 2
    median, low, high = (wording.significant(histogram.quantile(share), 2) for share in (0.5, tail, 1 - tail))
    return f"{median} ({low} to {high})"


def _anisotropy_table(result: SurfaceResult) -> TableBlock:
    columns = ["ρ", "Prior", "Posterior", "Marginal likelihood"]
    rows = [
        [
            wording.Shown(f"{row.value:g}", row.value),
            wording.number(row.prior, 3),
            wording.number(row.posterior, 3),
            wording.number(row.marginal_likelihood),
        ]
        for row in result.anisotropy
    ]
    if result.settings.smoothness is None:
        columns.append("Prior rate of λ")
        for row, rate in zip(rows, result.posterior.prior.rates, strict=True):
            row.append(wording.significant(rate))
    note = (
        f"{method_name(result)}. The marginal likelihood is the posterior over the prior: above 1, the "
        "records favour that ρ."
    )
    return TableBlock("anisotropy-table", "What the records say about the anisotropy", columns, rows, note)
