"""Collects what every method gives to Findings, and notes those that have nothing yet."""

from dataclasses import dataclass, field, replace

from analytics.case.methods import BY_SECTION
from analytics.case.scope import Scope
from analytics.case.study import Study
from analytics.case.verdict import NEEDS, Findings
from analytics.claim.overview import Overview
from analytics.errors import InputError
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.selection.method import SELECTION
from analytics.records.careers.intake import Intake
from cache.engine import NotReady
from components.pages.explanations.choosing import offer
from components.pages.methods import METHOD_PAGES
from components.ui.blocks import Block, Link, Waiting
from components.ui.finding import Contribution

UNADJUSTED = "This comparison is unadjusted."


@dataclass(frozen=True)
class Evidence:
    page: Link
    scope: Scope
    given: Contribution


@dataclass(eq=False)
class Gathered:
    findings: Findings | None = None  # None while a method is pending
    intake: Intake | None = None
    overview: Overview | None = None
    following: list[Evidence] = field(default_factory=list)  # the methods that make the case's comparison
    departing: list[Evidence] = field(default_factory=list)  # never to be mixed with those
    pending: dict[str, Waiting] = field(default_factory=dict)  # by job, since methods share their fits
    missing: list[tuple[Link, str]] = field(default_factory=list)  # a page, and why it has no result
    is_unadjusted: bool = False  # there are records of who was chosen, and no explanation is allowed for
    offer: list[Block] = field(default_factory=list)  # of an explanation that the comparison ignores


def gather(study: Study) -> Gathered:
    """Every method's contribution. Each slow step is started before any is waited for."""
    found = Gathered()
    if study.has_flow:
        found.intake, found.overview = study.intake, study.overview(study.claim)
    study = replace(study, engine=study.engine.impatient())
    for page in METHOD_PAGES:
        method = page.method
        if not study.is_set_up(method.section):
            continue
        link = Link(page.title, page.slug)
        try:
            scope, link = study.scope(method.section), Link(page.title_in(study), page.slug)
            if scope.applies:
                evidence = Evidence(link, scope, page.contribute(study))
                (found.departing if scope.departs else found.following).append(evidence)
        except NotReady as pending:
            found.pending.setdefault(pending.job.key, Waiting(pending.job, f"Working out: {link.text}"))
        except InputError as error:
            if not any(why == str(error) and method.builds_on for _, why in found.missing):
                found.missing.append((link, str(error)))
    # Selection compares a disclosure within its job titles unasked, and says so.
    is_by_title = study.settings(SELECTION).source == "disclosure" and not study.has_flow
    if not (study.claim.likeness_in_brief or is_by_title):
        _look_for_explanations(study, found)
    if not found.pending:
        _judge(study, found)
    return found


def _judge(study: Study, found: Gathered) -> None:
    try:
        found.findings = study.findings
    except NotReady as pending:
        found.pending[pending.job.key] = Waiting(pending.job, "Setting the results against chance")
        return
    for section in NEEDS[found.findings.primary]:
        if not (study.all_flow_methods or study.is_set_up(section)):
            method = BY_SECTION[section]
            why = f"The verdict needs a [{section}] section in the analysis file."
            found.missing.append((Link(method.title, method.name), why))


def _look_for_explanations(study: Study, found: Gathered) -> None:
    if not study.is_set_up(EXPLANATIONS.section):  # an analysis file pays only for its own sections
        found.is_unadjusted = study.has_flow
        return
    try:
        result = study.result(EXPLANATIONS)
        found.is_unadjusted = not result.factors
        found.offer = offer(study, result, f"{UNADJUSTED} ")
    except NotReady as pending:
        found.pending.setdefault(pending.job.key, Waiting(pending.job, "Looking through the columns"))
    except InputError:  # there are no such records, or their own page says what is wrong
        pass
