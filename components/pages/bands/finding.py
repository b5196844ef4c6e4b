"""What the band model gives to Findings."""

from analytics.case.study import Study
from analytics.methods.bands.method import BANDS
from analytics.methods.bands.result import BandEstimate, BandsResult
from analytics.methods.headline import Headline
from components.pages.surface.likeness import allowing, in_a_row
from components.ui import wording
from components.ui.blocks import Link
from components.ui.finding import NONE, Contribution, Finding, probability_name


def contribute(study: Study) -> Contribution:
    """Each plaintiff's probability."""
    result = study.result(BANDS)
    row = [_finding(result, *pair) for pair in zip(result.plaintiffs, result.headlines, strict=True)]
    return Contribution(at_plaintiffs=[row], warnings=result.warnings)


def _finding(result: BandsResult, one: BandEstimate, headline: Headline) -> Finding:
    method = "the age-band model" if result.comparison.is_by_age else "the odds over time"
    measure = probability_name(result.comparison.words)
    if headline.ratio is None or one.group is None:
        return Finding("bands", method, measure, "", Link(NONE, "bands"), headline.note or "")
    return Finding(
        "bands",
        method,
        measure,
        f"{one.group.label} against {result.tally.names[0].in_brief}{allowing(result.comparison)}",
        Link(wording.probability(headline.probability), "bands"),
        f"odds ratio {wording.ratio(headline.ratio)}" + in_a_row(one.unadjusted_probability),
    )
