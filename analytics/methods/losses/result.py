"""The three totals, each with its rows, and how far each assumption moves one."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Any

from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.methods.losses.members import Members
from analytics.methods.losses.plaintiffs import LostJob
from analytics.methods.losses.pricing import Money, Payments, Priced, price
from analytics.methods.losses.settings import Kind, LossSettings
from analytics.notices import Notice
from analytics.records.words import listed

A_YEAR = timedelta(365)
# How far each assumption is moved, up and down.
STEPS: dict[str, Any] = {
    "since": A_YEAR,
    "through": A_YEAR,
    "front_pay_until": A_YEAR,
    "growth": 0.01,
    "interest": 0.01,
    "discount": 0.01,
    "benefits": 0.05,
    "exit_rate": 0.05,
    "mitigation": 0.05,
}
NEVER_NEGATIVE = ("interest", "benefits", "exit_rate", "mitigation")
LEFT_OUT = "tax, pensions, and liquidated, compensatory or punitive damages"


@dataclass(frozen=True)
class Basis:
    """The finding beneath a class's loss: the pay owed for each 1 paid, or a shortfall of people."""

    size: float  # at least 0, like the limits
    limits: tuple[float, float] | None
    level: float
    p: float | None
    is_significant: bool  # as a disadvantage
    has_verdict: bool = True  # False where the test cannot tell, or a flaw undoes it


@dataclass(frozen=True)
class Swing:
    """A total with one assumption a step lower, and a step higher."""

    setting: str
    lower: float
    higher: float


@dataclass(frozen=True, eq=False)
class Loss:
    """The plaintiffs' loss, or one of the class's."""

    kind: Kind
    settings: LossSettings
    payments: Payments
    is_of_a_job: bool = True  # and so can be made up elsewhere, unlike a promotion or a gap
    members: Members | None = None  # these two are for the class
    basis: Basis | None = None

    @cached_property
    def priced(self) -> Priced:
        """The rows that give the total. A class's are merged."""
        return price(self.payments, self.settings)

    @cached_property
    def priced_by_person(self) -> Priced:
        """The same money, with each person's own rows."""
        return price(self.members.payments, self.settings) if self.members else self.priced

    def share_at(self, size: float) -> float:
        """The part of the rows' money that was lost, were the finding of this size."""
        if self.kind != "shortfall":
            return size
        assert self.members
        made_up = (self.settings.mitigation or 0) if self.is_of_a_job else 0
        return size * (1 - made_up) / len(self.members.owners)

    @property
    def share(self) -> float:
        """The part of the rows' money that was lost."""
        return self.share_at(self.basis.size) if self.basis else 1.0

    @cached_property
    def money(self) -> Money:
        """The total, in its parts."""
        return self.priced.money(self.share)

    @property
    def range(self) -> tuple[float, float] | None:
        """The total at each end of the finding's interval."""
        if not (self.basis and self.basis.limits):
            return None
        low, high = (self.priced.money(self.share_at(size)).total for size in self.basis.limits)
        return low, high

    @property
    def swings(self) -> list[Swing]:
        """Each assumption that moves the total, the weightiest first."""
        found = []
        for name, step in STEPS.items():
            if getattr(self.settings, name) is not None or (
                name == "interest" and self.settings.interest_table
            ):
                with suppress(InputError):  # an earlier date may have no rate of interest
                    ends = (replace(self, settings=_moved(self.settings, name, by)) for by in (-step, step))
                    found.append(Swing(name, *(one.money.total for one in ends)))
        moving = [one for one in found if abs(one.higher - one.lower) >= 0.5]
        return sorted(moving, key=lambda one: -abs(one.higher - one.lower))

    def summary(self) -> dict[str, Any]:
        """A class's loss, for the JSON."""
        assert self.basis and self.members
        low, high = self.range or (None, None)
        years = self.priced.by(self.priced.year, self.share).rename_axis("year").reset_index()
        return self.money.summary() | {
            "low": low,
            "high": high,
            "basis": self.basis,
            "people": len(self.members.sharers),
            "years": years.to_dict("records"),
        }


