"""The Findings page, where a case opens: one screen for an attorney, then what stands behind it."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

from analytics.case.analysis import SECTIONS
from analytics.case.study import Study
from analytics.findings.hiring import has_only_hires
from components.pages.findings import comparators, flaws, plaintiffs, prose, results, tables, verdicts
from components.pages.findings.challenges import checklist
from components.pages.findings.evidence import Gathered, gather
from components.pages.findings.opening import opening, overall_of
from components.pages.selection import market, stages
from components.ui.blocks import Block, Caution, Details, Heading, Lead, Link, Waiting, attempt
from components.ui.page import LivePage

LIMITS = Heading("Limits")


def answer(study: Study) -> list[Block]:
    """The verdict and its numbers, which wait for no other method; or a call to confirm the reading."""
    if study.has_flow and not study.confirmed:
        confirm = Link("confirm how the file is read", "data")
        return [Lead(["First ", confirm, ". The findings will then be here."])]
    if study.has_flow and has_only_hires(study):
        return market.answer(study)
    study, checking = flaws.as_far_as_checked(study)
    return [*opening(study), *checking]


def exhibits(study: Study, left_out: Collection[str] = (), in_report: bool = False) -> list[Block]:
    """The picture and the checklist, then every method's numbers and the limits, each when it is ready."""
    if study.has_flow and not study.confirmed:
        return []
    if study.has_flow and has_only_hires(study):
        found = gather(study, left_out)
        return [*market.exhibits(study), *_headed(prose.limits(study, found, ()), found, in_report)]
    study, checking = flaws.as_far_as_checked(study)
    # First, since the other methods would slow the verdict if they started before it was in.
    study.verdict_by(study.primary)
    said = [block.text for block in opening(study) if isinstance(block, Caution)]
    if (picture := overall_of(study).picture) and not study.is_about_pay:
        picture = results.rounds_picture(study) or picture
    study, pending = replace(study, engine=study.engine.impatient()), dict[str, Waiting]()
    first_screen: list[Block] = [picture] if picture else []
    checks, folded_checks = checklist(study, pending, in_report)
    first_screen += checks
    of_hiring: list[Block] = []
    if study.has_flow and study.is_about_hiring and picture:
        of_hiring = attempt(lambda: _of_hiring(study), activity="Testing each stage")
    if in_report:
        first_screen += of_hiring
    first_screen += attempt(lambda: results.each_group(study), activity="Testing each group")
    first_screen += attempt(lambda: results.choice(study))
    first_screen += attempt(lambda: results.breakdown(study), activity="Breaking the finding down")
    first_screen += folded_checks
    if in_report:  # which gives each plaintiff's finding before the decisions near their own
        first_screen += verdicts.with_their_sources(study)
        first_screen += attempt(lambda: plaintiffs.in_words(study))
    if not study.is_about_pay:
        first_screen += attempt(lambda: comparators.folded(study))
    if not in_report:  # below the first screen, which has one picture
        first_screen += of_hiring
    found = gather(study, left_out)
    waiting = (pending | found.pending).values()
    if checking or found.pending:  # half of the methods would read as all of them
        return [*first_screen, *waiting]
    sources = [] if in_report else verdicts.and_the_bar(study)
    every_method = Details("Every method", [*sources, *_every_number(study, found)])
    limits = [*flaws.harmless(study), *prose.limits(study, found, said)]
    return [*first_screen, *waiting, every_method, *_headed(limits, found, in_report)]


def _headed(limits: list[Block], found: Gathered, in_report: bool) -> list[Block]:
    """The limits under their heading. The screen folds them away, unless they warn or a method failed."""
    if in_report or found.missing or any(isinstance(block, Caution) for block in limits):
        return [LIMITS, *limits]
    return [Details(LIMITS.text, limits)]


def _of_hiring(study: Study) -> list[Block]:
    return [*stages.picture(study), *stages.left_open(study), *market.answer(study, is_the_finding=False)]


def _every_number(study: Study, found: Gathered) -> list[Block]:
    findings, given = study.findings, [evidence.given for evidence in found.following]
    at_plaintiffs = [row for one in given for row in one.at_plaintiffs]
    overall, note = [finding for one in given for finding in one.overall], flaws.beside_results(study)
    return [
        *tables.at_plaintiffs(at_plaintiffs, study.plaintiffs, findings, note),
        *tables.workforce(overall, findings, study.claim.words, note),
        *tables.departures(found.departing, study.plaintiffs, findings),
    ]


def for_a_report(left_out: Collection[str]) -> LivePage:
    """The page in a report's order, with nothing from the pages that are `left_out`."""
    return replace(PAGE, exhibits=partial(exhibits, left_out=left_out, in_report=True))


PAGE = LivePage(
    slug="findings",
    title="Findings",
    sections=tuple(SECTIONS),
    answer=answer,
    exhibits=exhibits,
    activity="Working out the finding",
)
