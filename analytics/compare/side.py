"""One of the two analyses, with its guesses made explicit so that it can be set beside the other."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from analytics.case.analysis import SECTIONS
from analytics.case.study import Study
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.records.careers.intake import Intake
from analytics.records.careers.reasons import Reason, reason_key


@dataclass(frozen=True, eq=False)
class Side:
    """One of the two studies that are compared."""

    name: str
    study: Study
    stated: Mapping[str, float] = field(default_factory=dict)  # the numbers that came with it, if any
    version: str = ""  # of the program that gave those

    @cached_property
    def intake(self) -> Intake | None:
        """The reading of the flow data; None if there is none. A measure that needs one then says why."""
        try:
            return self.study.intake
        except InputError:
            return None

    @cached_property
    def settings(self) -> dict[str, Any]:
        """Every setting as a JSON value, by its path. The flow data's include what was guessed."""
        parts = {section: getattr(self.study.analysis, section) for section in SECTIONS}
        parts |= {self.study.analysis.records_section: self.study.reading} if self.intake else {}
        return {
            f"{section}.{name}": value
            for section, part in parts.items()
            for name, value in part.model_dump(mode="json").items()
        }

    @cached_property
    def reasons(self) -> dict[str, Reason]:
        """The exit reasons that have a class, by a key that ignores their spelling."""
        found = self.intake.reasons if self.intake else ()
        return {reason_key(one.text): one for one in found if one.involuntary is not None}

    def files(self, section: str) -> list[tuple[str, str]]:
        """The name and SHA-256 of each of a section's own files."""
        study = self.study
        names = [name for name in study.analysis.sources[section].file_names if name in study.files]
        return [(study.analysis.known_as.get(name, name), study.files[name].digest) for name in names]
