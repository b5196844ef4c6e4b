"""Other priors and models that an opposing expert might choose."""

from dataclasses import dataclass
from typing import Any

from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.settings import PriorSettings, SurfaceSettings
from analytics.notices import Notice

FINEST_BASIS = 0.99

# Changes from the default prior.
PAPER_PRIORS: dict[str, dict[str, Any]] = {
    "The paper's preferred prior": {},
    "The paper's rougher prior": {"roughness": 10.0},  # Figures 4 and 5
    "The paper's time-smooth prior": {"anisotropy": "time-smooth"},  # Figure 6
}


@dataclass(frozen=True, eq=False)
class Alternative:
    """Another prior or model, with the plaintiffs' results under it."""

    name: str
    changes: dict[str, Any]  # from the current settings
    result: SurfaceResult | None
    note: Notice | None = None  # why there is no result

    def summary(self) -> dict[str, Any]:
        """The changes, plaintiffs' estimates and warnings (or why there is no result), for the JSON."""
        result = self.result
        return {
            "name": self.name,
            "changes": self.changes,
            "plaintiffs": [estimate.summary() for estimate in result.plaintiffs] if result else [],
            "warnings": list(result.warnings) if result else [self.note],
        }


def paper_priors(settings: SurfaceSettings) -> dict[str, dict[str, Any]]:
    """The changes that put each of the paper's priors in place of the current one."""
    priors = {name: PriorSettings(**changes).model_dump() for name, changes in PAPER_PRIORS.items()}
    return {
        name: {key: value for key, value in prior.items() if value != getattr(settings, key)}
        for name, prior in priors.items()
    }


def alternative_changes(current: SurfaceResult) -> dict[str, dict[str, Any]]:
    """The changes that make each alternative, by name, those that need no new fit first.

    A refinement with nothing left to refine is left out.
    """
    settings, grid = current.settings, current.grid
    found: dict[str, dict[str, Any]] = {"Current setting": {}}
    found |= {name: changes for name, changes in paper_priors(settings).items() if changes}
    refinements: dict[str, dict[str, Any]] = {"": {}}
    if settings.trace_share < FINEST_BASIS:
        refinements[", finer basis"] = {"trace_share": FINEST_BASIS}
    if grid.period_days > 1 or grid.band_years > 1:
        halves = {"period_days": (settings.period_days + 1) // 2, "band_years": (grid.band_years + 1) // 2}
        refinements[", finer grid"] = halves
    switches: dict[str, dict[str, Any]] = {settings.baseline: {}}
    if other := current.other_baseline:
        switches[other] = {"baseline": other}
    for baseline, switch in switches.items():
        for words, refinement in refinements.items():
            if switch or refinement:
                found[f"{baseline.capitalize()} baseline{words}"] = switch | refinement
    return found
