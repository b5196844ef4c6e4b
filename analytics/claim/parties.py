"""The plaintiffs and dated events of a case, entered once and drawn on every figure."""

import datetime
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_serializer, model_validator

from analytics.errors import InputError
from analytics.records.words import long_date
from analytics.settings import Settings, each_date_once, typed_by_date

ROUNDS = "rounds"  # the one path of a change that names no section
MOST_PAY = 1e12


class Earning(Settings):
    """What a plaintiff has earned by the year, from a date until that of their next entry."""

    since: datetime.date
    a_year: float = Field(ge=0, le=MOST_PAY)


class Plaintiff(Settings):
    """A person who brings the claim."""

    name: str = Field(min_length=1, max_length=100, title="Name")
    date: datetime.date = Field(title="Date of the decision")
    age: int = Field(ge=14, le=110, title="Age on that date")
    id: str | None = Field(
        None, min_length=1, max_length=200, title="Employee id", coerce_numbers_to_str=True
    )
    pay: float | None = Field(None, gt=0, le=MOST_PAY, title="Yearly pay of the job that was lost")
    earnings: Annotated[tuple[Earning, ...], BeforeValidator(typed_by_date("a_year"))] = Field(
        (), max_length=100, title="Earnings since"
    )

    @field_validator("earnings")
    @classmethod
    def _in_order(cls, earnings: tuple[Earning, ...]) -> tuple[Earning, ...]:
        return each_date_once(earnings)

    @model_serializer(mode="wrap")
    def _without_unset_money(self, write: Any) -> dict[str, Any]:
        """A case that was stored without them keeps the hash on its exhibits."""
        return {
            name: value for name, value in write(self).items() if value or name not in ("pay", "earnings")
        }


class Event(Settings):
    """A dated event of the case, such as a change of management."""

    name: str = Field(min_length=1, max_length=100, title="Event")
    date: datetime.date = Field(title="Date")


class Round(Settings):
    """One decision about many people, whose exits followed over some days or weeks."""

    name: str = Field("", max_length=100, title="Round")
    date: datetime.date = Field(title="Decided on")
    until: datetime.date | None = Field(None, title="Last exit")

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.last_exit < self.date:
            raise ValueError(f"the last exit ({self.until}) is before the decision ({self.date})")
        return self

    @property
    def last_exit(self) -> datetime.date:
        """The last day on which an exit belongs to the round."""
        return self.until or self.date

    def overlaps(self, other: "Round") -> bool:
        """Whether an exit could belong to both rounds."""
        return self.date <= other.last_exit and other.date <= self.last_exit

    @property
    def in_words(self) -> str:
        """Such as: the round “Spring layoff” (3 May 2021, with exits until 30 July 2021)."""
        dates = long_date(self.date)
        if self.last_exit > self.date:
            dates += f", with exits until {long_date(self.last_exit)}"
        return f"the round “{self.name}” ({dates})" if self.name else f"the round of {dates}"


def in_order(rounds: Sequence[Round]) -> tuple[Round, ...]:
    """The rounds by date. It is a ValueError if an exit could belong to two of them."""
    ordered = tuple(sorted(rounds, key=lambda one: one.date))
    for earlier, later in pairwise(ordered):
        if earlier.overlaps(later):
            raise ValueError(
                f"{earlier.in_words} overlaps {later.in_words}. End the first before the second begins, "
                "or date each termination in a column of the file"
            )
    return ordered


def rounds_change(rounds: Iterable[Round]) -> dict[str, Any]:
    """The change that makes these the rounds, as JSON values for `Analysis.changed`, a remedy or a link."""
    return {ROUNDS: [one.model_dump(mode="json", exclude_defaults=True) for one in rounds]}


def chosen_event(number: int | None, when: date | None, events: Sequence[Event]) -> Event | None:
    """The event chosen by its number or by a date.

    Events are numbered from 1. A date overrides a number, and with neither there is no event.
    """
    if when is not None:
        return next((event for event in events if event.date == when), Event(name="Chosen date", date=when))
    if number is not None and number > len(events):
        raise InputError(f"The case has no event number {number}.", "Choose another event, or give a date.")
    return None if number is None else events[number - 1]
