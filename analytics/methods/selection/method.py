"""The selection method's entry in the list of methods."""

from analytics.claim.comparison import LIKENESSES
from analytics.decisions.hiring import as_pooled
from analytics.methods.method import Inputs, Method
from analytics.methods.selection.analyse import analyse
from analytics.methods.selection.by_title import analyse_disclosure
from analytics.methods.selection.result import SelectionResult
from analytics.methods.selection.settings import SelectionSettings
from analytics.records.flow import Flow
from analytics.records.table import Table


def timeline_of(study: Inputs) -> Flow:
    """The case's timeline. Applications are pooled by Selection's own strata and dates, where it has any."""
    if study.log is None:
        return study.timeline
    return study.engine.compute(as_pooled, study.log, study.compared(SELECTION.section).keeping(["within"]))


def _analyse(study: Inputs, settings: SelectionSettings) -> SelectionResult:
    if settings.source == "disclosure":
        return analyse_disclosure(study.contents(settings), settings, study.engine, study.case_comparison)
    data: Flow | Table | None = None
    if settings.needs != "nothing":
        data = timeline_of(study) if settings.needs == "flow" else study.table(settings)
    return analyse(data, settings, study.judged_plaintiffs, study.engine, study.case_comparison)


SELECTION = Method("selection", "selection", "Selection", SelectionSettings, _analyse, honours=LIKENESSES)
