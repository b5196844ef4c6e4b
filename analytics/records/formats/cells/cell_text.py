"""Typed cells as text."""

import unicodedata
from datetime import date, datetime, time


def cell_text(value: object) -> str:
    """A typed cell as text: whole numbers without a decimal point, dates in ISO form."""
    if isinstance(value, str):
        return unicodedata.normalize("NFC", value)
    if isinstance(value, float):
        return "" if value != value else str(int(value)) if value.is_integer() else f"{value:.15g}"
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    return "" if value is None else str(value)
