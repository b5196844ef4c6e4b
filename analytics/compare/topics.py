"""The kinds of difference, in the order in which a bridge takes them, and which settings are of each."""

from analytics.case.analysis import READINGS, SECTIONS
from analytics.methods.surface.settings import PriorSettings
from analytics.records.source import Sources

TOPICS = {
    "rows": "The records",
    "columns": "What the columns mean",
    "included": "Who is included",
    "reasons": "Which outcomes count",
    "window": "The dates covered",
    "decisions": "When terminations were decided",
    "market": "The labour market",
    "period": "The period at issue",
    "closures": "Whether closures are set apart",
    "groups": "The groups compared",
    "within": "The choice of units",
    "adjust_for": "The explanations allowed for",
    "promotions": "What counts as a promotion",
    "tenure_bands": "The allowance for tenure",
    "shape": "The shape of the explanations",
    "lag_days": "The day on which values are taken",
    "plaintiff": "The plaintiff's date and age",
    "model": "The model",
    "prior": "The prior",
    "lost_pay": "The pay that was lost",
    "earnings": "What was earned instead",
    "loss_dates": "The dates of the loss",
    "job_length": "How long the job would have lasted",
    "growth": "The raises",
    "benefits": "The benefits",
    "interest": "The interest",
    "discount": "The discount",
}
OF_THE_FLOW = ("rows", "included", "reasons", "window", "decisions", "market")

_NAMES = {
    "rows": (*Sources.model_fields, "source", "tables", "count"),
    "included": ("filter_column", "filter_values", "include"),
    "reasons": ("involuntary", "other_reasons", "adverse", "chosen", "withdrawn", "count_volunteers"),
    "window": ("start", "end", "cox_from", "cox_to", "as_of", "dates"),
    "decisions": ("decision_column",),
    "market": ("availability", "availability_column", "unit_column"),
    "period": ("since", "until"),
    "groups": ("blank_means_no",),
    "within": ("within", "strata", "stratify_by"),
    "adjust_for": ("adjust_for", "qualifications", "categories"),
    "tenure_bands": ("tenure_bands",),
    "shape": ("shape",),
    "closures": ("closures_of",),
    "lag_days": ("lag_days",),
}
_BY_NAME = {name: topic for topic, names in _NAMES.items() for name in names}
_OF_LOSSES = {
    "pay_column": "lost_pay",
    "class_pay": "lost_pay",
    "mitigation": "earnings",
    "offset_years": "earnings",
    "since": "loss_dates",
    "through": "loss_dates",
    "front_pay_until": "job_length",
    "exit_rate": "job_length",
    "growth": "growth",
    "benefits": "benefits",
    "interest": "interest",
    "interest_table": "interest",
    "discount": "discount",
}
# These set an interval, a sampler or another of the method's results, and cannot move a measure.
_INERT = {
    "flow": ("protected_age",),
    "applicants": ("availability_source",),
    "surface": ("method", "draws", "seed", "level", "threshold"),
    "explanations": ("order", "beyond_control", "level"),
    "selection": ("seed", "level", "sides", "standard_error", "sweep_from", "sweep_to"),
    "curves": ("seed", "level", "resamples", "bandwidth", "start"),
    "pay": ("seed", "level", "resamples", "variance_ratio"),
}


def topic_of(path: str) -> str:
    """The topic of a setting such as "surface.roughness"."""
    section, _, name = path.partition(".")
    if section == "promotions":
        return "promotions"
    if section == "columns":
        return "columns"
    if section == "losses":
        return _OF_LOSSES.get(name, "model")
    if name in _BY_NAME:
        return _BY_NAME[name]
    if section == "comparison" or name in SECTIONS[section].departure_fields():
        return "groups"
    if section == "surface" and name in PriorSettings.model_fields:
        return "prior"
    return "rows" if section in READINGS else "model"


def is_inert(path: str) -> bool:
    """Whether a setting leaves every measure as it is."""
    section, _, name = path.partition(".")
    return name in _INERT.get(section, ())
