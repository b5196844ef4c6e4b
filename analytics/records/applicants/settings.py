"""The `[applicants]` section: which files hold the applications, and what their columns and codes mean."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from analytics.records.source import Sources
from analytics.records.values.spelling import Order
from analytics.records.words import folded

ROLES = ("id", "requisition", "date", "birth", "age", "stage", "disposition")
MOST_STAGES = 20
MOST_UNITS = 5_000


def _as_texts(values: Any) -> Any:
    """Codes may be written as numbers, and one value needs no list."""
    values = [values] if isinstance(values, str | int) else values
    if isinstance(values, list | tuple):
        return tuple(str(value) if isinstance(value, int) else value for value in values)
    return values


Texts = Annotated[tuple[str, ...], BeforeValidator(_as_texts)]
Values = dict[str, Texts]  # by column; a row must have one of the values in each


def _column(title: str, description: str) -> Any:
    return Field(None, max_length=500, title=title, description=description)


class ApplicantSettings(Sources):
    """What is left out is guessed. A column set to "" is one that the file does not have."""

    id_column: str | None = _column("Applicant id", "Tells which rows belong to one person.")
    requisition_column: str | None = _column("Requisition", "A person's rows for one are one application.")
    date_column: str | None = _column("Application date", "Ages are taken on this day.")
    birth_column: str | None = _column("Birth date", "Needed only for a claim about age.")
    age_column: str | None = _column("Age", "On the day of the application, where there are no birth dates.")
    stage_column: str | None = _column("Stage", "The furthest stage reached, or the step of the row.")
    disposition_column: str | None = _column("Disposition", "How the application ended.")
    stages: Texts | None = Field(
        None, max_length=MOST_STAGES, title="Stages", description="In order. To reach the last is an offer."
    )
    same_stage: dict[str, str] = Field(
        default={},
        max_length=200,
        title="Counted as another stage",
        description="Further values of the stage column, such as “Hired”, and the stage that each counts as.",
    )
    stage_columns: Texts | None = Field(
        None,
        max_length=MOST_STAGES,
        title="A column for each stage",
        description="In order. Each has a yes or a date for those who reached it.",
    )
    row_per_step: bool | None = Field(
        None,
        title="A row for each step",
        description="With no requisition, all of a person's rows are then one application.",
    )
    chosen: Values | None = Field(
        None, max_length=10, title="Got an offer", description="Who did, in a log that has no stages."
    )
    withdrawn: Values | None = Field(
        None, max_length=10, title="Withdrew", description="Who left of their own accord before an offer."
    )
    date_order: Order | None = Field(
        None, title="Date order", description="Settles whether 01/02/2020 is in January or February."
    )
    only_hires: bool | None = Field(
        None, title="Every row is a hire", description="There is then only the labour market to compare with."
    )
    availability: float | dict[str, float] | None = Field(
        None,
        title="Availability",
        description="The protected group's share of the labour market: 28%, or Clerks = 35%; Drivers = 12%.",
    )
    availability_column: str | None = _column("Availability column", "Of a table with a row for each unit.")
    unit_column: str | None = _column("Unit of the labour market", "The column whose values have the shares.")
    availability_source: str = Field(
        "", max_length=500, title="Source of the availability", description="The report quotes it."
    )

    @field_validator("availability", mode="before")
    @classmethod
    def _from_typed_shares(cls, given: Any) -> Any:
        if isinstance(given, str) and "=" in given:
            pairs = [part.rpartition("=") for part in given.split(";") if part.strip()]
            if not all(unit.strip() for unit, _, _ in pairs):
                raise ValueError("name the unit of each share, as in Clerks = 35%; Drivers = 12%")
            given = {unit.strip(): share for unit, _, share in pairs}
        if isinstance(given, dict):
            if len(given) > MOST_UNITS:
                raise ValueError(f"it has more than {MOST_UNITS:,} units")
            return {unit: _share(share, f" for “{unit}”") for unit, share in given.items()} or None
        return None if given in (None, "") else _share(given, "")

    @model_validator(mode="after")
    def _has_a_ladder(self) -> Self:
        stages = [folded(stage) for stage in self.stages or ()]
        if len(set(stages)) < len(stages):
            raise ValueError("a stage is named twice in `stages`")
        if self.stage_column and self.stage_columns:
            raise ValueError("give `stage_column` or `stage_columns`, not both")
        return self

    def column(self, role: str) -> str:
        """The name of the column that has one of ROLES; "" if there is none or it is not yet known."""
        return getattr(self, f"{role}_column") or ""


def _share(given: Any, whose: str) -> float:
    text = str(given).strip()
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise ValueError(f"“{text}”{whose} is not a share, such as 0.28 or 28%") from None
    if not 0 <= share <= 1:
        raise ValueError(f"{text}{whose} is not a share from 0 to 1. Write 28% as 0.28 or “28%”")
    return round(share, 12)
