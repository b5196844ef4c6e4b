"""The `[curves]` section. Each base class holds what one cached step depends on."""

from datetime import date
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from analytics.claim.comparison import Comparison
from analytics.methods.method import MethodSettings
from analytics.settings import DISPLAY_ONLY, FOLLOWS_THE_BAR, Settings, departure


class Accumulation(Settings):
    """Where the cumulative curves start."""

    start: date | None = Field(
        None,
        title="Cumulative curves start on",
        description="A later start for the cumulative curves, for when a group is empty or tiny at first.",
    )


class CurveBootstrapSettings(Accumulation):
    """The size and seed of the bootstrap."""

    resamples: int = Field(
        1000,
        ge=200,
        le=10_000,
        title="Resamples",
        description="How many times the employees are resampled to find the confidence limits.",
    )
    seed: int = Field(
        1, ge=0, le=2**32 - 1, title="Seed", description="The same seed always gives the same resamples."
    )


class CoxSettings(Settings):
    """The level of the intervals, and the dates that the Cox models cover."""

    level: float = Field(
        0.95,
        ge=0.5,
        le=0.99,
        title="Confidence level",
        description="Of every interval. At 0.95 it follows the case's significance level.",
        json_schema_extra=FOLLOWS_THE_BAR,
    )
    cox_from: date | None = Field(
        None,
        title="Cox models from",
        description="Also for the tests. Blank is the start of the period at issue.",
    )
    cox_to: date | None = Field(
        None,
        title="Cox models to",
        description="Also for the tests. Blank is the end of the period at issue.",
    )


def _departure(default: Any, title: str, description: str, old_default: Any = None, **limits: Any) -> Any:
    return Field(
        default, title=title, description=description, json_schema_extra=departure(old_default), **limits
    )


class Departures(MethodSettings):
    """Each takes the place of a part of the case's comparison, for this method alone."""

    cutoff: int | None = _departure(None, "Protected from age", "From this birthday on.", 40, ge=18, le=80)
    reference_under: int | None = _departure(
        None, "Compared with those under", "Left out, it is the same age.", ge=18, le=80
    )
    group_by: str | None = _departure(
        None, "Group by column", "A column that sets the groups in place of age."
    )
    protected_values: tuple[str, ...] = _departure(
        (), "Protected group", "Its values in that column.", max_length=100
    )
    reference_values: tuple[str, ...] = _departure(
        (), "Compared with", "Left out, it is every other value.", max_length=100
    )
    adjust_for: tuple[str, ...] = _departure(
        (), "Adjust for", "The explanations to allow for.", max_length=10
    )
    stratify_by: tuple[str, ...] = _departure(
        (), "Stratify by", "The columns to compare within.", max_length=5
    )

    @model_validator(mode="after")
    def _ages_do_not_overlap(self) -> Self:
        if self.cutoff and (self.reference_under or 0) > self.cutoff:
            raise ValueError(
                f"The groups overlap: reference_under ({self.reference_under}) "
                f"must not be above cutoff ({self.cutoff})"
            )
        return self

    def compared(self, case: Comparison) -> Comparison:
        """The case's comparison, with any groups, strata or adjustments set here in place of its own."""
        if column := self.group_by:
            reference = {column: self.reference_values} if self.reference_values else None
            case = case.by_rules({column: self.protected_values}, reference)  # type: ignore[arg-type]
        elif self.cutoff or self.reference_under:
            case = case.by_age(self.cutoff or case.cutoff, self.reference_under)
        alike = {"within": self.stratify_by or case.within, "adjust_for": self.adjust_for or case.adjust_for}
        return case.model_copy(update=alike)


class CurvesSettings(CoxSettings, CurveBootstrapSettings, Departures):
    """The whole section, with the smoothing and the plaintiff on show."""

    bandwidth: float | None = Field(
        None,
        ge=7,
        le=3650,
        title="Bandwidth (days)",
        description="Each day's rate averages this many days either side. Left out, the data choose it.",
    )
    curve: Literal["hazard-ratio", "incidence", "conditional"] = Field(
        "hazard-ratio",
        title="Show first",
        description="Which kind of curve opens the page. The others are folded below it.",
        json_schema_extra=DISPLAY_ONLY,
    )
    plaintiff: int = Field(
        1,
        ge=1,
        le=50,
        title="Plaintiff",
        description="Whose date the sentences describe, counting from 1.",
        json_schema_extra=DISPLAY_ONLY,
    )

    def compared(self, case: Comparison) -> Comparison:
        """The Cox models' own dates depart from the case's period at issue, if it has one."""
        return super().compared(case.between(self.cox_from, self.cox_to) if case.has_period else case)
