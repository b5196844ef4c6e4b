"""What the parts of the Report page share while the numbers are being worked out."""

from dash import dcc, html
from dash.development.base_component import Component

from components.pages.report.content.material import Material
from components.ui.needs import current_view

AGAIN_MS = 700


def poll(name: str) -> Component:
    """A timer that fires once, and again whenever its callback raises `max_intervals`: none piles up."""
    return dcc.Interval(name, AGAIN_MS, max_intervals=1)


def material_in_view() -> Material:
    """The material of the request's view, as far as it is ready."""
    view = current_view()
    return Material.of(view, view.case.name, lambda one: one.study)


def at_work(activity: str) -> Component:
    """The note that stands in for a part of the page until it is ready."""
    return html.P(f"{activity}…", className="note at-work")
