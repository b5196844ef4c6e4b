"""The `[anticipatory]` section: which columns hold the level, and the model's priors."""

import datetime
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from analytics.claim.comparison import Comparison, OwnGroups
from analytics.methods.method import MethodSettings
from analytics.records.source import Source
from analytics.settings import Settings, departure, typed_list

MOST_LEVELS = 15
MOST_CUTS = 14


def _column(title: str, description: str) -> Any:
    return Field(None, max_length=200, title=title, description=description)


def _prior(default: float, title: str, description: str, least: float = 0.001) -> Any:
    return Field(default, ge=least, le=1000, title=title, description=description)


class RecordSettings(Settings):
    """What turns the data into people, levels and time at risk."""

    level: str | None = _column("Level column", "The latest grade or degree of each person.")
    levels: tuple[str, ...] = Field(
        (), max_length=MOST_LEVELS, title="Levels, lowest first", description="Every level, in rising order."
    )
    level_date: str | None = _column("Date the level was reached", "Leave it out if the file has no dates.")
    origin: Literal["hire", "birth"] = Field(
        "hire", title="Levels are climbed from", description="Hire for a job grade, birth for education."
    )
    intervals: tuple[Annotated[float, Field(ge=0.01, le=100)], ...] = Field(
        (1, 2, 3, 6),
        max_length=MOST_CUTS,
        title="Tenure intervals",
        description="The years of tenure at which the baseline risk may change.",
    )
    recorded_on: datetime.date | None = Field(
        None,
        title="Date of the extract",
        description="When current employees' levels were read. Left out, the latest date in the data.",
    )
    lenient: bool = Field(
        False,
        title="Carry on past faulty rows",
        description="Leave out rows with no listed level, and work round impossible level dates.",
    )
    by_group: bool = Field(
        True,
        title="Promotion may differ by group",
        description="Those protected when hired get a level process of their own.",
    )
    duration: str | None = _column("Duration column", "Years to the event or to censoring, in a plain table.")
    event: str | None = _column("Event column", "Whether the duration ended in the event.")
    event_value: str = Field("1", max_length=200, title="Event value", description="What marks an event.")
    entry: str | None = _column("Entry column", "The duration at which observation began, if not 0.")
    start_age: str | None = _column("Starting age column", "Age at duration 0; other times are then ages.")
    recorded: str | None = _column("Survey time column", "When the level was read, if after the duration.")
    stayers: Literal["latent", "final", "none"] = Field(
        "latent",
        title="Long-term stayers",
        description="Whether a recorded level may be final (latent), always is (final) or never is (none).",
    )

    @field_validator("levels", "event_value", mode="before")
    @classmethod
    def _numbers_as_text(cls, value: Any) -> Any:
        """An analysis file may well say `levels = [1, 2, 3]`."""
        if isinstance(value, list | tuple):
            return [cls._numbers_as_text(item) for item in value]
        return str(value) if isinstance(value, int | float) else value

    @field_validator("levels")
    @classmethod
    def _distinct(cls, levels: tuple[str, ...]) -> tuple[str, ...]:
        names = [level.strip().casefold() for level in levels]
        if "" in names or len(set(names)) < len(names):
            raise ValueError("name each level once, and none as a blank")
        return levels

    @field_validator("intervals", mode="before")
    @classmethod
    def _typed_list(cls, cuts: Any) -> Any:
        return typed_list(cuts)

    @field_validator("intervals")
    @classmethod
    def _rising(cls, cuts: tuple[float, ...]) -> tuple[float, ...]:
        if any(later <= earlier for earlier, later in pairwise(cuts)):
            raise ValueError("each number must be larger than the one before")
        return cuts


class HazardSettings(Settings):
    """Gamma priors of the hazard's three factors. A shape counts as that many events."""

    baseline_shape: float = _prior(0.001, "Baseline risk: shape", "Prior events in each tenure interval.")
    baseline_rate: float = _prior(0.001, "Baseline risk: rate", "Prior years at risk in each interval.")
    level_shape: float = _prior(0.001, "Level's relative risk: shape", "Prior events at each higher level.")
    level_rate: float = _prior(0.001, "Level's relative risk: rate", "Those expected at the lowest's risk.")
    group_shape: float = _prior(0.001, "Group's relative risk: shape", "Prior events among the protected.")
    group_rate: float = _prior(0.001, "Group's relative risk: rate", "Those expected at the others' risk.")
    seed: int = Field(1, ge=0, le=2**32, title="Seed", description="The same seed gives the same numbers.")


class CorrectionSettings(HazardSettings):
    """The level process, its priors and the length of the run."""

    waits: Literal["gamma", "exponential"] = Field(
        "gamma", title="Wait for the next level", description="The distribution of the time spent at a level."
    )
    zeta_shape: float = _prior(2, "Wait's shape ζ: shape", "Shape of the gamma prior on ζ.")
    zeta_rate: float = _prior(0.5, "Wait's shape ζ: rate", "Rate of the gamma prior on ζ.")
    eta_shape: float = _prior(2, "Wait's rate η: shape", "Shape of the gamma prior on η.")
    eta_rate: float = _prior(2, "Wait's rate η: rate", "Rate of the gamma prior on η, in years.")
    stay_weight: float = _prior(1, "Prior stayers", "Beta prior on φ: people who stay at a level.", 0.5)
    move_weight: float = _prior(1, "Prior movers", "Beta prior on φ: people who move on.", 0.5)
    start_weight: float = _prior(1, "Prior hires", "Dirichlet prior: people hired into each level.", 0.1)
    draws: int = Field(
        2500, ge=100, le=20_000, title="Draws a round", description="Kept by each of four chains in a round."
    )
    rounds: int = Field(
        8, ge=1, le=20, title="Most rounds", description="Rounds are added until the chains have converged."
    )


class TimingSettings(Source, RecordSettings, CorrectionSettings, MethodSettings):
    """The whole section, with the groups that may take the place of the case's."""

    cutoff: int | None = Field(
        None,
        ge=18,
        le=80,
        title="Protected from age",
        description="For flow data, an age in place of the case's comparison.",
        json_schema_extra=departure(40),
    )
    group: str | None = Field(
        None,
        max_length=200,
        title="Group column in this table",
        description="Sets the groups in place of the case's comparison.",
        json_schema_extra=departure(),
    )
    protected: str = Field("1", max_length=200, title="Protected value", description="What marks that group.")

    @field_validator("protected", mode="before")
    @classmethod
    def _number_as_text(cls, value: Any) -> Any:
        return cls._numbers_as_text(value)

    def compared(self, case: Comparison) -> Comparison:
        """The case's comparison, or the groups set here.

        A table of durations cannot compare by age, and compares its levels instead.
        """
        if self.group is not None:
            return case.by_rules({self.group: (self.protected,)})
        if self.needs == "table" and case.is_by_age:  # a table of durations has no birthdays
            return OwnGroups(description="the levels of the table of durations against the lowest")
        return case.by_age(self.cutoff) if self.cutoff and self.needs == "flow" else case

    @property
    def needs(self) -> Literal["flow", "table"]:
        """The kind of data: "table" if a file or any column of a plain table is named, else "flow"."""
        table_only = (self.file, self.duration, self.event, self.entry, self.start_age, self.recorded)
        return "table" if any(table_only) else "flow"
