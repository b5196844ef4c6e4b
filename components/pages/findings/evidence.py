"""Collects what every method gives to Findings, and notes those that have nothing yet."""

from dataclasses import dataclass, field, replace

from analytics.case.scope import Scope
from analytics.case.study import Study
from analytics.claim.overview import Overview
from analytics.errors import InputError
from analytics.records.careers.intake import Intake
from cache.engine import NotReady
from components.pages.methods import METHOD_PAGES
from components.ui.blocks import Link, Waiting
from components.ui.finding import Contribution


@dataclass(frozen=True)
class Evidence:
    page: Link
    scope: Scope
    given: Contribution


@dataclass(eq=False)
class Gathered:
    intake: Intake | None = None
    overview: Overview | None = None
    following: list[Evidence] = field(default_factory=list)  # the methods that make the case's comparison
    departing: list[Evidence] = field(default_factory=list)  # never to be mixed with those
    pending: dict[str, Waiting] = field(default_factory=dict)  # by job, since methods share their fits
    missing: list[tuple[Link, str]] = field(default_factory=list)  # a page, and why it has no result


def gather(study: Study) -> Gathered:
    """Every method's contribution. Each slow step is started before any is waited for."""
    found = Gathered()
    if study.has_flow:
        found.intake, found.overview = study.intake, study.overview(study.claim)
    study = replace(study, engine=study.engine.impatient())
    for page in METHOD_PAGES:
        method = page.method
        if not study.is_set_up((method.builds_on or method).section):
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
    return found
