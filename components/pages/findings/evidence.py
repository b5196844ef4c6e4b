"""Collects what every method gives to Findings, and notes those that have nothing yet."""

from collections.abc import Collection
from dataclasses import dataclass, field

from analytics.case.methods import BY_SECTION
from analytics.case.scope import Scope
from analytics.case.study import Study
from analytics.case.verdict import NEEDS
from analytics.errors import InputError
from analytics.notices import Notice
from cache.engine import NotReady
from components.pages.methods import METHOD_PAGES
from components.ui.blocks import Link, Waiting
from components.ui.finding import Contribution


@dataclass(frozen=True)
class Evidence:
    """What one method gives to Findings, with its page and its scope."""

    page: Link
    scope: Scope
    given: Contribution


@dataclass(eq=False)
class Gathered:
    """Every method, sorted by whether it has a result for the case's comparison."""

    following: list[Evidence] = field(default_factory=list)  # the methods that make the case's comparison
    departing: list[Evidence] = field(default_factory=list)  # never to be mixed with those
    pending: dict[str, Waiting] = field(default_factory=dict)  # by job, since methods share their fits
    missing: list[tuple[Link, Notice]] = field(default_factory=list)  # a page, and why it has no result


def gather(study: Study, left_out: Collection[str] = ()) -> Gathered:
    """Each page's contribution, unless its slug is `left_out`. An impatient engine starts all at once."""
    found = Gathered()
    for page in METHOD_PAGES:
        method = page.method
        if page.slug in left_out or not study.is_set_up(method.section):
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
                found.missing.append((link, error.notice))
    if not found.pending:
        _judge(study, found)
    return found


def _judge(study: Study, found: Gathered) -> None:
    try:
        primary = study.findings.primary
    except NotReady as pending:
        found.pending[pending.job.key] = Waiting(pending.job, "Setting the results against chance")
        return
    for section in NEEDS[primary]:
        if not (study.all_flow_methods or study.is_set_up(section)):
            method = BY_SECTION[section]
            fact = f"The finding needs a [{section}] section in the analysis file."
            why = Notice("section-missing", fact, in_report="That analysis was not run.")
            found.missing.append((Link(method.title, method.name), why))
