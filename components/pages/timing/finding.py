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
    return Contribution(overall=_risks(result) if result.records.groups else [], warnings=result.warnings)


def _risks(result: TimingResult) -> list[Finding]:
    groups, measure = result.records.contrast, "Relative risk"
    found = []
    for name, method in FITS.items():
        fit = result.fits.get(name)
        if fit is None or (risk := fit.protected) is None:
            why = "The data cannot give it." if fit else "Its MCMC run has not been finished."
            found.append(Finding("timing", method, measure, groups, Link(NONE, "timing"), why))
        else:
            number, size = Link(wording.ratio(risk.value), "timing"), wording.interval(risk)
            found.append(Finding("timing", method, measure, groups, number, size))
    return found
