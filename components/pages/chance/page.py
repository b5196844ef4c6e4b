"""The Chance page: “what if the employer had drawn names from a hat?”"""

from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.methods.chance.method import CHANCE
from components.pages.chance import words
from components.pages.chance.note import NOTE
from components.pages.surface.controls import prior_sliders
from components.ui.blocks import Block, Lead, Text, cautions
from components.ui.controls import Controls, group, row
from components.ui.finding import Contribution
from components.ui.page import MethodPage
from components.ui.view import View


def answer(study: Study) -> list[Block]:
    """How often chance would show each plaintiff's probability, and the highest of anyone."""
    result = study.result(CHANCE)
    first, *rest = [*map(words.finding, result.plaintiffs), words.about_highest(result.highest)]
    return [Lead(first), *map(Text, rest), *cautions(result.warnings)]


def controls(view: View) -> list[Component]:
    """The panel for the surface's prior and for the lots."""
    own = Controls(view.analysis, "chance")
    return [
        group("Prior", *prior_sliders(view.analysis)),
        group("Lots", row(own.number("replays"), own.number("seed")), is_open=False),
    ]


PAGE = MethodPage.of(
    CHANCE,
    NOTE,
    answer=answer,
    controls=controls,
    contribute=lambda _: Contribution(),
    activity="Replaying the terminations by lot",
)
