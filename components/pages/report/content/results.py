"""The table of results that stands in the body of a report."""

from contextlib import suppress

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.findings.at_issue import breakdown_of, decisions_at_issue, has_several_rounds
from analytics.findings.breakdown import TOTAL, Breakdown, ResultRow, whole_pool
from analytics.methods.pay.method import PAY
from components.pages.findings.pattern import group_names
from components.pages.pay import breakdowns as pay
from components.ui.blocks import Block
from components.ui.results_table import results_table

KEY, TITLE = "results", "The results"


def table_of_results(study: Study) -> list[Block]:
    """The table, with a row for each round or date of pay; nothing where the records give no result."""
    with suppress(InputError):  # the findings say why
        if study.is_about_pay:
            return [pay.results(study.result(PAY), KEY, TITLE)] if study.answers_claim(PAY.section) else []
        if found := _of_decisions(study):
            return results_table(KEY, TITLE, found)[:1]
    return []


def _of_decisions(study: Study) -> Breakdown | None:
    pattern, adapter = study.pattern, decisions_at_issue(study)
    if not (pattern and adapter and pattern.headline.expected is not None):
        return None
    if has_several_rounds(study):
        return breakdown_of(study, "round")
    total = ResultRow(TOTAL, pattern.headline, study.engine.compute(whole_pool, adapter))
    return Breakdown(adapter.outcome.nouns, group_names(study, adapter), adapter.outcome, (), total)
