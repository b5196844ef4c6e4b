"""The dated event that a setting picks, for the contrast across it and for the jump at it."""

from collections.abc import Sequence
from datetime import date

from analytics.errors import InputError
from analytics.parties import Event


def chosen_event(number: int | None, when: date | None, events: Sequence[Event]) -> Event | None:
    """Events are numbered from 1. A date overrides a number, and with neither there is no event."""
    if when is not None:
        return next((event for event in events if event.date == when), Event(name="Chosen date", date=when))
    if number is not None and number > len(events):
        raise InputError(f"The case has no event number {number}. Choose another event, or give a date.")
    return None if number is None else events[number - 1]
