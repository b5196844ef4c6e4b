"""Looks for every cause, and tries the mend of each that is present. To add a cause, list it below."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Protocol, Self

from analytics import progress
from analytics.claim.outcome import TERMINATION
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.findings.at_issue import decisions_at_issue, judge_pattern
from analytics.findings.challenges import ChallengedStudy
from analytics.findings.flaws import closure, hindsight, staggered_notice, unfree_exits, wrong_shape
from analytics.findings.flaws.flaw import ClosureTest, Examined, Flaw
from analytics.findings.flaws.mending import Mending, Subject
from analytics.findings.judgement import Judgement
from analytics.findings.judges import against_chance
from analytics.findings.own_round import plaintiff_findings
from analytics.findings.settings import Primary
from analytics.methods.surface.method import SURFACE
from analytics.records.flow import Flow

CAUSES: tuple[Callable[[Examined], Iterator[Flaw]], ...] = (
    staggered_notice.find,
    closure.find,
    wrong_shape.find,
    hindsight.find,
    unfree_exits.find,
)


class MendableStudy(ChallengedStudy, Protocol):
    """What the checks may ask of their study, beyond what a challenge may."""

    def with_timeline(self, timeline: Flow) -> Self:
        """The same study of another timeline."""


def find_flaws(case: Examined) -> tuple[Flaw, ...]:
    """Every cause that is present in the records."""
    flaws: list[Flaw] = []
    for place, find in enumerate(CAUSES):
        progress.report(place / len(CAUSES))
        with suppress(InputError):  # the records cannot be modelled, and the pattern's note says why
            flaws.extend(find(case))
    # Whatever else is odd about a column that follows the outcome comes of that, and has no mend of its own.
    in_hindsight = [one for one in flaws if one.code in (hindsight.BLANK, hindsight.CHANGED)]
    tainted = frozenset().union(*(one.columns for one in in_hindsight))
    return tuple(one for one in flaws if one in in_hindsight or not (one.columns and one.columns <= tainted))


def try_mends(study: MendableStudy) -> tuple[Mending, ...]:
    """Each flaw with what its mend does to the findings. On the server it may raise Unfinished."""
    try:
        case = _examined(study)
    except InputError:  # the pattern's note says why
        return ()
    flaws = study.engine.compute(find_flaws, case) if case else ()
    before = _findings(study, study.primary) if flaws else {}
    return tuple(_tried(study, flaw, before) for flaw in flaws)


def _examined(study: MendableStudy) -> Examined | None:
    adapter = decisions_at_issue(study)
    if not (isinstance(adapter, Pools) and adapter.outcome == TERMINATION):
        return Examined(adapter) if adapter else None
    read = study.intake.settings
    return Examined(
        adapter,
        careers=study.flow,
        own_columns=study.intake.own_columns,
        reason_column=read.reason_column or "",
        involuntary=read.involuntary or (),
        other_reasons=read.other_reasons or (),
        rounds=study.rounds,
        plaintiffs=study.judged_plaintiffs,
    )


def _findings(study: MendableStudy, primary: Primary) -> dict[Subject, Judgement]:
    """The pattern, the verdicts and each plaintiff's own test, before any is withheld."""
    pattern = judge_pattern(study)
    has_verdicts = primary != "pay" and study.is_set_up(primary)
    judged = [*filter(None, [pattern]), *(study.given_by(primary) if has_verdicts else ())]
    judged += [replace(one.own, place=place) for place, one in enumerate(plaintiff_findings(study, pattern))]
    return {Subject(one.analysis, one.place): one for one in judged}


def _tried(study: MendableStudy, flaw: Flaw, before: dict[Subject, Judgement]) -> Mending:
    if flaw.remedy is None:
        assert flaw.closures
        judged = Judgement("closures").by_headline(flaw.closures.headline, study.bar.significance)
        return Mending(flaw, set_apart=tuple(_left_to(flaw.closures, before)), of_closures=judged)
    after = {subject: Judgement(*subject) for subject in before}
    with suppress(InputError):  # a mend that cannot be made leaves every finding in doubt
        mended = _mended(study, flaw)
        after |= _findings(mended, study.primary)
        if study.primary == "surface":
            # A sharp mend may make the surface fit badly, which is no sign that the finding moves.
            after |= {Subject(one.analysis, one.place): one for one in against_chance(mended, study.bar)}
    for subject in _left_to(flaw.closures, after) if flaw.closures else ():
        assert flaw.closures
        after[subject] = Judgement(*subject).by_headline(flaw.closures.headline, study.bar.significance)
    return Mending(flaw, before, {subject: after[subject] for subject in before})


def _mended(study: MendableStudy, flaw: Flaw) -> MendableStudy:
    assert flaw.remedy
    if study.settings(SURFACE).method == "mcmc":  # which nobody should have to start for a check
        study = study.changed({"surface.method": "live"})
    if flaw.recounted:
        recounted = study.engine.compute(unfree_exits.counted_as_chosen, study.timeline, flaw.recounted)
        return study.with_timeline(recounted)
    return study.changed(study.changes_to(study.claim) | dict(flaw.remedy.changes))


def _left_to(closures: ClosureTest, without_them: dict[Subject, Judgement]) -> list[Subject]:
    """The findings for which only the closures' own test is left, once those are set apart."""
    return [
        subject
        for subject, judged in without_them.items()
        if subject.place in closures.places or (subject.place is None and judged.lean is None)
    ]
