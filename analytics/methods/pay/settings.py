"""The settings of the pay analysis, in layers: each slow step sees only the layer that it depends on."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from analytics.claim.comparison import Comparison, OwnGroups, name_of
from analytics.claim.rows import RowChoice
from analytics.claim.rules import Rules
from analytics.methods.method import MethodSettings
from analytics.records.words import listed
from analytics.settings import DISPLAY_ONLY, FOLLOWS_THE_BAR, departure, typed_list

Errors = Literal["classical", "HC1", "HC3"]
Period = Literal["hour", "day", "week", "fortnight", "half month", "month", "year"]


def periods_as_typed(periods: Mapping[str, str] | str | None) -> str:
    """The `periods` setting as it is typed into a box."""
    if isinstance(periods, Mapping):
        return "; ".join(f"{value} = {period}" for value, period in periods.items())
    return periods or ""


class PayReading(RowChoice):
    """The column of pay, and what puts its amounts on one footing."""

    pay: str | None = Field(None, title="Pay", description="The column that holds each employee's pay.")
    fte_column: str | None = Field(
        None,
        title="FTE or hours",
        description="The column of time worked. Left out, it is found by its name.",
    )
    part_time_pay: Literal["pro rata", "full-time rate"] | None = Field(
        None,
        title="Part-timers' pay",
        description="Pay that is pro rata is put at full time. Left out, the amounts decide.",
    )
    period_column: str | None = Field(
        None,
        title="Kind of rate",
        description="A column, such as Exempt, that tells hourly rates from monthly or annual ones.",
    )
    periods: Period | dict[str, Period] | None = Field(
        None,
        title="Rates are by the",
        description="For each value of that column, as in No = hour; Yes = month. Or one period for all.",
    )

    @field_validator("periods", mode="before")
    @classmethod
    def _as_typed_in_a_box(cls, given: Any) -> Any:
        if not (isinstance(given, str) and "=" in given):
            return given or None
        pairs = (part.rpartition("=") for part in given.split(";") if part.strip())
        return {value.strip(): period.strip().lower() for value, _, period in pairs}


class PayModel(PayReading):
    """All that the regressions depend on."""

    log: bool = Field(
        True, title="Use the logarithm of pay", description="Gaps are then proportions of pay, not amounts."
    )
    qualifications: tuple[str, ...] = Field(
        (),
        max_length=100,
        title="Qualifications",
        description="The columns that may rightly explain pay. A column of text is a set of categories.",
    )
    categories: tuple[str, ...] = Field(
        (),
        max_length=100,
        title="Numbers that are categories",
        description="Qualifications whose numbers are codes, such as a job class.",
    )
    cluster_by: str | None = Field(
        None,
        title="Cluster errors by",
        description="A column, such as the manager, whose employees may share their luck. "
        "It takes the place of the other standard errors.",
    )
    date_column: str | None = Field(
        None,
        title="Year or date of each row",
        description="For a table with a row for each employee in each year.",
    )
    protected: Rules = Field(
        default={},
        max_length=10,
        title="Groups in this table",
        description="In place of the case's comparison. Each is compared with everyone else.",
        json_schema_extra=departure(),
    )


class PayBootstrapSettings(PayModel):
    """All that the bootstrap depends on."""

    resamples: int = Field(
        1000,
        ge=0,
        le=20_000,
        title="Bootstrap resamples",
        description="For the interval of the orthogonal fit. Below 100 there is no interval.",
    )
    seed: int = Field(1, ge=0, lt=2**32, title="Seed", description="The same seed gives the same resamples.")


class PaySettings(PayBootstrapSettings, MethodSettings):
    """The whole `[pay]` section."""

    as_of: date | None = Field(
        None,
        title="As of",
        description="Those employed on this day, with their values then. Left out, the window's last day.",
    )
    dates: Annotated[tuple[date, ...], BeforeValidator(typed_list)] = Field(
        (),
        max_length=40,
        title="Dates",
        description="The gap on each, and over all of them. For example: 2021-12-31, 2022-12-31.",
    )
    ignore_likeness: bool = Field(
        False,
        title="Leave out the comparison's units and explanations",
        description="Only the qualifications are then allowed for.",
        json_schema_extra=departure(),
    )
    variance_ratio: float = Field(
        1.0,
        ge=1e-6,
        le=1e6,
        title="Ratio of error variances",
        description="Error in pay over error in measured qualifications. "
        "High gives the direct result, low the reverse.",
    )
    errors: Errors = Field(
        "classical",
        title="Standard errors on one date",
        description="For direct regression. HC1 and HC3 are robust to uneven scatter.",
    )
    level: float = Field(
        0.95,
        ge=0.5,
        le=0.999,
        title="Confidence level",
        description="Of every interval. At 0.95 it follows the case's significance level.",
        json_schema_extra=FOLLOWS_THE_BAR,
    )
    shown_group: int = Field(
        0,
        ge=0,
        le=9,
        title="Group drawn",
        description="Which protected group the scatter and the residuals pick out, counted from 0.",
        json_schema_extra=DISPLAY_ONLY,
    )

    @field_validator("dates")
    @classmethod
    def _in_order_and_once(cls, dates: tuple[date, ...]) -> tuple[date, ...]:
        return tuple(sorted(set(dates)))

    @property
    def needs(self) -> Literal["table"]:
        """Always "table": pay is read from a table's rows, and not from checked spells."""
        return "table"

    @property
    def has_dates(self) -> bool:
        """Whether pay is taken from the careers on days that are named."""
        return not self.file and bool(self.as_of or self.dates)

    def compared(self, case: Comparison) -> Comparison:
        """The case's comparison, or the groups set here, each against other employees."""
        if self.ignore_likeness:
            case = case.keeping()
        if len(self.protected) < 2:
            return case.by_rules(self.protected) if self.protected else case
        groups = listed(name_of({column: rule}).phrase for column, rule in self.protected.items())
        return OwnGroups(**dict(case), description=f"{groups}, each against other employees")
