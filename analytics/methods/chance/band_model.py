"""The age-band model's probabilities, set against replays of their own."""

from datetime import date

import numpy as np

from analytics.arrays import Floats
from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.bands.fit import LOG_SMOOTHNESS, band_design, checked_counts
from analytics.methods.bands.result import BandsResult
from analytics.methods.bands.settings import BandModelSettings
from analytics.methods.bands.tally import BandCounts, count_bands, in_bands
from analytics.methods.chance.permutations import PermutationNull
from analytics.methods.chance.quick_fit import QuickFit, prior_masses
from analytics.methods.chance.replays import own_spells, passed_over_counts
from analytics.methods.chance.settings import ReplaySettings
from analytics.methods.chance.share import Chance
from analytics.records.flow import Flow


def band_chances(
    flow: Flow, result: BandsResult, settings: ReplaySettings, engine: Engine
) -> tuple[Chance, ...]:
    """Each plaintiff's probability by the band model, against replays that hold their own outcome."""
    tally, model = result.tally, result.settings.only(BandModelSettings)
    jump = result.jump.date if result.jump else None
    pools = Pools(flow, result.comparison)
    # The scores do not depend on the prior, so its sliders need no new permutations.
    any_prior = BandModelSettings(period_days=model.period_days)
    curvature, skew_rows, held = engine.compute(
        replay_bands, pools, tally.edges, any_prior, jump, result.parties, settings
    )
    _, design, precisions = band_design(tally, model, jump)
    masses = prior_masses(result.prior, LOG_SMOOTHNESS)
    fit = QuickFit(curvature, skew_rows, [design.shape[1]], precisions, LOG_SMOOTHNESS, masses)
    found = []
    for point, scores in zip(result.plaintiffs, held, strict=True):
        name = f"{point.name}, by age bands"
        period, band = tally.period_of(point.date), tally.band_of(point.age)
        if point.odds is None or period is None or band is None:
            found.append(Chance(name, None))
        else:
            contrast = pools.outcome.against * design[_cell(tally, period, band)]
            found.append(Chance(name, point.odds.probability, fit.probability(scores, contrast)))
    return tuple(found)


def replay_bands(
    pools: Pools,
    edges: tuple[int, ...],
    model: BandModelSettings,
    jump: date | None,
    plaintiffs: tuple[Plaintiff, ...],
    settings: ReplaySettings,
) -> tuple[Floats, Floats, tuple[Floats, ...]]:
    """The band model's curvature and skew, and its scores for each plaintiff, as in `replays.Replays`."""
    tally = count_bands(pools, edges, model, jump)
    counts = checked_counts(tally)
    null = PermutationNull(counts, band_design(tally, model, jump)[1][counts.cells], settings)
    if pools.outcome.is_adverse:
        spells = own_spells(pools, plaintiffs)
        own = [None if spell is None else null.chosen_in(_cell_of(pools, spell, tally)) for spell in spells]
    else:
        own = passed_over_counts(null, pools, tally.risk_sets, plaintiffs, tally.group_of)
    return null.curvature, null.skew_rows, null.replay(own, pools.outcome.is_adverse)[1]


def _cell(tally: BandCounts, period: int, band: int) -> int:
    return period * len(tally.names) + band + 1


def _cell_of(pools: Pools, spell: int, tally: BandCounts) -> int | None:
    """The cell that counts a spell's exit; None for someone who is in no protected band."""
    records, stretches = pools.records, in_bands(pools, tally.edges)
    day = records.exit[spell]
    is_own = (pools.flow.lines[stretches.spell] == records.lines[spell]) & (stretches.last_day == day)
    group = int(stretches.value[is_own].max(initial=0))
    return _cell(tally, int(np.searchsorted(tally.last_days, day)), group - 1) if group else None
