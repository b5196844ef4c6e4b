"""The base of every method's settings.

A field's default, limits, title and description feed the control, the URL, the analysis file,
the cache key and the stamp under an exhibit.
"""

import re
from collections.abc import Callable, Mapping
from datetime import date
from itertools import pairwise
from typing import Any, Self, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator

from analytics.errors import InputError

Part = TypeVar("Part", bound="Settings")

# A field's `json_schema_extra` when it picks what is drawn and changes no result.
DISPLAY_ONLY: dict[str, Any] = {"display_only": True}
# A `level`'s `json_schema_extra` when it decides what is significant. At its default it follows the case.
FOLLOWS_THE_BAR: dict[str, Any] = {"follows_the_bar": True}

# By the type of a fault, where Pydantic's own words are a programmer's.
PLAIN_WORDS = {
    "extra_forbidden": "there is no such setting",
    "missing": "it must be given",
    "too_long": "there can be at most {max_length}",
    "too_short": "there must be at least {min_length}",
    "string_too_long": "it can have at most {max_length} characters",
    "string_too_short": "it cannot be so short",
    "string_type": "it should be text",
    **dict.fromkeys(("tuple_type", "list_type"), "it should be a list"),
    **dict.fromkeys(("dict_type", "model_type"), "it should be a table of names and values"),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), "it should be a whole number"),
    **dict.fromkeys(("float_type", "float_parsing"), "it should be a number"),
    **dict.fromkeys(("bool_type", "bool_parsing"), "it should be true or false"),
}


def departure(old_default: Any = None) -> dict[str, Any]:
    """The `json_schema_extra` of a field that makes one method depart from the case's comparison.

    Cases stored before there was a comparison spell out `old_default` where nobody chose anything.
    """
    return {"departure": True, "old_default": old_default}


def typed_list(value: Any) -> Any:
    """A list of numbers, also where it was typed into a box as “1, 2, 5”."""
    return re.findall(r"[^\s,;]+", str(value)) if isinstance(value, str | int | float) else value


def typed_by_date(name: str) -> Callable[[Any], Any]:
    """A reader of entries with a `since` and one number, also where typed as “2021-01-01 = 5; 2022-…”."""

    def entries(value: Any) -> Any:
        if not isinstance(value, str | int | float):
            return value
        pairs = [part.split("=") for part in re.split(r"[;\n]", str(value)) if part.strip()]
        if any(len(pair) != 2 for pair in pairs):
            raise ValueError("write each entry as a date, “=” and a number, with “;” between entries")
        thousands = re.compile(r"(?<=\d),(?=\d{3}\b)")
        return [{"since": since.strip(), name: thousands.sub("", text.strip())} for since, text in pairs]

    return entries


def each_date_once(entries: tuple[Any, ...]) -> tuple[Any, ...]:
    """Entries that each hold until the next. It is a ValueError unless their dates, in `since`, rise."""
    for earlier, later in pairwise(entries):
        if later.since <= earlier.since:
            raise ValueError(f"the dates should rise, but {later.since} comes after {earlier.since}")
    return entries


class Settings(BaseModel):
    """A frozen, checked set of settings: one section of an analysis file, or a part of one."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_misleading_types(cls, value: Any, about: ValidationInfo) -> Any:
        """Pydantic would read true as 1, and a number as a date so many seconds after 1970."""
        if not isinstance(value, int | float):
            return value
        annotation = cls.model_fields[str(about.field_name)].annotation
        kinds = {annotation, *get_args(annotation)}
        if isinstance(value, bool) and bool not in kinds and kinds & {int, float}:
            raise ValueError("it should be a number")
        if date in kinds:
            raise ValueError("it should be a date, such as 2020-12-31")
        return value

    @classmethod
    def parse(cls, values: Mapping[str, Any], section: str = "") -> Self:
        """Settings from users' values; a bad one raises an InputError that names it."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise InputError(_explanation(error, section)) from None

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed."""
        return self.parse(self.model_dump() | changes)

    def only(self, part: type[Part]) -> Part:
        """The fields of a base class alone, so that a cached step ignores settings it does not use."""
        return part.model_validate({name: getattr(self, name) for name in part.model_fields})

    @classmethod
    def departure_fields(cls) -> dict[str, Any]:
        """The fields that depart from the case's comparison when set, each with its old default."""
        extras = {name: field.json_schema_extra for name, field in cls.model_fields.items()}
        return {
            name: extra["old_default"]
            for name, extra in extras.items()
            if isinstance(extra, dict) and "departure" in extra
        }

    @property
    def digest(self) -> str:
        """Every field as JSON text, for a cache key."""
        return self.model_dump_json()


def _explanation(error: ValidationError, section: str) -> str:
    complaints: dict[str, list[str]] = {}
    for fault in error.errors():
        # A field of several types fails once for each, under the type's name.
        path = [part for part in (section, *map(str, fault["loc"])) if part and not _names_a_type(part)]
        message = fault["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        if plain := PLAIN_WORDS.get(fault["type"]):
            message = plain.format(**fault.get("ctx", {}))
        complaints.setdefault(".".join(path), []).append(message.rstrip("."))
    return " ".join(
        (f"Setting `{name}`: " if name else "") + ", or ".join(dict.fromkeys(messages)) + "."
        for name, messages in complaints.items()
    )


def _names_a_type(part: str) -> bool:
    return "[" in part or part.startswith("constrained-") or part in ("float", "int", "str", "bool")