def _moved(settings: LossSettings, name: str, by: Any) -> LossSettings:
    value, changes = getattr(settings, name), dict[str, Any]()
    if value is not None:
        changes[name] = min(max(value + by, 0), 0.99) if name in NEVER_NEGATIVE else value + by
    if name == "interest":
        table = settings.interest_table
        changes["interest_table"] = [one.model_copy(update={"rate": max(one.rate + by, 0)}) for one in table]
    return settings.model_copy(update=changes)


@dataclass(frozen=True)
class Withheld:
    """Why a kind of loss has no total: some settings are missing, or else the records cannot give it."""

    missing: tuple[str, ...] = ()
    fault: Notice | None = None

    @property
    def note(self) -> str:
        """The reason in words."""
        return self.fault or f"There is no total until these are set: {keys_of(self.missing)}."

    def summary(self) -> dict[str, Any]:
        """The reason, for the JSON."""
        return {"total": None, "missing": self.missing, "note": self.note}


def keys_of(names: tuple[str, ...]) -> str:
    """Some settings as a message names them."""
    return listed(f"`losses.{name}`" for name in names)


@dataclass(frozen=True, eq=False)
class LossResult:
    """Each kind of loss that the case could have, or why it has no total."""

    settings: LossSettings
    found: dict[Kind, Loss | Withheld]
    names: tuple[str, ...]  # of the plaintiffs
    jobs: tuple[LostJob, ...]
    assumed: tuple[str, ...]  # the dates and rates that bear on this claim
    warnings: tuple[Notice, ...]
    may_overlap: bool = False  # whether the pay gap may hold the pay of the promotions that were lost
    own_rates: dict[str, float] = field(default_factory=dict)  # the records' own `growth` and `exit_rate`

    @property
    def losses(self) -> dict[Kind, Loss]:
        """Those with a total."""
        return {kind: one for kind, one in self.found.items() if isinstance(one, Loss)}

    @property
    def withheld(self) -> dict[Kind, Withheld]:
        """Those without one."""
        return {kind: one for kind, one in self.found.items() if isinstance(one, Withheld)}

    def of_plaintiff(self, place: int) -> Money | None:
        """One plaintiff's loss, if it has a total."""
        loss = self.losses.get("plaintiffs")
        return loss.priced.money(owner=place) if loss and self.jobs[place].payments else None

    @property
    def class_total(self) -> float | None:
        """The pay gap and the shortfall together; only the larger, where they may be the same money."""
        if not {"pay_gap", "shortfall"} <= self.losses.keys():
            return None
        both = self.losses["pay_gap"].money.total, self.losses["shortfall"].money.total
        return max(both) if self.may_overlap else sum(both)

    @property
    def shown(self) -> Loss | None:
        """The loss that the figures draw."""
        first = next(iter(self.losses.values()), None)
        return self.losses.get(self.settings.shown, first) if self.settings.shown else first

    def summary(self) -> dict[str, Any]:
        """The `losses` section of the JSON."""
        plaintiffs = []
        for place, (name, job) in enumerate(zip(self.names, self.jobs, strict=True)):
            money = self.of_plaintiff(place)
            note = None if money else job.note or self.withheld["plaintiffs"].note
            about = {"name": name, "first_day": job.first_day, "pay": job.a_year, "note": note}
            plaintiffs.append(about | (money.summary() if money else {"total": None}))
        together = self.losses.get("plaintiffs")
        return {
            "plaintiffs": plaintiffs,
            "all_plaintiffs": together.money if together else self.found.get("plaintiffs"),
            "pay_gap": self.found.get("pay_gap"),
            "shortfall": self.found.get("shortfall"),
            "class_total": self.class_total,
            "may_overlap": self.may_overlap,
            "own_rates": self.own_rates,
            "note": f"These follow only if liability is found. They leave out {LEFT_OUT}.",
            "warnings": self.warnings,
        }
