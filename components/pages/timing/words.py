"""The sentences of the Covariate timing page."""

from dataclasses import dataclass
from typing import Self

from analytics.claim.outcome import Outcome
from analytics.methods.timing.fits import HazardFit, PosteriorRatio
from analytics.methods.timing.records import LATE, UNDATED
from analytics.methods.timing.result import TimingResult
from analytics.methods.timing.settings import TimingSettings
from analytics.records.words import capitalised
from components.ui import wording
from components.ui.blocks import Prompt
from components.ui.page import MethodNote

GHILAGABER_KOSKINEN = (
    "Ghilagaber, G. and Koskinen, J. (2006). Bayesian adjustment of anticipatory covariates in the "
    "analysis of retrospective data. Research Report 2006:9, Department of Statistics, Stockholm "
    "University."
)
NOTE = MethodNote(
    "Covariate timing",
    "The hazard of termination is a product of factors for duration, level and group. A level "
    "recorded after the fact is taken at face value, or only where it came before the time at risk, "
    "or is corrected by MCMC over each person's unrecorded history of levels (Ghilagaber and Koskinen "
    "2006).",
    (GHILAGABER_KOSKINEN,),
)
FITS_EXPLAINED = {
    "unadjusted": "Ignores the level.",
    "face_value": "Counts everyone at their latest level all along.",
    "corrected": "Counts each year at the level probably held at the time.",
}
CHOOSE = Prompt(
    "In the panel, choose the column that holds the grade or degree, and its levels from the lowest up."
)
PURPOSE = (
    "Employers often give only each person's latest grade, which may have come after the years it is said to "
    "explain. This page shows the risk of termination with no adjustment, with the grade at face value, and "
    "with its timing corrected."
)
GROUP_RISKS = "The protected group's relative risk by each fit, with 95% intervals."
TERMS = (
    "A relative risk of 1.5 means 50% more events for each year at risk. Each number is the median of the "
    "posterior: what the data imply, together with the priors (assumptions added to them). The "
    "interval is the shortest that holds the true value with 95% probability, if the model is right. The "
    "reduced fit keeps only those who held their level at the start; it picks people by their future, so it "
    "too can be biased. Each ratio is an average over the whole period and the whole group."
)
PROCESS = (
    "On reaching a level, a person either stays there for good or waits a time with a gamma distribution "
    "(shape ζ, rate η, mean ζ/η) and moves up one. Curves are posterior densities."
)


@dataclass(frozen=True)
class TimingWords:
    """What the people, the event and the time are called: a plain table need not be about employment."""

    people: str
    event: str
    events: str
    duration: str
    column: str

    @classmethod
    def of(cls, settings: TimingSettings, outcome: Outcome) -> Self:
        """The words that suit the data: the outcome's for flow data, and general ones otherwise."""
        column = f"“{settings.level}”"
        if settings.needs == "flow":
            return cls(outcome.people, outcome.full_noun, capitalised(outcome.nouns), "Tenure", column)
        return cls("people", "the event", "Events", "Duration", column)


def main_risk(result: TimingResult, fit: HazardFit) -> PosteriorRatio | None:
    """The protected group's relative risk or, where there are no groups, the highest level's."""
    return fit.protected if result.records.groups else fit.levels[-1]


def headline_fits(result: TimingResult) -> list[str]:
    """The names of the fits that the answer shows; the unadjusted one only where there are groups."""
    return [name for name in FITS_EXPLAINED if result.records.groups or name != "unadjusted"]


def lead(result: TimingResult, settings: TimingSettings) -> str:
    """The sentence that gives the headline relative risk by each fit, or says that there is none."""
    terms, records, fits = TimingWords.of(settings, result.outcome), result.records, result.fits
    if records.groups is None:
        subject, others = f"{terms.people} at “{records.levels[-1]}”", f"those at “{records.levels[0]}”"
    else:
        others, subject = (
            name.phrase.replace(result.outcome.people, terms.people, 1) for name in records.groups
        )
    manners = {
        "unadjusted": f"with no adjustment for {terms.column}",
        "face_value": f"with {'it' if records.groups else terms.column} taken at face value",
        "corrected": "with its timing corrected",
    }
    found = {name: main_risk(result, fits[name]) for name in headline_fits(result) if name in fits}
    if not any(found.values()):
        return f"These data cannot compare the risk of {terms.event} for {subject} with that for {others}."
    (first, risk), *rest = ((name, risk) for name, risk in found.items() if risk)
    parts = [f"{wording.ratio(risk.value)} times the risk of {terms.event} {manners[first]}"]
    parts += [f"{wording.ratio(risk.value)} times {manners[name]}" for name, risk in rest]
    return f"Compared with {others}, {subject} had {wording.listed(parts)}."


def level_risks(result: TimingResult) -> str:
    """The description of the levels' figure, with the highest level's risk at face value and corrected."""
    records, parts = result.records, []
    for name, manner in (("face_value", "at face value"), ("corrected", "corrected")):
        if name in result.fits and (top := result.fits[name].levels[-1]):
            parts.append(f"{wording.ratio(top.value)} {manner} ({wording.limits(top)})")
    text = "Each fit's relative risks, with 95% intervals."
    if parts:
        text += f" “{records.levels[-1]}” against “{records.levels[0]}” is {wording.listed(parts)}."
    return text


def affected(result: TimingResult, terms: TimingWords) -> str:
    """The sentences on how many reached their level late or undated, and what the correction moves."""
    people = result.affected[0].sum(axis=1)

    def share(timing: int) -> str:
        count = f"{wording.count(people[timing])} of {wording.count(people.sum())} {terms.people}"
        return f"{count} ({wording.percent(people[timing] / people.sum())})"

    sentences = []
    if people[LATE]:
        sentences.append(f"{share(LATE)} reached their recorded level after their time at risk began.")
    if people[UNDATED]:
        sentences.append(f"For {share(UNDATED)}, nothing says when the recorded level was reached.")
    if not sentences:
        return "Everybody held their recorded level from the start, so there is nothing to correct."
    if result.correction:
        face_value = result.quick.face_value.exposure.sum(axis=0)
        moved = (result.correction.fit.exposure.sum(axis=0) - face_value)[0]
        sentences.append(
            f"The correction returns {wording.count(moved)} of {wording.count(face_value.sum())} years at "
            f"risk to the lowest level, “{result.records.levels[0]}”."
        )
    return " ".join(sentences)
