"""The `[losses]` section. Every date and rate is the user's, so none has a default."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from analytics.claim.parties import MOST_PAY
from analytics.methods.method import MethodSettings
from analytics.settings import DISPLAY_ONLY, Settings, each_date_once, typed_by_date

Kind = Literal["plaintiffs", "pay_gap", "shortfall"]
FOR_A_PAY_GAP = ("since", "through", "interest")
EARLIEST, LATEST = date(1900, 1, 1), date(2150, 12, 31)


def _as_a_share(value: Any) -> Any:
    """Refuses 5 and “5%” alike, so that no rate is ever a hundred times what was meant."""
    try:
        number = float(str(value).removesuffix("%"))
    except ValueError:
        return value
    if abs(number) >= 1 or str(value).endswith("%"):
        raise ValueError(f"a rate is written as a share, so for {number:g}% give {number / 100:g}")
    return value


Rate = Annotated[float | None, BeforeValidator(_as_a_share)]


def _rate(title: str, description: str, least: float, most: float) -> Any:
    return Field(None, ge=least, le=most, title=title, description=description)


def _date(title: str, description: str) -> Any:
    return Field(None, title=title, description=description)


class DatedRate(Settings):
    """A yearly rate of interest, which holds until the next one's date."""

    since: date
    rate: Annotated[float, BeforeValidator(_as_a_share)] = Field(ge=0, le=0.3)


class LossSettings(MethodSettings):
    """The assumptions under which losses are worked out."""

    since: date | None = _date("Losses from", "The first day for which anything is owed.")
    through: date | None = _date("Back pay through", "The day of valuation, such as that of judgment.")
    front_pay_until: date | None = _date(
        "Front pay until", "The last day that the job would have lasted. Left blank, there is no front pay."
    )
    growth: Rate = _rate("Yearly raises", "How fast pay would have grown. For 3%, give 0.03.", -0.1, 0.25)
    benefits: Rate = _rate("Benefits", "Their worth, as a share of pay.", 0, 0.95)
    interest: Rate = _rate("Yearly interest", "On back pay. It is compounded.", 0, 0.3)
    interest_table: Annotated[tuple[DatedRate, ...], BeforeValidator(typed_by_date("rate"))] = Field(
        (),
        max_length=400,
        title="Interest by date",
        description="As in 2021-01-01 = 0.03; 2022-07-01 = 0.05. The single rate holds before the first.",
    )
    discount: Rate = _rate("Yearly discount", "Brings front pay back to its present value.", -0.05, 0.3)
    exit_rate: Rate = _rate(
        "Yearly chance of leaving",
        "That the job would have ended anyway. Left blank, a plaintiff's lasts to the end.",
        0,
        0.95,
    )
    mitigation: Rate = _rate(
        "Share earned elsewhere", "The part of a lost job's worth that the class made up elsewhere.", 0, 0.95
    )
    offset_years: bool = Field(
        False,
        title="Let a good year offset the others",
        description="Otherwise a year in which a plaintiff earned more than they lost counts as no loss.",
    )
    pay_column: str | None = Field(
        None, title="Column of pay", description="Left blank, it is the one that the Pay page uses."
    )
    class_pay: float | None = Field(
        None,
        gt=0,
        le=MOST_PAY,
        title="Pay lost with each decision",
        description="By the year, in place of the records'. For a promotion, it is the raise.",
    )
    shown: Kind | None = Field(
        None,
        title="Total drawn",
        description="Which total the figures show.",
        json_schema_extra=DISPLAY_ONLY,
    )

    @field_validator("interest_table")
    @classmethod
    def _in_order(cls, rates: tuple[DatedRate, ...]) -> tuple[DatedRate, ...]:
        return each_date_once(rates)

    @field_validator("since", "through", "front_pay_until")
    @classmethod
    def _is_within_a_lifetime(cls, day: date | None) -> date | None:
        if day and not EARLIEST <= day <= LATEST:
            raise ValueError(f"it should lie between the years {EARLIEST.year} and {LATEST.year}")
        return day

    @model_validator(mode="after")
    def _dates_are_in_order(self) -> Self:
        if self.since and self.through and self.through < self.since:
            raise ValueError(f"back pay ends ({self.through}) before the losses start ({self.since})")
        if self.through and self.front_pay_until and self.front_pay_until < self.through:
            raise ValueError(f"front pay ends ({self.front_pay_until}) before back pay does ({self.through})")
        return self

    def needed(self, kind: Kind, is_of_a_job: bool) -> list[str]:
        """The settings without which a kind of loss has no total. A lost promotion is not a lost job."""
        if kind == "pay_gap":
            return list(FOR_A_PAY_GAP)
        names = ["through", "growth", "benefits", "interest"]
        if self.front_pay_until:
            names.append("discount")
        if kind == "shortfall":
            names += ["exit_rate", "mitigation"] if is_of_a_job else ["exit_rate"]
        return names

    def missing(self, kind: Kind, is_of_a_job: bool) -> tuple[str, ...]:
        """Those of them that are not set."""
        unset = (name for name in self.needed(kind, is_of_a_job) if getattr(self, name) is None)
        return tuple(name for name in unset if not (name == "interest" and self.interest_table))
