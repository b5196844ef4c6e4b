"""The pages that a report can hold."""

from analytics.case.study import Study
from components.pages.site import case_pages
from components.ui.page import LivePage


def live_pages() -> list[LivePage]:
    """In a report's order: the findings, the data they rest on, then each method."""
    pages = [page for page in case_pages().values() if isinstance(page, LivePage)]
    return sorted(pages, key=lambda page: page.slug not in ("findings", "data"))


def available_pages(study: Study) -> list[LivePage]:
    """Those that have something to show."""
    return [page for page in live_pages() if page.slug == "findings" or study.is_set_up(page.subject)]
