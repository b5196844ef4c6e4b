"""The class method's entry in the list of methods."""

from analytics.claim.comparison import LIKENESSES
from analytics.methods.method import Inputs, Method
from analytics.methods.surface.classwide.analyse import analyse
from analytics.methods.surface.classwide.result import ClassResult
from analytics.methods.surface.classwide.settings import ClassSettings
from analytics.methods.surface.method import SURFACE


def _at_issue(study: Inputs, settings: ClassSettings) -> ClassSettings:
    """The settings, with the period at issue for any date that is blank."""
    dates = study.case_comparison.between(settings.start, settings.end)
    return settings.model_copy(update={"start": dates.since, "end": dates.until})


def _analyse(study: Inputs, settings: ClassSettings) -> ClassResult:
    return analyse(
        study.timeline, _at_issue(study, settings), study.result(SURFACE), study.events, study.engine
    )


def _preview(study: Inputs, settings: ClassSettings) -> ClassResult:
    return analyse(
        study.timeline, _at_issue(study, settings), study.shown(SURFACE), study.events, study.engine
    )


CLASS = Method(
    "classwide",
    "questions",
    "Class",
    ClassSettings,
    _analyse,
    _preview,
    builds_on=SURFACE,
    concerns_age_alone=True,
    honours=LIKENESSES,
)
