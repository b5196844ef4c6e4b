"""What covariate timing gives to Findings."""

from analytics.case.study import Study
from analytics.methods.timing.method import TIMING
from analytics.methods.timing.result import TimingResult
from components.ui import wording
from components.ui.blocks import Link
from components.ui.finding import NONE, Contribution, Finding

FITS = {
    "unadjusted": "the risk without adjustment",
    "face_value": "the risk with the level at face value",
    "corrected": "the risk with the level's timing corrected",
}


def contribute(study: Study) -> Contribution:
    """The protected group's relative risk by each fit, where there are two groups."""
    result = study.shown(TIMING)
    risks = [_risk(result, name) for name in FITS] if result.records.groups else []
    return Contribution(overall=risks, warnings=result.warnings)


def _risk(result: TimingResult, name: str) -> Finding:
    headline = result.headline_of(name)
    ratio = headline.ratio
    number = Link(wording.ratio(ratio.value) if ratio else NONE, "timing")
    size = wording.interval(ratio) if ratio else headline.note or ""
    return Finding("timing", FITS[name], "Relative risk", result.records.contrast, number, size)
