"""`case.json`: all that a case's archive holds, besides its data files and its marks' copies."""

from dataclasses import asdict, replace
from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from analytics import VERSION
from analytics.case.analysis import Analysis
from analytics.case.report import ReportSettings
from analytics.errors import InputError
from cache.bundles import MAX_BUNDLES, Bundle
from cache.cases import MAX_NAME, Case, Revision
from cache.database import stamp
from cache.marks import MAX_MARKS, Camera
from cache.scenarios import MAX_SCENARIOS
from cache.workspace import Workspace

FORMAT = 3

Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME)]
Digest = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
Moment = Annotated[str, AfterValidator(lambda text: stamp(datetime.fromisoformat(text)))]


class _Part(BaseModel):
    """A part of a manifest. An unknown key is refused."""

    model_config = ConfigDict(extra="forbid")


class _Revision(_Part):
    """A revision, as an archive holds it."""

    analysis: dict[str, Any]
    files: dict[str, Digest]
    confirmed: bool


class _Scenario(_Part):
    """A scenario, as an archive holds it."""

    name: Name
    revision: int
    changes: dict[str, Any]
    of_record: bool
    author: Name
    saved: Moment


class _Mark(_Part):
    """A marked exhibit, as an archive holds it."""

    number: int
    title: Name
    page: str = Field(pattern="^[a-z-]{1,40}$")
    exhibit: str | None
    revision: int
    changes: dict[str, Any]  # not checked: the copy stays readable even if a setting is gone
    cameras: dict[str, Camera]
    author: Name
    at: Moment
    gist: str
    stamp: tuple[str, ...]
    version: Name
    withdrawn: bool


class _Bundle(_Part):
    """Another party's bundle, as an archive holds it."""

    digest: Digest
    name: Name
    analysis: dict[str, Any]
    files: dict[str, Digest]
    stated: dict[str, float]
    version: str = Field(max_length=20)
    author: Name
    at: Moment


class _Entry(_Part):
    """A line of the case's history, as an archive holds it."""

    at: Moment
    author: Name
    action: str
    revision: int | None


class Manifest(_Part):
    """An archive's description of its case."""

    format: int
    written_by: Name
    name: Name
    created: Moment
    revisions: list[_Revision] = Field(min_length=1)  # the first is number 1
    scenarios: list[_Scenario] = Field(max_length=MAX_SCENARIOS)
    history: list[_Entry]  # oldest first
    marks: list[_Mark] = Field(default=[], max_length=MAX_MARKS)
    bundles: list[_Bundle] = Field(default=[], max_length=MAX_BUNDLES)
    report: ReportSettings = ReportSettings()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        numbers = {one.revision for part in (self.scenarios, self.history, self.marks) for one in part}
        if (
            not numbers <= {None, *range(1, len(self.revisions) + 1)}
            or len({one.name.casefold() for one in self.scenarios}) < len(self.scenarios)
            or sum(one.of_record for one in self.scenarios) > 1
            or len({one.digest for one in self.bundles}) < len(self.bundles)
            or any(one.number != number for number, one in enumerate(self.marks, 1))
        ):
            raise ValueError("the parts contradict each other")
        return self

    def checked_revisions(self) -> list[Revision]:
        """The revisions, once their settings and their scenarios' are known to be valid here."""
        revisions = []
        for number, stored in enumerate(self.revisions, 1):
            changes = [scenario.changes for scenario in self.scenarios if scenario.revision == number]
            analysis = self._usable(f"revision {number}", stored.analysis, changes)
            revisions.append(Revision(analysis, stored.files, stored.confirmed, number))
        return revisions

    def checked_bundles(self) -> list[Bundle]:
        """The other side's bundles, once their settings are known to be valid here."""
        return [
            replace(Bundle(**dict(one)), analysis=self._usable(f"the bundle “{one.name}”", one.analysis, []))
            for one in self.bundles
        ]

    def _usable(self, part: str, values: dict[str, Any], changes: list[dict[str, Any]]) -> Analysis:
        try:
            analysis = Analysis.parse(values)
            for each in changes:
                analysis.changed(each)
        except InputError as error:
            raise InputError(
                f"Nothing was imported: this server cannot use {part} of the case, "
                f"written by {self.written_by}. {error}"
            ) from None
        return analysis


def manifest_of(workspace: Workspace, case: Case) -> dict[str, Any]:
    """A case's manifest, as JSON values."""
    revisions = (workspace.cases.revision(case.id, number) for number in range(1, case.latest + 1))
    return {
        "format": FORMAT,
        "written_by": f"primafacie {VERSION}",
        "name": case.name,
        "created": case.created,
        "revisions": [
            {"analysis": one.analysis.given(), "files": dict(one.files), "confirmed": one.confirmed}
            for one in revisions
            if one
        ],
        "scenarios": [
            {part: getattr(one, part) for part in _Scenario.model_fields}
            for one in workspace.scenarios.all(case.id)
        ],
        "report": workspace.reports.get(case.id).model_dump(mode="json"),
        "marks": [asdict(mark) for mark in workspace.marks.all(case.id, withdrawn_too=True)],
        "bundles": [vars(one) | {"analysis": one.analysis.given()} for one in workspace.bundles.all(case.id)],
        "history": [asdict(entry) for entry in reversed(workspace.cases.history(case.id))],
    }
