"""The pages of a case, and the entries under which they are found."""

from flask import abort

from analytics.claim.outcome import Outcome
from components.pages.case.page import PAGE as CASE
from components.pages.compare.page import PAGE as COMPARE
from components.pages.data.page import PAGE as DATA
from components.pages.findings.page import PAGE as FINDINGS
from components.pages.marks.page import PAGE as MARKS
from components.pages.methods import METHOD_PAGES
from components.pages.report.page import PAGE as REPORT
from components.pages.team.page import PAGE as TEAM
from components.ui.page import FormPage, LivePage, ViewPage
from components.ui.view import View

_PAGES: tuple[LivePage | FormPage, ...] = (FINDINGS, *METHOD_PAGES, DATA, CASE, TEAM, COMPARE, MARKS, REPORT)
DECISIONS = "Decisions"  # the entry that takes the outcome's name
_ENTRIES = {
    "Findings": ("findings",),
    DECISIONS: ("surface", "questions", "bands", "selection", "curves"),
    "Challenges": ("explanations", "chance", "sensitivity", "timing", "compare"),
    "Pay": ("pay", "losses"),
    "Records": ("case", "data", "team"),
    "Report": ("report", "marks"),
}


def entries(outcome: Outcome) -> dict[str, list[LivePage | FormPage]]:
    """The pages under each entry of the navigation. A method that none names goes under the outcome's."""
    pages = case_pages()
    found = {name: [pages.pop(slug) for slug in slugs if slug in pages] for name, slugs in _ENTRIES.items()}
    found[DECISIONS] += pages.values()
    return {outcome.title if name == DECISIONS else name: listed for name, listed in found.items()}


def case_pages() -> dict[str, LivePage | FormPage]:
    """Every page of a case, by its slug."""
    return {page.slug: page for page in _PAGES}


def live_page(view: View) -> LivePage:
    """The live page that the view's address names. Aborts with 404 if it names none."""
    page = case_pages().get(view.address.page)
    if isinstance(page, ViewPage):
        return page.seen_from(view)
    return page if isinstance(page, LivePage) else abort(404)
