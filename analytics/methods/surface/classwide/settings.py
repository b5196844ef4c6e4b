"""The `[questions]` section. The prior, the grid and the credible level are those of `[surface]`."""

from datetime import date
from typing import Self

from pydantic import Field, model_validator

from analytics.claim.comparison import Comparison, OwnGroups
from analytics.methods.method import MethodSettings
from analytics.settings import departure


class ClassSettings(MethodSettings):
    """The class's ages and dates, whom it is compared with, any event, and the posterior draws."""

    youngest: int | None = Field(
        None, ge=14, le=110, title="From age", description="The class's youngest age; blank is the cut-off."
    )
    oldest: int | None = Field(
        None, ge=14, le=110, title="To age", description="The class's oldest age; blank is no limit."
    )
    start: date | None = Field(
        None, title="From date", description="Blank is the start of the period at issue."
    )
    end: date | None = Field(None, title="To date", description="Blank is the end of the period at issue.")
    reference_youngest: int | None = Field(
        None,
        ge=14,
        le=110,
        title="From age",
        description="The youngest compared with; blank is no limit.",
        json_schema_extra=departure(),
    )
    reference_oldest: int | None = Field(
        None,
        ge=14,
        le=110,
        title="To age",
        description="The oldest compared with. With both blank, the case's reference group.",
        json_schema_extra=departure(),
    )
    event: int | None = Field(
        None,
        ge=1,
        le=20,
        title="Event",
        description="The event to compare across, by its place in the case's list; blank is the first.",
    )
    event_date: date | None = Field(
        None, title="Or a date", description="The first day of “after”. It overrides the event."
    )
    draws: int = Field(
        5000,
        ge=1000,
        le=100_000,
        title="Draws",
        description="Surfaces drawn from the live fit. An MCMC run brings its own.",
    )
    seed: int = Field(1, ge=0, le=2**32 - 1, title="Seed", description="The seed of those draws.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for first, last in (
            ("youngest", "oldest"),
            ("reference_youngest", "reference_oldest"),
            ("start", "end"),
        ):
            low, high = getattr(self, first), getattr(self, last)
            if low is not None and high is not None and low > high:
                raise ValueError(
                    f"the range from {low} to {high} runs backwards; change “{first}” or “{last}”"
                )
        return self

    def compared(self, case: Comparison) -> Comparison:
        """The case's comparison, or the class against other ages where the settings choose those."""
        case = case.between(self.start, self.end) if case.has_period else case
        youngest, oldest = self.reference_youngest, self.reference_oldest
        if not case.is_by_age or (youngest is None and oldest in (None, case.reference_age - 1)):
            return case
        if youngest and oldest:
            ages = f"{youngest} to {oldest}"
        else:
            ages = f"{youngest} and over" if youngest else f"{oldest} or less"
        return OwnGroups(**dict(case), description=f"the class against {case.words.people} aged {ages}")
