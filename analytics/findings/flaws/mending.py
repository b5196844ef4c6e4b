"""A flaw with its mend tried: the findings before and after, and which of them are therefore withheld."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from analytics.findings.flaws.flaw import Flaw
from analytics.findings.flaws.numbers import FINDINGS, finding_in_words
from analytics.findings.judgement import Judgement
from analytics.notices import Notice, Seriousness

BEING_CHECKED = Notice("being-checked", "The records are still being checked.", seriousness=Seriousness.NOTE)
WITHHELD = "withheld-for-a-flaw"  # the code of each note that withholds a finding

Judged = TypeVar("Judged", bound=Judgement)


class Subject(NamedTuple):
    """Which finding is meant."""

    analysis: str
    place: int | None  # of the plaintiff; None for the whole group


@dataclass(frozen=True)
class Mending:
    """The findings as the records stand, and with one flaw mended."""

    flaw: Flaw
    before: Mapping[Subject, Judgement] = field(default_factory=dict)
    after: Mapping[Subject, Judgement] = field(default_factory=dict)
    set_apart: tuple[Subject, ...] = ()  # where the mend is made: the findings that it leaves nothing for
    of_closures: Judgement | None = None  # and the test of which units were closed, which answers for those

    @property
    def changed(self) -> list[Subject]:
        """The findings that the mend would change."""
        return [one for one, was in self.before.items() if was.lean is not self.after[one].lean]

    def both_numbers(self, subject: Subject) -> str:
        """The finding each way, in two sentences, of which the first lacks its capital."""
        before, after = (finding_in_words(each[subject]) for each in (self.before, self.after))
        return f"the records as they stand show {before}. {self.flaw.mended}, they show {after}."

    @property
    def only_test(self) -> Notice:
        """What is left to say of the terminations that are set apart."""
        assert self.of_closures
        lean = self.of_closures.lean
        shows = f"That test shows {FINDINGS[lean]}. " if lean else ""
        return self.notice(
            f"{shows}A closure is one decision, so its terminations are not tested one by one."
        )

    def note_on(self, subject: Subject) -> Notice | None:
        """Why a finding is withheld, if it is."""
        if subject in self.set_apart:
            return self.only_test
        return self.notice(f"Here {self.both_numbers(subject)}") if subject in self.changed else None

    def notice(self, consequence: str) -> Notice:
        """The cause, what follows from it, and the offer of the mend."""
        return Notice(
            WITHHELD, f"{self.flaw.fact} {consequence}".strip(), self.flaw.remedy, Seriousness.SERIOUS
        )

    def summary(self) -> dict[str, Any]:
        """An entry of `findings.flaws` in the JSON."""
        flaw, changed = self.flaw, self.changed
        findings = [
            one._asdict() | {"before": was, "after": self.after[one], "is_withheld": one in changed}
            for one, was in self.before.items()
        ]
        return {
            "code": flaw.code,
            "note": flaw.fact,
            "changes": flaw.remedy.changes if flaw.remedy else {},
            "closures_p": flaw.closures and flaw.closures.headline.p,
            "findings": findings,
        }


def is_withheld(note: str | None) -> bool:
    """Whether a judgement's note says that these checks withhold it, for good or until they are done."""
    return isinstance(note, Notice) and note.code in (WITHHELD, BEING_CHECKED.code)


def checked(judged: Judged, mendings: Iterable[Mending] | None, place: int | None = None) -> Judged:
    """A judgement, withheld if any mend would change it. `mendings` is None while they are being tried.

    `place` names the plaintiff of a judgement that does not.
    """
    if mendings is None:
        return judged.withheld(BEING_CHECKED if judged.lean else None)
    subject = Subject(judged.analysis, judged.place if place is None else place)
    notes = [note for one in mendings if (note := one.note_on(subject))]
    if not notes:
        return judged
    return judged.withheld(notes[-1].about("".join(f"{note.fact} " for note in notes[:-1])))
