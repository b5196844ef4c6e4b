"""The `[flow]` section: which file holds the employees, and what its columns and codes mean."""

import datetime
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from analytics.records.source import Sources
from analytics.records.values.spelling import FIRST_YEAR, LAST_YEAR, Order
from analytics.settings import Settings, departure

HISTORY_ROLES = ("action", "effective", "sequence", "job")
ROLES = (
    "id",
    "birth",
    "age",
    "hire",
    "rehire",
    "exit",
    "decision",
    "reason",
    "status",
    "snapshot",
    *HISTORY_ROLES,
)
Part = Literal["people", "columns", "dated", "unused"]
ActionClass = Literal["start", "exit", "undo", "change"]


def _column(title: str, description: str) -> Any:
    return Field(None, max_length=500, title=title, description=description)


def _date(title: str, description: str) -> Any:
    first, last = datetime.date(FIRST_YEAR, 1, 1), datetime.date(LAST_YEAR, 12, 31)
    return Field(None, ge=first, le=last, title=title, description=description)


class TableUse(Settings):
    """What one of several tables is for. What is left out is guessed."""

    part: Part | None = None
    id_column: str | None = Field(None, max_length=500)
    date_column: str | None = Field(None, max_length=500)  # of dated rows
    as_of: datetime.date | None = None  # the day of a roster that is one of several


class FlowSettings(Sources):
    """What is left out is guessed. A column set to "" is one that the file does not have."""

    one_table: bool = Field(
        False, title="Read one table only", description="The fullest of the first file, and no other."
    )
    tables: dict[str, TableUse] = Field(
        default={},
        max_length=1_000,
        title="Tables",
        description="Each table's part, id and date, by its name.",
    )
    start: datetime.date | None = _date("First day", "The first day on which the file covers every employee.")
    end: datetime.date | None = _date("Last day", "The last day up to which the file records every exit.")
    read_on: datetime.date | None = _date("Read as of", "A guess takes any later date for a plan or a slip.")
    id_column: str | None = _column("Employee id", "Tells which rows belong to one person.")
    birth_column: str | None = _column("Birth date", "A date, a year, or the columns of a split date.")
    age_column: str | None = _column("Age", "Used where the file has no birth dates.")
    hire_column: str | None = _column("Hire date", "The first day of employment.")
    rehire_column: str | None = _column("Rehire date", "The first day of the latest spell, if it differs.")
    exit_column: str | None = _column("Exit date", "The last day of employment.")
    decision_column: str | None = _column("Decision date", "The day a termination was decided or notified.")
    reason_column: str | None = _column("Exit reason", "Why the employment ended.")
    status_column: str | None = _column("Status", "Active or terminated; only checked against the exit date.")
    snapshot_column: str | None = _column("Year of the row", "For files with a row an employee a year.")
    action_column: str | None = _column("Action", "In a history, what happened: a hire, a transfer, an exit.")
    effective_column: str | None = _column("Effective date", "The day from which a row of a history holds.")
    sequence_column: str | None = _column("Sequence", "Orders one employee's rows of one date.")
    job_column: str | None = _column("Job number", "Tells apart the jobs that one person holds at once.")
    other_exit_columns: tuple[str, ...] | None = Field(
        None, max_length=20, title="Further exit dates", description="Such as a retirement date of its own."
    )
    other_spells: tuple[tuple[str, str, str], ...] | None = Field(
        None,
        max_length=50,
        title="Further spells in the row",
        description="The hire, exit and reason columns of each.",
    )
    actions: dict[str, ActionClass] = Field(
        default={}, max_length=2_000, title="Actions", description="What each action of a history counts as."
    )
    exit_dates: Literal["last-day", "day-after"] = Field(
        "last-day",
        title="An exit is dated",
        description="PeopleSoft and SAP date it the day after the last day worked.",
    )
    age_date: datetime.date | None = _date("Ages are as of", "The day on which the ages in the file held.")
    date_order: Order | None = Field(
        None, title="Date order", description="Settles whether 01/02/2020 is in January or February."
    )
    still_employed: tuple[str, ...] = Field(
        (), title="Also means still employed", description="Further words or dates in the exit column."
    )
    involuntary: tuple[str, ...] | None = Field(
        None, title="Involuntary reasons", description="The reasons that count as a termination."
    )
    other_reasons: tuple[str, ...] | None = Field(
        None, title="Other reasons", description="If given, a reason on neither list stops the analysis."
    )
    filter_column: str | None = _column("Limit to one unit", "A column such as the department.")
    filter_values: tuple[str, ...] = Field(
        (), title="Units to keep", description="The values of that column whose employees are analysed."
    )
    protected_age: int | None = Field(
        None,
        ge=16,
        le=100,
        title="Protected from age",
        description="An age for the totals on the Data page, in place of the case's comparison.",
        json_schema_extra=departure(40),
    )

    @field_validator("still_employed", "involuntary", "other_reasons", "filter_values", mode="before")
    @classmethod
    def _as_texts(cls, values: object) -> object:
        """Codes may be written as numbers, and one value needs no list."""
        if isinstance(values, str | int | datetime.date):
            values = [values]
        if isinstance(values, list | tuple):
            return tuple(str(value) if isinstance(value, int | datetime.date) else value for value in values)
        return values

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise ValueError(f"The window ends ({self.end}) before it starts ({self.start})")
        return self

    def read_today(self, today: datetime.date | None) -> Self:
        """These settings with `today` as `read_on`, if that is not given and a guess could turn on it.

        A confirmed reading leaves no such guess, so its cache key does not change with the day.
        """
        leaves_a_guess = self.end is None or self.other_exit_columns is None
        return self.model_copy(update={"read_on": self.read_on or today}) if leaves_a_guess else self

    def column(self, role: str) -> str:
        """The name of the column that has one of ROLES; "" if there is none or it is not yet known."""
        return getattr(self, f"{role}_column") or ""
