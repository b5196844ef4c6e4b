"""The explanations method's entry in the list of methods."""

from analytics.claim.ages_in_tables import as_rules
from analytics.claim.comparison import LIKENESSES, Comparison
from analytics.claim.factors import factors_of
from analytics.decisions.decisions import Adapter
from analytics.decisions.plain_list import ListSettings, PlainList
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.explanations.result import ExplanationsResult
from analytics.methods.explanations.settings import ExplanationsSettings
from analytics.methods.explanations.units import unit_by_unit
from analytics.methods.method import Inputs, Method
from analytics.methods.selection.method import SELECTION
from analytics.methods.selection.settings import SelectionSettings
from analytics.methods.surface.method import SURFACE
from analytics.notices import Remedy
from analytics.records.disclosure.read import PEOPLE, SELECTED, read_disclosure
from analytics.records.table import Table
from analytics.records.words import folded
from analytics.simulation import simulated_employer


def _analyse(study: Inputs, settings: ExplanationsSettings) -> ExplanationsResult:
    comparison, surface = study.compared(EXPLANATIONS.section), study.settings(SURFACE)
    if study.uses_flow(EXPLANATIONS.section):
        adapter: Adapter = Pools(study.timeline, comparison)
        reserved = study.intake.own_columns
        plaintiffs = study.judged_plaintiffs if comparison.is_by_age else ()
        return ExplanationsResult(settings, adapter, comparison, reserved, plaintiffs, surface, study.engine)
    table, reading = list_of_decisions(study)
    if reading.source == "disclosure":
        comparison = _within_titles(study, comparison)
    adapter = PlainList(table, as_rules(comparison, table), reading.only(ListSettings))
    reserved = reading.own_columns
    return ExplanationsResult(settings, adapter, comparison, reserved, (), surface, study.engine)


def _within_titles(study: Inputs, comparison: Comparison) -> Comparison:
    """A disclosure is compared within its job titles wherever Selection can, unless they are allowed for."""
    titles = study.result(SELECTION).disclosure
    if not (titles and titles.column) or folded(titles.column) in map(folded, comparison.adjust_for):
        return comparison
    return comparison.model_copy(update={"within": (titles.column,)})


def list_of_decisions(study: Inputs) -> tuple[Table, SelectionSettings]:
    """The table that Selection reads, with the settings that say who in it was chosen."""
    reading = study.settings(SELECTION)
    if reading.source == "disclosure":
        table = study.engine.compute(read_disclosure, study.contents(reading)).counted(
            reading.count_volunteers
        )
        return table, reading.replace(adverse={SELECTED: "Yes"}, count=PEOPLE)
    if reading.needs != "table" or not reading.names_an_outcome:
        raise InputError(
            "This needs flow data, or a list of decisions whose adverse outcome is chosen.",
            Remedy("on the Selection page.", joined_by=" "),
        )
    return study.table(reading), reading


def _warm_up() -> None:
    comparison = Comparison(within=("Department",))
    unit_by_unit(Pools(simulated_employer().flow, comparison), factors_of(comparison), 0.95)


EXPLANATIONS: Method[ExplanationsSettings, ExplanationsResult] = Method(
    "explanations",
    "explanations",
    "Explanations",
    ExplanationsSettings,
    _analyse,
    borrows_table_of=SELECTION,
    honours=LIKENESSES,
    warm_up=_warm_up,
)
