"""The result of the explanations analysis."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from analytics.claim.columns import Column
from analytics.claim.comparison import LIKENESSES, Comparison, GroupName
from analytics.claim.factors import Factor, factors_of, limited_to
from analytics.claim.outcome import Outcome
from analytics.claim.parties import Plaintiff
from analytics.decisions.decisions import Adapter
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.methods.explanations.bearing import Bearings, weigh_factors
from analytics.methods.explanations.estimate import OddsEstimate
from analytics.methods.explanations.settings import ExplanationsSettings
from analytics.methods.explanations.steps import ExplanationStep, Steps, combine, take_steps
from analytics.methods.explanations.ties import Suspect, candidates, screen
from analytics.methods.explanations.units import UnitByUnit, unit_by_unit
from analytics.methods.headline import Headline
from analytics.methods.surface.analyse import analyse as analyse_surface
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.settings import SurfaceSettings
from analytics.notices import Notice
from analytics.records.flow import Flow


@dataclass(frozen=True)
class AtPlaintiffs:
    """The surface under one step's comparison."""

    probabilities: tuple[float | None, ...]  # of higher odds, for each plaintiff
    warnings: tuple[Notice, ...] = ()
    is_poor: bool = False  # whether the live fit is known to be


@dataclass(frozen=True, eq=False)
class ExplanationsResult:
    """The protected group's odds ratio under the employer's explanations, and the checks on it.

    Each part asks the engine for its fits only when it is wanted, so a slow one holds up no other.
    """

    settings: ExplanationsSettings
    adapter: Adapter
    stated: Comparison  # as the case words it, before any ages became rules on a table
    reserved: tuple[str, ...]  # the columns that give the outcome or the time line
    plaintiffs: tuple[Plaintiff, ...]  # none unless there is a surface to ask
    surface: SurfaceSettings
    engine: Engine

    @property
    def comparison(self) -> Comparison:
        """The comparison of the last step."""
        return self.adapter.comparison

    @property
    def outcome(self) -> Outcome:
        """What it means to be chosen."""
        return self.adapter.outcome

    @property
    def is_flow(self) -> bool:
        """Whether the data are flow data, and not a list of decisions."""
        return isinstance(self.adapter.records, Flow)

    @cached_property
    def factors(self) -> tuple[Factor, ...]:
        """The explanations, in the order in which they enter."""
        return factors_of(self.comparison, self.settings.order)

    @cached_property
    def stepwise(self) -> Steps:
        """The estimate at each step."""
        return self.engine.compute(take_steps, self.adapter, self.factors, self.settings.level)

    @property
    def headline(self) -> Headline:
        """The counts and the odds ratio with every explanation allowed for."""
        stepwise = self.stepwise
        last = self.headline_of(stepwise.steps[-1].estimate, self.comparison.likeness_in_brief)
        expected = stepwise.expected if last.ratio else None
        return replace(
            last,
            observed=stepwise.observed,
            expected=expected,
            chosen_in_all=stepwise.chosen,
            design_effect=stepwise.design_effect,
        )

    @property
    def unadjusted(self) -> Headline:
        """The headline with no explanation allowed for."""
        return self.headline_of(self.stepwise.steps[0].estimate, "")

    def headline_of(self, estimate: OddsEstimate, allowed_for: str) -> Headline:
        """The headline of one of the other estimates, such as a step's or a unit's."""
        ratio = estimate.ratio
        return Headline(
            allowed_for=allowed_for,
            is_worse=self.outcome.is_worse(ratio.value > 1) if ratio else None,
            compared=estimate.compared,
            ratio=ratio,
            p=estimate.p,
            note=estimate.note,
        )

    @property
    def names(self) -> tuple[GroupName, GroupName]:
        """The names of the reference group and the protected group."""
        return self.stated.names() if self.stated.is_by_age else self.stepwise.names

    @cached_property
    def bearings(self) -> Bearings:
        """How each explanation bears on the outcome, and how strong a missing one would have to be."""
        return self._whatever_the_order(weigh_factors)

    @cached_property
    def combinations(self) -> tuple[ExplanationStep, ...]:
        """The estimate under every combination of the explanations."""
        return self._whatever_the_order(combine)

    @cached_property
    def units(self) -> UnitByUnit | None:
        """The result unit by unit; None without two units to compare."""
        return self._whatever_the_order(unit_by_unit) if self.comparison.within else None

    def _whatever_the_order(self, step: Callable[..., Any]) -> Any:
        return self.engine.compute(step, self.adapter, factors_of(self.comparison), self.settings.level)

    @property
    def _unadjusted(self) -> Adapter:
        return replace(self.adapter, comparison=self.comparison.keeping())

    @cached_property
    def candidates(self) -> tuple[Column, ...]:
        """The columns that could be explanations."""
        return self.engine.compute(candidates, self._unadjusted, self.reserved)

    @cached_property
    def suspects(self) -> tuple[Suspect, ...]:
        """What is tied both to the group and to the outcome; sought only while no explanation is chosen."""
        return () if self.factors else self.engine.compute(screen, self._unadjusted, self.reserved)

    def at_plaintiffs(self, step: ExplanationStep) -> AtPlaintiffs:
        """Each plaintiff's probability by the live surface, where that honours the step's comparison."""
        comparison, nothing = limited_to(self.comparison, step.factors), (None,) * len(self.plaintiffs)
        flow = self.adapter.records
        if not (self.plaintiffs and isinstance(flow, Flow)):
            return AtPlaintiffs(nothing)
        if comparison.keeping(set(LIKENESSES) - set(SURFACE.honours)).likeness_in_brief:
            unfit = Notice("surface-cannot-adjust", "The surface cannot allow for every explanation.")
            return AtPlaintiffs(nothing, (unfit,))
        settings = self.surface.replace(method="live", baseline="free", cutoff=None)
        try:
            surface = analyse_surface(flow, settings, self.plaintiffs, self.engine, comparison)
            assert isinstance(surface.posterior, LivePosterior)
            probabilities = tuple(one.probability for one in surface.plaintiffs)
            return AtPlaintiffs(probabilities, surface.warnings, surface.posterior.is_poor)
        except InputError as error:
            return AtPlaintiffs(nothing, (error.notice,))

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The account of the rows, the cautions about the fit, and the last step's note."""
        return (*self.stepwise.warnings, *filter(None, [self.stepwise.steps[-1].estimate.note]))

    def summary(self) -> dict[str, Any]:
        """The `explanations` section of the JSON."""
        stepwise, warnings = self.stepwise, self.warnings
        try:
            units = self.units
        except InputError as error:
            units, warnings = None, (*warnings, error.notice)
        return {
            "level": self.settings.level,
            "chosen": stepwise.chosen,
            "observed": stepwise.observed,
            "expected": stepwise.expected,
            "steps": [step.summary() | {"plaintiffs": self.at_plaintiffs(step)} for step in stepwise.steps],
            "bearings": self.bearings.each,
            "omitted": self.bearings.omitted,
            "combinations": self.combinations,
            "units": units,
            "suspects": [
                {"name": one.name, "before": one.before, "after": one.after} for one in self.suspects
            ],
            "warnings": warnings,
        }
