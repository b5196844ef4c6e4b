"""What the checks for flaws say on Findings. They never hold up its first numbers."""

from dataclasses import replace

from analytics.case.study import Study
from analytics.findings.at_issue import judge_pattern
from analytics.findings.flaws.mending import BEING_CHECKED, Mending, Subject
from analytics.findings.judgement import named_plaintiffs
from analytics.notices import Notice
from cache.engine import NotReady
from components.ui.blocks import Block, Caution, Waiting


def as_far_as_checked(study: Study) -> tuple[Study, list[Block]]:
    """The study if its checks are done. Until then, one that gives no verdict, and the block that says so."""
    if study.is_about_pay:  # which is not checked
        return study, []
    judge_pattern(study)  # first, or the checks would start before it
    try:
        _ = replace(study, engine=study.engine.impatient()).mendings
    except NotReady as pending:
        return replace(study, is_checked=False), [Waiting(pending.job, "Checking the records")]
    return study, []


def in_brief(note: str | None) -> str:
    """What stands in a table for a verdict that the checks withhold."""
    return "Being checked" if isinstance(note, Notice) and note.code == BEING_CHECKED.code else "Withheld"


def withholds(study: Study) -> bool:
    """Whether any finding waits for a mend."""
    return any(one.changed for one in _mendings(study))


def beside_results(study: Study) -> str:
    """The note under a table whose results would otherwise read as the finding that is withheld."""
    note = (
        "A finding is withheld, because of a flaw in the records. These analyses take the records as they "
        "stand, so their results may mislead."
    )
    return note if withholds(study) else ""


def withholding(study: Study) -> list[Block]:
    """A caution for each flaw that withholds a finding, with both numbers and the mend."""
    return [Caution(_told(study, one)) for one in _mendings(study) if one.changed or one.set_apart]


def harmless(study: Study) -> list[Block]:
    """A caution for each flaw whose mend changes no finding."""
    quiet = (one for one in _mendings(study) if not (one.changed or one.set_apart))
    return [
        Caution(one.notice(f"{one.flaw.mended}, no finding changes." if one.after else "")) for one in quiet
    ]


def _mendings(study: Study) -> tuple[Mending, ...]:
    return () if study.is_about_pay else study.mendings or ()


def _told(study: Study, mending: Mending) -> Notice:
    """The whole group's numbers and one plaintiff's. The JSON has every finding's."""
    if mending.set_apart:
        return mending.only_test
    changed = mending.changed
    of_group = [one for one in changed if one.place is None]
    of_plaintiffs = [one for one in changed if one.place is not None]
    sentences = [
        f"For {_whose(study, one)}, {mending.both_numbers(one)}"
        for one in (*of_group[:1], *of_plaintiffs[:1])
    ]
    places = dict.fromkeys(one.place for one in of_plaintiffs if one.place is not None)
    if others := list(places)[1:]:
        sentences.append(f"A finding also changes for {named_plaintiffs(study.plaintiffs, others)}.")
    return mending.notice(" ".join(sentences))


def _whose(study: Study, subject: Subject) -> str:
    if subject.place is None:
        return "the whole group"
    name = study.plaintiffs[subject.place].name
    return name if subject.analysis == study.primary else f"{name}'s own round"
