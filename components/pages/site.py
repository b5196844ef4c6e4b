"""The pages of a case, in the order of their tabs."""

from flask import abort

from components.pages.case.page import PAGE as CASE
from components.pages.data.page import PAGE as DATA
from components.pages.findings.page import PAGE as FINDINGS
from components.pages.methods import METHOD_PAGES
from components.pages.report.page import PAGE as REPORT
from components.pages.team.page import PAGE as TEAM
from components.ui.page import FormPage, LivePage
from components.ui.view import View

_PAGES: tuple[LivePage | FormPage, ...] = (FINDINGS, *METHOD_PAGES, DATA, CASE, TEAM, REPORT)


def case_pages() -> dict[str, LivePage | FormPage]:
    """Every page of a case, by its slug."""
    return {page.slug: page for page in _PAGES}


def live_page(view: View) -> LivePage:
    """The live page that the view's address names. Aborts with 404 if it names none."""
    page = case_pages().get(view.address.page)
    return page if isinstance(page, LivePage) else abort(404)
