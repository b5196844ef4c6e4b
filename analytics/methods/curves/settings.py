"""The `[curves]` section. Each base class holds what one cached step depends on."""

from datetime import date
from typing import Self

from pydantic import Field, model_validator

from analytics.settings import DISPLAY_ONLY, Settings


class Grouping(Settings):
    cutoff: int = Field(
        40,
        ge=18,
        le=80,
        title="Protected from age",
        description="Employees join the protected group on this birthday.",
    )
    reference_under: int | None = Field(
        None,
        ge=18,
        le=80,
        title="Compared with those under",
        description="Left out, it is the same age. A lower age leaves the ages between out of both groups.",
    )
    group_by: str | None = Field(
        None,
        title="Group by column",
        description="A column such as sex or race that sets the groups in place of age.",
    )
    protected_values: tuple[str, ...] = Field(
        (),
        max_length=100,
        title="Protected group",
        description="The values of that column that make up the protected group.",
    )
    reference_values: tuple[str, ...] = Field(
        (),
        max_length=100,
        title="Compared with",
        description="The values that make up the comparison group. Left out, it is every other value.",
    )

    @property
    def reference_age(self) -> int:
        """The birthday on which an employee leaves the comparison group."""
        return self.reference_under or self.cutoff

    @model_validator(mode="after")
    def _ages_do_not_overlap(self) -> Self:
        if self.reference_age > self.cutoff:
            raise ValueError(
                f"The groups overlap: reference_under ({self.reference_age}) "
                f"must not be above cutoff ({self.cutoff})"
            )
        return self


class Accumulation(Grouping):
    start: date | None = Field(
        None,
        title="Cumulative curves start on",
        description="A later start for the cumulative curves, for when a group is empty or tiny at first.",
    )


class Resampling(Accumulation):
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


class Regression(Grouping):
    level: float = Field(
        0.95, ge=0.5, le=0.99, title="Confidence level", description="The level of every two-sided limit."
    )
    adjust_for: tuple[str, ...] = Field(
        (),
        max_length=10,
        title="Adjust for",
        description="Columns that enter the Cox models, as numbers or as categories.",
    )
    stratify_by: tuple[str, ...] = Field(
        (),
        max_length=5,
        title="Stratify by",
        description="The Cox models and the log-rank test compare only employees alike in these columns.",
    )
    cox_from: date | None = Field(
        None, title="Cox models from", description="The first date that the Cox models and the tests cover."
    )
    cox_to: date | None = Field(
        None, title="Cox models to", description="The last date that the Cox models and the tests cover."
    )


class CurvesSettings(Regression, Resampling):
    bandwidth: float | None = Field(
        None,
        ge=7,
        le=3650,
        title="Bandwidth (days)",
        description="Each day's rate averages this many days either side. Left out, the data choose it.",
    )
    plaintiff: int = Field(
        1,
        ge=1,
        le=50,
        title="Plaintiff",
        description="Whose date the sentences describe, counting from 1.",
        json_schema_extra=DISPLAY_ONLY,
    )
