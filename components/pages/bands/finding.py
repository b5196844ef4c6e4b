"""What the band model gives to Findings."""

from analytics.case.study import Study
from analytics.methods.bands.method import BANDS
from analytics.methods.bands.result import BandEstimate, BandsResult
from components.pages.surface.likeness import allowing, in_a_row
from components.ui import wording
from components.ui.blocks import Link
from components.ui.finding import NONE, PROBABILITY, Contribution, Finding


def contribute(study: Study) -> Contribution:
    """Each plaintiff's probability."""
    result = study.result(BANDS)
    row = [_finding(result, one) for one in result.plaintiffs]
    return Contribution(at_plaintiffs=[row], warnings=result.warnings)


def _finding(result: BandsResult, one: BandEstimate) -> Finding:
    method = "the age-band model" if result.comparison.is_by_age else "the odds over time"
    if one.odds is None or one.group is None:
        return Finding("bands", method, PROBABILITY, "", Link(NONE, "bands"), one.note or "")
    return Finding(
        "bands",
        method,
        PROBABILITY,
        f"{one.group.label} against {result.tally.names[0].in_brief}{allowing(result.comparison)}",
        Link(wording.probability(one.odds.probability), "bands"),
        f"odds ratio {wording.ratio(one.odds.ratio)}, {wording.interval(one.odds.ratio)}"
        + in_a_row(one.unadjusted_probability),
    )
