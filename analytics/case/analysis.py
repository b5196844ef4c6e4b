"""An analysis: the data, the parties and each method's settings. An analysis file is one, in TOML."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

import tomli_w
from pydantic import Field, create_model, field_validator, model_validator

from analytics.case.methods import METHODS
from analytics.case.report import ReportSettings
from analytics.claim.comparison import LIKENESSES, Comparison
from analytics.claim.outcome import HIRING
from analytics.claim.parties import ROUNDS, Event, Plaintiff, Round, in_order, rounds_change
from analytics.decisions.promotions.settings import PromotionSettings
from analytics.errors import InputError
from analytics.findings.settings import FindingsSettings
from analytics.methods.method import Method, Section
from analytics.records.applicants.settings import ApplicantSettings
from analytics.records.careers.settings import HISTORY_ROLES, FlowSettings
from analytics.records.source import ColumnSettings, Source
from analytics.settings import Settings

FORMAT = 3
MAX_PLAINTIFFS = 50
MAX_EVENTS = 20
MAX_ROUNDS = 200
# Only the file's fullest table, as a plain roster: none of what is now guessed about histories.
READ_AS_IN_FORMAT_1 = {
    "one_table": True,
    "other_exit_columns": (),
    "other_spells": (),
    **{f"{role}_column": "" for role in HISTORY_ROLES},
}
# The flow settings that turn off each guess that format 2 did not make. The Data page offers to make them.
READ_AS_IN_FORMAT_2: dict[str, Any] = {"decision_column": ""}


SECTIONS: dict[str, type[Settings]] = {
    "flow": FlowSettings,
    "applicants": ApplicantSettings,
    "columns": ColumnSettings,
    "comparison": Comparison,
    "promotions": PromotionSettings,
    **{method.section: method.settings for method in METHODS},
    "findings": FindingsSettings,
}
READINGS = ("flow", "applicants")  # the sections that read a case's records, and need confirming
CASE_WIDE = ("columns", "comparison", "promotions", "findings")  # the sections that run no method


class _CaseParts(Settings):
    """The parts of an analysis file that belong to no method."""

    format: Literal[3] = 3
    title: str = Field("", max_length=200)
    plaintiffs: tuple[Plaintiff, ...] = Field((), max_length=MAX_PLAINTIFFS)
    events: tuple[Event, ...] = Field((), max_length=MAX_EVENTS)
    rounds: tuple[Round, ...] = Field((), max_length=MAX_ROUNDS)
    known_as: dict[str, str] = Field(default={})  # by a file's path, the name that its tables go by
    flow: FlowSettings = FlowSettings()
    applicants: ApplicantSettings = ApplicantSettings()
    columns: ColumnSettings = ColumnSettings()
    comparison: Comparison = Comparison()
    promotions: PromotionSettings = PromotionSettings()
    findings: FindingsSettings = FindingsSettings()
    report: ReportSettings = (
        ReportSettings()
    )  # not among `SECTIONS`, so no link or scenario can hold its text


if TYPE_CHECKING:  # a type checker cannot follow fields made from a list; `Analysis.of` gives their types
    _AllParts = _CaseParts
else:
    _AllParts = create_model(
        "_AllParts",
        __base__=_CaseParts,
        **{each.section: (each.settings, each.settings()) for each in METHODS},
    )


class Analysis(_AllParts):
    """A section that was left out holds its defaults, and `has` tells it from one that was given."""

    @field_validator("format", mode="before")
    @classmethod
    def _refuse_newer_formats(cls, value: Any) -> Any:
        if isinstance(value, int) and value > FORMAT:
            raise ValueError("this was written by a newer Prima Facie. Upgrade to read it")
        return value

    @model_validator(mode="before")
    @classmethod
    def _from_older_formats(cls, values: Any) -> Any:
        """Flow data keeps the reading that it had, so that confirmed numbers do not change."""
        if not isinstance(values, Mapping) or values.get("format") not in (1, 2):
            return values
        upgraded, flow = {**values, "format": FORMAT}, values.get("flow")
        if isinstance(flow, Mapping) and (flow.get("file") or flow.get("files")):
            is_plain_roster = values["format"] == 1 and not flow.get("files")
            upgraded["flow"] = {
                **(READ_AS_IN_FORMAT_1 if is_plain_roster else {}),
                **READ_AS_IN_FORMAT_2,
                **flow,
            }
        if any(
            isinstance(part, Mapping) and (part.get("file") or part.get("files")) for part in values.values()
        ):
            upgraded.setdefault("columns", {"face_value": True})
        if isinstance(pay := values.get("pay"), Mapping) and pay.get("pay"):
            upgraded["pay"] = {**_pay_as_in_format_2(values.get("comparison")), **pay}
        return upgraded

    @field_validator("rounds")
    @classmethod
    def _in_order_and_apart(cls, rounds: tuple[Round, ...]) -> tuple[Round, ...]:
        return in_order(rounds)

    @model_validator(mode="before")
    @classmethod
    def _without_old_defaults(cls, values: Any) -> Any:
        """Without a comparison, a cut-off of 40 departs from nothing, so it should follow one set later."""
        if not isinstance(values, Mapping) or "comparison" in values:
            return values
        return {
            name: _chosen(SECTIONS[name], part) if name in SECTIONS else part for name, part in values.items()
        }

    @model_validator(mode="before")
    @classmethod
    def _about_hiring_unless_told(cls, values: Any) -> Any:
        """Applicants without flow data can show nothing else."""
        if not (isinstance(values, Mapping) and values.get("applicants") and not values.get("flow")):
            return values
        comparison = values.get("comparison", {})
        is_untold = isinstance(comparison, Mapping) and "outcome" not in comparison
        return {**values, "comparison": {**comparison, "outcome": "hiring"}} if is_untold else values

    @classmethod
    def load(cls, path: Path) -> Self:
        """The analysis in a TOML file, which may be UTF-8 or marked UTF-16."""
        try:
            return cls.from_toml(path.read_bytes(), str(path))
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None

    @classmethod
    def from_toml(cls, content: bytes, name: str) -> Self:
        """The analysis in a TOML file's bytes. `name` is the file's, for an error."""
        marked_utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        try:
            values = tomllib.loads(content.decode("utf-16" if marked_utf16 else "utf-8-sig"))
        except UnicodeDecodeError:
            raise InputError(f"{name} is not UTF-8 text.", "Save it as UTF-8.") from None
        except ValueError as error:  # also a number of thousands of digits
            raise InputError(f"{name} is not valid TOML: {error}.") from None
        except RecursionError:
            raise InputError(f"{name} is not valid TOML: its values are nested too deeply.") from None
        return cls.parse(values)

    def of(self, method: Method[Section, Any]) -> Section:
        """A method's settings."""
        return getattr(self, method.section)

    def lender_of(self, method: Method[Any, Any]) -> Method[Any, Any] | None:
        """The method whose table this one reads: if it asks for a table, or if that is all there is."""
        lender = method.borrows_table_of
        is_all = lender and not self.records.file_names and self.of(lender).needs == "table"
        return lender if is_all or self.of(method).needs == "table" else None

    @property
    def records_section(self) -> str:
        """The one of READINGS that holds the records of the decisions at issue."""
        return "applicants" if self.comparison.words is HIRING else "flow"

    @property
    def records(self) -> FlowSettings | ApplicantSettings:
        """That section's settings."""
        return getattr(self, self.records_section)

    def reads_as(self, other: "Analysis") -> bool:
        """Whether the two read their records in the same way."""
        return self.flow == other.flow and self.applicants == other.applicants

    @property
    def sources(self) -> dict[str, Source]:
        """The settings of each section that can read files, by section."""
        return {section: part for section in SECTIONS if isinstance(part := getattr(self, section), Source)}

    @property
    def file_names(self) -> tuple[str, ...]:
        """The name of every data file that any section reads, each once."""
        return tuple(dict.fromkeys(name for source in self.sources.values() for name in source.file_names))

    def has(self, section: str) -> bool:
        """Whether a section was given, and not just left at its defaults."""
        return section in self.model_fields_set

    def given(self) -> dict[str, Any]:
        """The parts that were given, as JSON values with every setting spelled out."""
        return self.model_dump(mode="json", include=self.model_fields_set | {"format"})

    def to_toml(self) -> str:
        """The parts that were given, as the text of an analysis file."""
        return tomli_w.dumps(self.model_dump(include=self.model_fields_set | {"format"}, exclude_none=True))

    def replace(self, **parts: Any) -> Self:
        """A checked copy with these whole parts in place of its own."""
        return self.parse(self.given() | parts)

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with changes such as {"surface.roughness": 10}. None puts a setting back to its default.

        The path "rounds" takes the whole list of rounds.
        """
        parts: dict[str, dict[str, Any]] = {}
        checked: dict[str, Any] = {}
        for path, value in changes.items():
            if path == ROUNDS:
                checked[ROUNDS] = self.parse({ROUNDS: () if value is None else value}).rounds
                continue
            section, _, name = path.partition(".")
            if section not in SECTIONS or not name:
                raise InputError(f"Setting `{path}`: there is no such setting.")
            if section not in parts:
                parts[section] = getattr(self, section).model_dump(mode="json")
            values = parts[section]
            if value is None:
                values.pop(name, None)
            else:
                values[name] = value
        # Only the touched sections are checked again: this runs at every move of a slider.
        checked |= {name: SECTIONS[name].parse(parts[name], name) for name in parts}
        return self.model_copy(update=checked)

    def differences(self, base: "Analysis") -> dict[str, Any]:
        """The changes that turn the settings of `base` into these."""
        touched = [section for section in SECTIONS if getattr(self, section) is not getattr(base, section)]
        ours, theirs = (one.model_dump(mode="json", include=set(touched)) for one in (self, base))
        rounds = {} if self.rounds == base.rounds else rounds_change(self.rounds)
        return rounds | {
            f"{section}.{name}": value
            for section in touched
            for name, value in ours[section].items()
            if value != theirs[section][name]
        }


def _pay_as_in_format_2(comparison: Any) -> dict[str, Any]:
    """Pay then took its amounts as given, and allowed for its own qualifications alone."""
    adjusts = isinstance(comparison, Mapping) and any(map(comparison.get, LIKENESSES))
    return {"part_time_pay": "full-time rate", "ignore_likeness": adjusts}


def _chosen(section: type[Settings], values: Any) -> Any:
    if not isinstance(values, Mapping):
        return values
    old = {name: default for name, default in section.departure_fields().items() if default is not None}
    return {name: value for name, value in values.items() if name not in old or value != old[name]}


def is_of_a_reading(path: str) -> bool:
    """Whether a change such as "flow.end" is to how the records are read."""
    return path.partition(".")[0] in READINGS
