"""Collects every method's result for the Findings page, and notes those that have none."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TypeVar

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.methods.bands.result import BandsResult
from analytics.methods.curves.result import CurvesResult
from analytics.methods.pay.result import PayResult
from analytics.methods.selection.result import SelectionResult
from analytics.methods.sensitivity.sweep import Line
from analytics.methods.surface.result import SurfaceResult
from analytics.methods.timing.result import TimingResult
from analytics.records.careers.intake import Intake
from cache.engine import NotReady
from components.pages.surface.page import shown_surface
from components.ui.blocks import Link, Waiting

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Reach:
    """How far the prior moves one plaintiff's probability."""

    smoothing: Line
    lowest: float  # with the anisotropy varied too
    highest: float


@dataclass(eq=False)
class Evidence:
    intake: Intake | None = None
    surface: SurfaceResult | None = None
    other_baseline: SurfaceResult | None = None
    across_priors: list[Reach | None] | None = None  # for each plaintiff
    bands: BandsResult | None = None
    curves: CurvesResult | None = None
    selection: SelectionResult | None = None
    pay: PayResult | None = None
    timing: TimingResult | None = None
    pending: dict[str, Waiting] = field(default_factory=dict)  # by job, since methods share their fits
    missing: list[tuple[Link, str]] = field(default_factory=list)  # a page, and why it has no result


def gather(study: Study) -> Evidence:
    """Every slow step is started before any is waited for."""
    evidence = Evidence(intake=study.intake if study.has_flow and study.flow else None)
    study = replace(study, engine=study.engine.impatient())

    def result(section: str, page: Link, get: Callable[[], Result]) -> Result | None:
        try:
            return get() if study.is_set_up(section) else None
        except NotReady as pending:
            evidence.pending.setdefault(pending.job.key, Waiting(pending.job, f"Working out: {page.text}"))
        except InputError as error:
            evidence.missing.append((page, str(error)))
        return None

    evidence.surface = result("surface", Link("Surface", "surface"), lambda: shown_surface(study))
    if evidence.surface and study.analysis.plaintiffs:
        changes = other_baseline(evidence.surface)
        other = Link("Surface with the other baseline", "surface", changes)
        evidence.other_baseline = result("surface", other, lambda: study.changed(changes).surface)
        evidence.across_priors = result(
            "surface",
            Link("Sensitivity", "sensitivity"),
            lambda: [
                Reach(each.overall, *each.widest_range) if each else None
                for each in study.sensitivity.robustness
            ],
        )
    evidence.bands = result("bands", Link("Age bands", "bands"), lambda: study.bands)
    evidence.curves = result("curves", Link("Curves", "curves"), lambda: study.curves)
    evidence.selection = result("selection", Link("Selection", "selection"), lambda: study.selection)
    evidence.pay = result("pay", Link("Pay", "pay"), lambda: study.pay)
    evidence.timing = result("anticipatory", Link("Covariate timing", "timing"), lambda: _timing(study))
    return evidence


def other_baseline(surface: SurfaceResult) -> dict[str, str]:
    baseline = "smooth" if surface.settings.baseline == "free" else "free"
    return {"surface.baseline": baseline, "surface.method": "live"}


def _timing(study: Study) -> TimingResult:
    try:
        return study.anticipatory
    except NotReady:
        return study.anticipatory_preview
