"""Results as plain JSON values."""

import dataclasses
import math
from datetime import date
from typing import Any

import numpy as np
from pydantic import BaseModel


def json_value(value: Any) -> Any:
    """A result as JSON values, by its `summary` where it has one. NaN and infinity become null."""
    if isinstance(value, str):  # a notice, too, is its text
        return str(value)
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json")
    if hasattr(value, "summary"):
        return json_value(value.summary())
    if dataclasses.is_dataclass(value):
        return {field.name: json_value(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, np.ndarray | np.generic):
        return json_value(value.tolist())
    if isinstance(value, dict):
        return {str(key): json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_value(item) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value
