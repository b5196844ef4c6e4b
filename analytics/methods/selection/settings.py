"""The settings of the selection analysis, in layers: each step sees only the layer that it depends on."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_serializer, model_validator

from analytics.claim.comparison import Comparison, OwnGroups
from analytics.claim.rules import Rules
from analytics.decisions.plain_list import MOST_PEOPLE, Kind, ListSettings
from analytics.methods.method import MethodSettings
from analytics.records.source import Sources
from analytics.settings import FOLLOWS_THE_BAR, Settings, departure

MOST_STRATA = 20_000

Count = Annotated[int, Field(ge=0, le=MOST_PEOPLE)]


class TypedTable(Settings):
    """One 2×2 table. It may be written as a list: the name if any, then the four counts."""

    name: str = Field("", max_length=100, title="Stratum")
    protected_adverse: Count = Field(title="Protected, adverse")
    protected_spared: Count = Field(title="Protected, not adverse")
    others_adverse: Count = Field(title="Others, adverse")
    others_spared: Count = Field(title="Others, not adverse")

    @model_validator(mode="before")
    @classmethod
    def _from_list(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            return value
        if len(value) not in (4, 5):
            raise ValueError("a table is four counts, with or without a name before them")
        return dict(zip(list(cls.model_fields)[-len(value) :], value, strict=True))

    @property
    def cells(self) -> tuple[int, int, int, int]:
        """The four counts in the order a, b, c, d: protected adverse and spared, then the others'."""
        return self.protected_adverse, self.protected_spared, self.others_adverse, self.others_spared

    @model_serializer
    def _as_list(self) -> list[str | int]:
        return [self.name, *self.cells]  # short enough for a link


class Tabulation(ListSettings):
    """The settings that decide the counts."""

    tables: tuple[TypedTable, ...] = Field(
        (), max_length=1000, title="Typed tables", description="A 2×2 table for each stratum."
    )
    cut: Literal["date", "quarter", "unit"] = Field(
        "date",
        title="Cut the records by",
        description="Each date of a decision, each calendar quarter, or each unit's dates summed.",
    )
    since: date | None = Field(
        None,
        title="From",
        description="In place of the start of the period at issue.",
        json_schema_extra=departure(),
    )
    until: date | None = Field(
        None,
        title="To",
        description="In place of the end of the period at issue.",
        json_schema_extra=departure(),
    )

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        if self.since and self.until and self.since > self.until:
            raise ValueError("“since” is later than “until”")
        return self

    @property
    def kind(self) -> Kind:
        """Where the counts come from: as `source` says, or else as the other settings imply."""
        implied: Kind = "table" if self.file_names or self.names_an_outcome else "flow"
        return self.source or ("typed" if self.tables else implied)

    @property
    def needs(self) -> Literal["table", "flow", "nothing"]:
        """The kind of data that is counted."""
        return "nothing" if self.kind == "typed" else "flow" if self.kind == "flow" else "table"


class CutoffSweepSettings(Tabulation):
    """The settings that decide the sweep over age cut-offs."""

    sweep_from: int = Field(
        40, ge=16, le=90, title="Lowest cut-off", description="Where the sweep over age cut-offs begins."
    )
    sweep_to: int = Field(
        65, ge=16, le=90, title="Highest cut-off", description="Where the sweep over age cut-offs ends."
    )


class Inference(Tabulation):
    """The settings that decide the estimates and tests."""

    level: float = Field(
        0.95,
        ge=0.5,
        le=0.999,
        title="Confidence level",
        description="Of every interval. At 0.95 it follows the case's significance level.",
        json_schema_extra=FOLLOWS_THE_BAR,
    )
    standard_error: Literal["robins-breslow-greenland", "hauck"] = Field(
        "robins-breslow-greenland",
        title="Mantel-Haenszel standard error",
        description="Hauck's suits only large strata, and fails on a zero cell.",
    )
    continuity: bool = Field(
        False,
        title="Continuity correction",
        description="Take half a person off the difference in the Mantel-Haenszel test.",
    )


class SelectionSettings(Inference, CutoffSweepSettings, Sources, MethodSettings):
    """The `[selection]` section."""

    seed: int = Field(
        1, ge=0, le=2**32 - 1, title="Seed", description="The seed of the lots for the best age cut-off."
    )
    protected: Rules = Field(
        default={},
        max_length=10,
        title="Protected group in this table",
        description="In place of the case's comparison. With several rules, a person must meet them all.",
        json_schema_extra=departure(),
    )
    strata: tuple[str, ...] = Field(
        (),
        max_length=10,
        title="Compare within, in this table",
        description="In place of the case's units.",
        json_schema_extra=departure(),
    )
    cutoff: int | None = Field(
        None,
        ge=16,
        le=90,
        title="Protected from age",
        description="For flow data or a disclosure, an age in place of the case's comparison.",
        json_schema_extra=departure(40),
    )
    count_volunteers: bool | None = Field(  # left out, those who only may have volunteered count as listed
        None,
        title="Count volunteers as selected",
        description="In a disclosure. Otherwise they are set aside, since the employer did not choose them.",
    )
    sides: Literal["two", "one"] = Field(
        "two",
        title="Tests",
        description="A one-sided test asks only whether the protected group fared worse.",
    )

    @model_validator(mode="after")
    def _files_are_a_disclosure(self) -> Self:
        if self.needs == "table" and self.source != "disclosure" and len(self.file_names) > 1:
            raise ValueError('several `files` can only be read as a disclosure: set source = "disclosure"')
        return self

    def compared(self, case: Comparison) -> Comparison:
        """The case's comparison with any groups or strata set here; typed tables have groups of their own."""
        if self.needs == "nothing":
            return OwnGroups(description="the two groups of the typed tables")
        if self.protected:
            case = case.by_rules(self.protected)
        elif self.cutoff and (self.needs == "flow" or self.source == "disclosure"):
            case = case.by_age(self.cutoff)
        if self.needs == "flow":
            case = case.between(self.since, self.until)
        return case.model_copy(update={"within": self.strata or case.within})
