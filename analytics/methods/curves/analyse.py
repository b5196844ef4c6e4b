"""The frequentist account of flow data: Tableman and Stahel's curves, and the Cox models."""

from dataclasses import replace

from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.curves import cautions
from analytics.methods.curves.bootstrap import refuse_too_many, resample
from analytics.methods.curves.estimates import accumulate, odds_ratio_limits, smooth_hazards
from analytics.methods.curves.readings import read
from analytics.methods.curves.regression import regress
from analytics.methods.curves.result import CurvesResult
from analytics.methods.curves.settings import (
    Accumulation,
    CoxSettings,
    CurveBootstrapSettings,
    CurvesSettings,
)
from analytics.records.flow import Flow


def analyse(
    flow: Flow,
    settings: CurvesSettings,
    plaintiffs: tuple[Plaintiff, ...],
    engine: Engine,
    case: Comparison = AS_BY_STATUTE,
) -> CurvesResult:
    """The curves and Cox models of the comparison. If it makes people alike, the plain curves come too."""
    comparison = settings.compared(case)
    refuse_too_many(flow, settings.resamples)
    everyone = Pools(flow, comparison.at_any_time.keeping())
    counted = engine.compute(accumulate, everyone, settings.only(Accumulation))
    regressions = engine.compute(regress, Pools(flow, comparison), settings.only(CoxSettings))
    bandwidth, window = settings.bandwidth or counted.default_bandwidth, flow.window
    start = cautions.later_start(counted)

    def curves_of(pools: Pools) -> CurvesResult:
        cumulative = engine.compute(accumulate, pools, settings.only(Accumulation))
        resamples = engine.compute(resample, pools, settings.only(CurveBootstrapSettings))
        odds = engine.compute(odds_ratio_limits, cumulative, resamples, settings.level)
        hazards = engine.compute(smooth_hazards, cumulative, resamples, bandwidth, settings.level)
        curves = window, cumulative, odds, hazards
        warnings = (
            *counted.warnings,
            *cautions.sample_warnings(cumulative),
            *cautions.risk_set_warnings(counted, window),
            *cautions.likeness_warnings(cumulative),
            *cautions.band_warnings({"odds ratio": odds, "hazard ratio": hazards.ratio}, settings),
            *regressions.warnings,
        )
        return CurvesResult(
            settings=settings,
            comparison=comparison,
            window=window,
            cumulative=cumulative,
            odds_ratio=odds,
            hazards=hazards,
            regressions=regressions,
            plaintiffs=tuple(read(plaintiff.name, plaintiff.date, *curves) for plaintiff in plaintiffs),
            middle=read("the middle of the window", window.date((window.days + 1) // 2), *curves),
            end=read("the end of the window", window.end, *curves),
            suggested_start=window.date(start) if start else None,
            warnings=warnings,
        )

    plain = curves_of(everyone)
    if not comparison.adjusts:
        return plain
    return replace(curves_of(Pools(flow, comparison.at_any_time)), unadjusted=plain)
