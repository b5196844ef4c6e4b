"""The pages of a case, in the order of their tabs."""

from functools import cache
from importlib import import_module

from flask import abort

from components.ui.page import FormPage, LivePage
from components.ui.view import View

PAGE_MODULES = (
    "findings",
    "surface",
    "sensitivity",
    "classwide",
    "bands",
    "curves",
    "pay",
    "selection",
    "timing",
    "data",
    "case",
    "team",
    "report",
)


@cache
def case_pages() -> dict[str, LivePage | FormPage]:
    # Imported on first use, since some pages list the others.
    pages = [import_module(f"components.pages.{name}.page").PAGE for name in PAGE_MODULES]
    return {page.slug: page for page in pages}


def live_page(view: View) -> LivePage:
    page = case_pages().get(view.address.page)
    return page if isinstance(page, LivePage) else abort(404)
