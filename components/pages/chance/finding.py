"""What the replays give to Findings."""

from analytics.case.study import Study
from analytics.methods.chance.method import CHANCE
from analytics.methods.surface.method import SURFACE
from components.pages.chance import words
from components.ui.blocks import Link, Text
from components.ui.finding import Contribution


def contribute(study: Study) -> Contribution:
    """How often chance would show the highest probability of anyone harmed."""
    # The replays are of the free baseline, so their shares belong beside no other probability.
    if not study.plaintiffs or study.settings(SURFACE).baseline != "free":
        return Contribution()
    result = study.result(CHANCE)
    picking = Link("A plaintiff is not picked at random", "chance"), ", and may stand out by chance. "
    limits = [Text([*picking, words.about_highest(result)])]
    return Contribution(limits=limits, warnings=result.warnings)
