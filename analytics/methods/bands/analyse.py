"""The age-band model that Woodworth and Kadane (2010) set beside their surface."""

from collections.abc import Sequence

from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.claim.parties import Event, Plaintiff, chosen_event
from analytics.engine import Engine
from analytics.methods.bands.fit import fit_bands
from analytics.methods.bands.result import BandsResult
from analytics.methods.bands.settings import BandModelSettings, BandsSettings
from analytics.records.flow import Flow
from analytics.stats.risk_sets import RiskSets


def analyse(
    flow: Flow,
    settings: BandsSettings,
    plaintiffs: Sequence[Plaintiff],
    events: Sequence[Event],
    engine: Engine,
    case: Comparison = AS_BY_STATUTE,
) -> BandsResult:
    """The odds ratio over time of each protected band, or of the one group of a claim not about age."""
    sets = RiskSets(flow, settings.compared(case).keeping())
    edges = settings.edges_under(sets.comparison)
    jump = chosen_event(settings.jump_event, settings.jump_date, events)
    fit = engine.compute(
        fit_bands, sets, edges, settings.only(BandModelSettings), jump.date if jump else None
    )
    return BandsResult(settings, sets.comparison, fit, jump, tuple(plaintiffs))
