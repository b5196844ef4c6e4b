"""The pages that a report can hold."""

from analytics.case.study import Study
from analytics.claim.outcome import TERMINATION
from components.pages.data.page import PAGE as DATA
from components.pages.findings.page import PAGE as FINDINGS
from components.pages.methods import METHOD_PAGES
from components.ui.page import LivePage

REPORTED_PAGES: tuple[LivePage, ...] = (FINDINGS, DATA, *METHOD_PAGES)


def available_pages(study: Study) -> list[LivePage]:
    """The pages that have something to show in this case, in a report's order."""
    is_about_exits = study.claim.words is TERMINATION  # which are what the Data page counts
    return [
        page
        for page in REPORTED_PAGES
        if page is not DATA or is_about_exits or study.is_about_hiring
        if not page.subject or _has_result(study, page.subject)
    ]


def _has_result(study: Study, subject: str) -> bool:
    section = study.analysis.records_section if subject == DATA.subject else subject
    return study.is_set_up(section) and study.scope(section).applies
