"""What a method is to the rest of the product. Each folder beside this file declares one in `method.py`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Literal, Protocol, TypeVar

from analytics.claim.comparison import Comparison
from analytics.claim.parties import Event, Plaintiff
from analytics.decisions.promotions.adapter import Promotions
from analytics.engine import Engine
from analytics.methods.headline import Shortfall
from analytics.records.applicants.log import Log
from analytics.records.careers.intake import Intake
from analytics.records.flow import Flow
from analytics.records.source import Source
from analytics.records.table import Contents, Table
from analytics.settings import Settings


class MethodSettings(Settings):
    """A method's section of the analysis file."""

    @property
    def needs(self) -> Literal["flow", "table", "nothing"]:
        """The kind of data that the method reads under these settings."""
        return "flow"

    @property
    def has_dates(self) -> bool:
        """Whether the data that it reads have dates, by which the period at issue can bind them."""
        return self.needs == "flow"

    def compared(self, case: Comparison) -> Comparison:
        """The comparison that the method makes: the case's, changed by any departure set here."""
        return case


class Summarised(Protocol):
    """What every method's result gives."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """The reasons to trust the result less."""

    def summary(self) -> dict[str, Any]:
        """The method's section of the JSON."""


Section = TypeVar("Section", bound=MethodSettings)
Result = TypeVar("Result", bound=Summarised)


class Inputs(Protocol):
    """What a method may ask of its study."""

    @property
    def engine(self) -> Engine:
        """The engine that runs the slow steps."""

    @property
    def flow(self) -> Flow:
        """The checked spells of the flow data, with their real exits."""

    @property
    def timeline(self) -> Flow:
        """The records as stays in the pool, by the days of the decisions."""

    @property
    def intake(self) -> Intake:
        """The reading of the flow data."""

    @property
    def is_production(self) -> bool:
        """Whether the flow data is more than a plain roster: several tables, or a history."""

    @property
    def log(self) -> Log | None:
        """The confirmed reading of the applications; None unless the case is about hiring."""

    @property
    def case_comparison(self) -> Comparison:
        """The `[comparison]` section, from which every method starts."""

    @property
    def plaintiffs(self) -> tuple[Plaintiff, ...]:
        """The plaintiffs, as they were entered."""

    @property
    def judged_plaintiffs(self) -> tuple[Plaintiff, ...]:
        """The plaintiffs with the date and age of the decision about them."""

    @property
    def events(self) -> tuple[Event, ...]:
        """The case's dated events."""

    @property
    def promotions(self) -> Promotions:
        """The promotions in the job history."""

    @property
    def shortfall(self) -> Shortfall | None:
        """The whole group's shortfall in the decisions at issue, if there are any."""

    @property
    def has_flow(self) -> bool:
        """Whether the case has careers or applications."""

    @property
    def is_about_pay(self) -> bool:
        """Whether the claim is about pay, and not about decisions."""

    @property
    def significance(self) -> float:
        """The case's significance level."""

    def table(self, section: Source) -> Table:
        """The table that a section reads: its own, or else the flow data's."""

    def contents(self, section: Source) -> Contents:
        """Every table in the files that a section reads."""

    def on_table(self, comparison: Comparison, section: Source) -> Comparison:
        """The comparison as rules on a section's table."""

    def compared(self, section: str) -> Comparison:
        """The comparison that a section makes."""

    def is_set_up(self, section: str) -> bool:
        """Whether a section was given, or needs nothing but the data that are there."""

    def uses_flow(self, section: str) -> bool:
        """Whether a section's numbers come from the checked spells."""

    def settings(self, method: "Method[Section, Any]") -> Section:
        """A method's section of the analysis."""

    def result(self, method: "Method[Any, Result]") -> Result:
        """A method's result under its settings. On the server it may raise Unfinished."""

    def shown(self, method: "Method[Any, Result]") -> Result:
        """A method's result, or its preview while the MCMC run that it needs has not been finished."""


@dataclass(frozen=True, eq=False)
class Method(Generic[Section, Result]):
    """An entry in the list of methods: its names, its settings, how it is run and what it can speak to."""

    name: str  # of its folders, here and under components/pages
    section: str  # its key in the analysis file, the JSON and links
    title: str
    settings: type[Section]
    analyse: Callable[[Inputs, Section], Result]
    preview: Callable[[Inputs, Section], Result] | None = None  # stands in until an MCMC run has finished
    builds_on: "Method[Any, Any] | None" = None  # whose settings and comparison it shares
    borrows_table_of: "Method[Any, Any] | None" = None  # with its comparison, where flow data are not read
    runs_unasked: bool = True  # whether flow data alone sets it up, on the server
    concerns_age_alone: bool = False
    concerns_terminations_alone: bool = False  # so it is set apart in a case about another outcome
    needs_careers: bool = False  # so it is set apart where people are in the pool for one decision
    honours: tuple[str, ...] = ()  # which of the comparison's `LIKENESSES`
    # What it makes of the period at issue: it counts only that, draws the whole window, or has no use for it.
    period: Literal["counted", "shaded", "ignored"] = "counted"
    warm_up: Callable[[], object] | None = None  # compiles the kernels that a page runs
    warm_up_sampler: Callable[[], object] | None = None
