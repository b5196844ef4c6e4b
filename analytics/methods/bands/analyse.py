"""The age-band model that Woodworth and Kadane (2010) set beside their surface."""

from collections.abc import Sequence

from analytics.claim.parties import Event, Plaintiff, chosen_event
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
) -> BandsResult:
    jump = chosen_event(settings.jump_event, settings.jump_date, events)
    fit = engine.compute(fit_bands, flow, settings.only(BandModelSettings), jump.date if jump else None)
    return BandsResult(settings, fit, jump, tuple(plaintiffs))
