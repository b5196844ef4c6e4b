"""The `[bands]` section."""

from datetime import date
from typing import Annotated

from pydantic import Field, field_validator

from analytics.settings import Settings

YOUNGEST_EDGE, OLDEST_EDGE = 18, 80
MOST_BANDS = 6
LEAST_SMOOTHNESS, MOST_SMOOTHNESS = 1e-4, 10.0


class BandModelSettings(Settings):
    """All that the fit depends on, besides the date of a jump."""

    edges: tuple[Annotated[int, Field(ge=YOUNGEST_EDGE, le=OLDEST_EDGE)], ...] = Field(
        (40, 50),
        title="Bands start at",
        description="The youngest age of each band. Those younger than the first are the comparison group.",
    )
    period_days: int = Field(
        7, ge=1, le=366, title="Period (days)", description="Each period has its own overall rate."
    )
    jump_scale: float = Field(
        1.0,
        ge=0.05,
        le=5,
        title="Prior size of the jump",
        description="Its standard deviation in log odds: 1 allows a factor of about 7 either way.",
    )

    @field_validator("edges")
    @classmethod
    def _in_order(cls, edges: tuple[int, ...]) -> tuple[int, ...]:
        if not 1 <= len(set(edges)) <= MOST_BANDS:
            raise ValueError(f"it should hold from 1 to {MOST_BANDS} different ages")
        return tuple(sorted(set(edges)))


class BandsSettings(BandModelSettings):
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
