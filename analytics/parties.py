"""The plaintiffs and dated events of a case, entered once and drawn on every figure."""

import datetime

from pydantic import Field

from analytics.settings import Settings


class Plaintiff(Settings):
    name: str = Field(min_length=1, max_length=100, title="Name")
    date: datetime.date = Field(title="Date of termination")
    age: int = Field(ge=14, le=110, title="Age on that date")


class Event(Settings):
    name: str = Field(min_length=1, max_length=100, title="Event")
    date: datetime.date = Field(title="Date")
