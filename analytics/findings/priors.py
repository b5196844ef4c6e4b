"""Whether any of the priors that Sensitivity tries would change a plaintiff's verdict."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, Protocol, Self

from analytics.findings.at_issue import ClaimedStudy
from analytics.findings.clustering import despite_repeats
from analytics.findings.judgement import Judgement, Lean
from analytics.methods.chance.method import CHANCE
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.methods.surface.sensitivity.sweep import TriedPrior


class ChangeableStudy(ClaimedStudy, Protocol):
    """A study that can be seen under other settings."""

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """The same data under changed settings."""


def priors_that_differ(study: ChangeableStudy, stated: Mapping[int, Lean]) -> dict[int, dict[str, Any]]:
    """For each plaintiff whose stated verdict some prior changes, the changes to the nearest such prior."""
    sweep = study.result(SENSITIVITY).sweep

    def distance(prior: TriedPrior) -> tuple[int, float]:
        smoothing = prior.changes.get(sweep.setting) or sweep.current
        return len(prior.changes), abs(math.log(smoothing / sweep.current))

    differing = defaultdict(list)
    for prior, place, lean in leans_under_priors(study, list(stated)):
        if lean is not stated[place]:
            differing[place].append(prior)
    return {place: _settings(min(differing[place], key=distance)) for place in sorted(differing)}


def leans_under_priors(
    study: ChangeableStudy, places: list[int]
) -> Iterator[tuple[TriedPrior, int, Lean | None]]:
    """The verdict on some plaintiffs under each prior that is tried."""
    # Priors with the same values of ρ share their replays, and with the same trend their quick fit too.
    alike = defaultdict(list)
    for prior in study.result(SENSITIVITY).priors:
        lattice = prior.posterior.lattice
        alike[lattice.anisotropies, tuple(lattice.fixed_precisions)].append(prior)
    for (anisotropies, _), priors in alike.items():
        replays = study.result(CHANCE)
        if replays.posterior.lattice.anisotropies != anisotropies:  # the current ρ is none of the six
            replays = study.changed({"surface.anisotropy": "preferred", "surface.method": "live"}).result(
                CHANCE
            )
        for place, chances in replays.under([one.posterior for one in priors], places).items():
            for prior, chance in zip(priors, chances, strict=True):
                assert chance.share is not None and chance.share_below is not None
                judged = Judgement("surface", place).by_shares(
                    chance.share, chance.share_below, study.bar.significance
                )
                yield prior, place, despite_repeats(study, "surface", judged).lean


def _settings(prior: TriedPrior) -> dict[str, Any]:
    return {f"surface.{name}": value for name, value in prior.changes.items()} | {"surface.method": "live"}
