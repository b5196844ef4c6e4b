"""The `[surface]` section, in layers, so that each cached step depends on no more than it uses."""

import datetime
from typing import Annotated, Any, Literal

from pydantic import Field, ValidatorFunctionWrapHandler, field_validator

from analytics.claim.comparison import Comparison
from analytics.methods.method import MethodSettings
from analytics.settings import DISPLAY_ONLY, Settings, departure

Baseline = Literal["free", "smooth"]
Preset = Literal["preferred", "time-smooth"]
LEAST_ANISOTROPY, MOST_ANISOTROPY = 0.1, 16.0
HeldAnisotropy = Annotated[float, Field(ge=LEAST_ANISOTROPY, le=MOST_ANISOTROPY)]
Weights = Annotated[tuple[Annotated[float, Field(ge=0, le=1e6)], ...], Field(min_length=6, max_length=6)]

VAGUE_SLOPE_SD, SCEPTICAL_SLOPE_SD = 10.0, 1.0
LEAST_SLOPE_SD = 0.1


class TrendSettings(Settings):
    """The one part of the prior that needs a new fit when it moves."""

    slope_sd: float = Field(
        VAGUE_SLOPE_SD,
        ge=LEAST_SLOPE_SD,
        le=VAGUE_SLOPE_SD,
        title="Trend with age",
        description="The prior standard deviation of the steady change in log odds, youngest to oldest.",
    )


class GridSettings(Settings):
    """All that the grid of counts depends on."""

    period_days: int = Field(
        7, ge=1, le=366, title="Period (days)", description="The width of the grid's cells in time."
    )
    band_years: int = Field(
        2, ge=1, le=10, title="Age band (years)", description="The width of the grid's cells in age."
    )
    step_age: int | None = Field(
        None,
        ge=18,
        le=80,
        title="Step at age",
        description="A birthday at which the odds may change at once.",
    )


class ModelSettings(TrendSettings, GridSettings):
    """All that a lattice's fits depend on."""

    baseline: Baseline = Field(
        "free",
        title="Baseline",
        description="Free: each day has its own overall rate. Smooth: the surface carries that rate too.",
    )
    trace_share: float = Field(
        0.95,
        ge=0.5,
        le=0.99,
        title="Detail of the basis",
        description="The share of the prior's variance that the basis keeps.",
    )
    step_date: datetime.date | None = Field(
        None,
        title="Step on date",
        description="A date on which the odds of the protected, or those from the step's age, may change.",
    )
    step_sd: float = Field(
        1.0,
        ge=0.05,
        le=5,
        title="Prior size of a step",
        description="Its standard deviation in log odds: 1 allows a factor of about 7 either way.",
    )


class PriorSettings(TrendSettings):
    """The prior of the smoothness λ, the anisotropy ρ and the trend with age."""

    roughness: float = Field(
        1.0,
        ge=0.01,
        le=100,
        title="Roughness",
        description="How sharply the odds may change. Above 1 the surface may bend more, below 1 less.",
    )
    shape: float = Field(
        0.5,
        ge=0.1,
        le=50,
        title="Shape",
        description="The shape of the gamma prior of the smoothness λ: larger is firmer and smoother.",
    )
    smoothness: float | None = Field(
        None,
        ge=1e-6,
        le=1e6,
        title="Held smoothness λ",
        description="A number holds λ there, in place of its prior.",
    )
    anisotropy: Preset | HeldAnisotropy | Weights = Field(
        "preferred",
        title="Anisotropy ρ",
        description="A preset, one number that holds ρ there, or weights for ρ = 8, 4, 2, 1, 0.5, 0.25.",
    )
    tilt: float = Field(
        0.0,
        ge=-3,
        le=3,
        title="Tilt",
        description="Which way it may bend more. Above 0 favours a surface that is steady over time.",
    )
    rates: Literal["paper", "elicited"] = Field(
        "paper",
        title="Source of the rates",
        description="The rates printed in the paper, or those that follow from your own statement.",
    )
    elicited_percent: float = Field(
        15.0,
        ge=1,
        le=200,
        title="Change (%)",
        description="The change in the odds ratio that you think unlikely to be exceeded.",
    )
    elicited_years: float = Field(
        10.0, ge=1, le=40, title="Age gap (years)", description="The age gap that the odds ratio compares."
    )
    elicited_days: int = Field(
        91, ge=7, le=1830, title="Stretch (days)", description="The time over which it might change."
    )
    elicited_confidence: float = Field(
        0.95,
        ge=0.5,
        le=0.99,
        title="Confidence",
        description="Your probability that the change stays within that bound.",
    )

    @field_validator("anisotropy", mode="wrap")
    @classmethod
    def _explain_anisotropy(cls, value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        try:
            anisotropy = validate(value)
        except ValueError:
            raise ValueError(
                f'it should be "preferred", "time-smooth", a number from {LEAST_ANISOTROPY:g} to '
                f"{MOST_ANISOTROPY:g}, or six weights that are not negative"
            ) from None
        if isinstance(anisotropy, tuple) and not any(anisotropy):
            raise ValueError("at least one of the six weights should be above 0")
        return anisotropy


class PosteriorSettings(PriorSettings, ModelSettings, MethodSettings):
    """All that the posterior depends on, besides the records and the case's comparison."""

    cutoff: int | None = Field(
        None,
        ge=18,
        le=80,
        title="Age cut-off",
        description="An age for the surface alone, in place of the case's comparison.",
        json_schema_extra=departure(40),
    )

    def compared(self, case: Comparison) -> Comparison:
        """The case's comparison, or one by age from `cutoff` where that is set."""
        return case.by_age(self.cutoff) if self.cutoff else case


class SamplerSettings(PosteriorSettings):
    """All that an MCMC run depends on."""

    draws: int = Field(
        10_000, ge=100, le=200_000, title="Draws", description="MCMC draws in each chain, after warm-up."
    )
    seed: int = Field(1, ge=0, le=2**32 - 1, title="Seed", description="The seed of the MCMC chains.")


class SurfaceSettings(SamplerSettings):
    """The whole section: the model, the method that fits it, and what is shown."""

    method: Literal["live", "mcmc"] = Field(
        "live", title="Method", description="The live approximation, or the exact sampler."
    )
    level: float = Field(
        0.9, ge=0.5, le=0.99, title="Credible level", description="The probability inside each interval."
    )
    threshold: float = Field(
        0.7,
        ge=0.5,
        le=0.99,
        title="Threshold",
        description="The probability that is drawn as a plane for comparison.",
    )
    plaintiff: int = Field(
        1,
        ge=1,
        title="Plaintiff",
        description="Whose age and date are in focus.",
        json_schema_extra=DISPLAY_ONLY,
    )
    point_date: datetime.date | None = Field(
        None,
        title="Date",
        description="Another date to look at.",
        json_schema_extra=DISPLAY_ONLY,
    )
    point_age: int | None = Field(
        None,
        ge=0,
        le=130,
        title="Age",
        description="Another age to look at.",
        json_schema_extra=DISPLAY_ONLY,
    )
    view: Literal["3d", "flat"] = Field(
        "3d",
        title="View",
        description="Flat maps need no 3D graphics, and redraw faster.",
        json_schema_extra=DISPLAY_ONLY,
    )
    map: Literal["probability", "odds"] = Field(
        "probability",
        title="Map",
        description="What the flat map under the 3D surfaces shows.",
        json_schema_extra=DISPLAY_ONLY,
    )
