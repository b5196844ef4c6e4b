"""The age-band model that Woodworth and Kadane (2010) set beside their surface."""

from collections.abc import Sequence

from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.claim.parties import Event, Plaintiff, chosen_event
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.bands.fit import fit_bands
from analytics.methods.bands.result import BandsResult
from analytics.methods.bands.settings import BandModelSettings, BandsSettings
from analytics.records.flow import Flow


def analyse(
    flow: Flow,
    settings: BandsSettings,
    plaintiffs: Sequence[Plaintiff],
    events: Sequence[Event],
    engine: Engine,
    case: Comparison = AS_BY_STATUTE,
) -> BandsResult:
    """The odds ratio over time of each protected band, or of the one group of a claim not about age."""
    comparison = settings.compared(case)
    edges = settings.edges_under(comparison)
    jump = chosen_event(settings.jump_event, settings.jump_date, events)

    def under(comparison: Comparison, unadjusted: BandsResult | None = None) -> BandsResult:
        model = settings.only(BandModelSettings)
        fit = engine.compute(
            fit_bands, Pools(flow, comparison.at_any_time), edges, model, jump.date if jump else None
        )
        return BandsResult(settings, comparison, fit, jump, tuple(plaintiffs), unadjusted)

    unadjusted = under(comparison.keeping())
    return under(comparison, unadjusted) if comparison.adjusts else unadjusted
