"""Cautions as data. Code goes by a notice's code and seriousness, and never reads its sentence."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Self


class Seriousness(IntEnum):
    """How far a notice should shake a reader's trust in the result."""

    NOTE = 0  # says how something was done, and is no reason for doubt
    CAUTION = 1  # the result needs care
    SERIOUS = 2  # the result may well be wrong or biased


@dataclass(frozen=True)
class Remedy:
    """What the user can do about a notice or an error. A report leaves it out.

    Its text names a setting by its key in backticks, which a page replaces with the setting's label.
    """

    text: str
    changes: Mapping[str, Any] = field(default_factory=dict)  # that carry it out: {"flow.end": "2022-12-31"}
    joined_by: str = ""  # such as ": ", where it goes on in the fact's own sentence

    def after(self, fact: str) -> str:
        """The fact and then the remedy, as one text."""
        if self.joined_by:
            return f"{fact.removesuffix('.')}{self.joined_by}{self.text}"
        return f"{fact} {self.text}"


class Notice(str):
    """A caution about a result. As text it is the fact and then the remedy, which is how the JSON has it."""

    code: str  # such as "rows-set-aside"; the same for every notice of one kind
    fact: str  # what a report prints
    remedy: Remedy | None
    seriousness: Seriousness

    def __new__(
        cls,
        code: str,
        fact: str,
        remedy: Remedy | str | None = None,
        seriousness: Seriousness = Seriousness.CAUTION,
        *,
        in_report: str = "",
    ) -> Self:
        """`in_report` words the fact anew for a report, where it speaks of a page or a control."""
        remedy = Remedy(remedy) if isinstance(remedy, str) else remedy
        notice = super().__new__(cls, remedy.after(fact) if remedy else fact)
        notice.code, notice.fact = code, in_report or fact
        notice.remedy, notice.seriousness = remedy, seriousness
        return notice

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        """For pickle, which then puts the other attributes back."""
        return self.code, str(self)

    def about(self, subject: str) -> "Notice":
        """The same notice, opened by the words that say what it is about, such as “Sheet 2: ”."""
        notice = Notice(self.code, subject + self, None, self.seriousness, in_report=subject + self.fact)
        notice.remedy = self.remedy
        return notice
