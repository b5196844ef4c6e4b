"""The `[bands]` section."""

from datetime import date
from typing import Annotated

from pydantic import Field, field_validator

from analytics.claim.comparison import Comparison
from analytics.methods.method import MethodSettings
from analytics.methods.surface.settings import LEAST_SLOPE_SD, VAGUE_SLOPE_SD
from analytics.settings import Settings, departure

YOUNGEST_EDGE, OLDEST_EDGE = 18, 80
MOST_BANDS = 6
Edge = Annotated[int, Field(ge=YOUNGEST_EDGE, le=OLDEST_EDGE)]
LEAST_SMOOTHNESS, MOST_SMOOTHNESS = 1e-4, 10.0


class BandModelSettings(Settings):
    """All that the fit depends on, besides the bands and the date of a jump."""

    period_days: int = Field(
        7, ge=1, le=366, title="Period (days)", description="The curves have one value for each period."
    )
    slope_sd: float = Field(
        VAGUE_SLOPE_SD,
        ge=LEAST_SLOPE_SD,
        le=VAGUE_SLOPE_SD,
        title="Size of a difference",
        description="The prior standard deviation of each log odds ratio's level, and of its steady change.",
    )
    jump_scale: float = Field(
        1.0,
        ge=0.05,
        le=5,
        title="Prior size of the jump",
        description="Its standard deviation in log odds: 1 allows a factor of about 7 either way.",
    )


class BandsSettings(BandModelSettings, MethodSettings):
    """The bands, the prior of their smoothness, any jump, and the credible level."""

    splits: tuple[Edge, ...] = Field(
        (50,),
        max_length=MOST_BANDS - 1,
        title="New bands start at",
        description="The ages at which the protected group is divided.",
    )
    edges: tuple[Edge, ...] | None = Field(
        None,
        title="Bands start at",
        description="Bands against everyone younger, in place of the case's comparison.",
        json_schema_extra=departure([40, 50]),
    )
    smoothness: float = Field(
        0.007,
        ge=LEAST_SMOOTHNESS,
        le=MOST_SMOOTHNESS,
        title="Smoothness",
        description="The prior mean of λ: the larger it is, the closer each curve is to a straight line.",
    )
    shape: float = Field(
        0.5,
        ge=0.5,
        le=50,
        title="Shape",
        description="The shape of the gamma prior of λ: larger keeps λ closer to its prior mean.",
    )
    held: bool = Field(
        False, title="Hold λ at that value", description="The records then have no say in the smoothness."
    )
    jump_event: int | None = Field(
        None,
        ge=1,
        le=20,
        title="Jump at event",
        description="The event at which each curve may jump, by its place in the case's list.",
    )
    jump_date: date | None = Field(
        None, title="Jump on a date", description="The first day after a jump. It overrides the event."
    )
    level: float = Field(
        0.9, ge=0.5, le=0.99, title="Credible level", description="The probability inside each interval."
    )

    @field_validator("edges")
    @classmethod
    def _in_order(cls, edges: tuple[int, ...] | None) -> tuple[int, ...] | None:
        if edges is not None and not 1 <= len(set(edges)) <= MOST_BANDS:
            raise ValueError(f"it should hold from 1 to {MOST_BANDS} different ages")
        return edges and tuple(sorted(set(edges)))

    def compared(self, case: Comparison) -> Comparison:
        """The case's comparison, or one by age from the first of `edges` where those are set."""
        return case.by_age(self.edges[0]) if self.edges else case

    def edges_under(self, comparison: Comparison) -> tuple[int, ...]:
        """The youngest age of each protected band; none for a comparison that is not by age."""
        if not comparison.is_by_age:
            return ()
        splits = sorted({age for age in self.splits if age > comparison.cutoff})
        return self.edges or (comparison.cutoff, *splits)
