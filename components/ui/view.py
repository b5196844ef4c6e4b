"""One member's look at one revision of a case, with the settings in their address."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.errors import InputError
from cache.cases import Case, Revision
from cache.engine import ServerEngine
from cache.members import Role
from cache.scenarios import Scenario
from cache.workspace import Workspace
from components.ui.address import Address


@dataclass(frozen=True, eq=False)
class View:
    workspace: Workspace
    user: str
    role: Role
    case: Case
    asked: Address

    @property
    def is_expert(self) -> bool:
        return self.role == "expert"

    @cached_property
    def record(self) -> Scenario | None:
        return self.workspace.scenarios.of_record(self.case.id)

    @cached_property
    def address(self) -> Address:
        """With a revision. A bare link opens the opinion of record, or else the latest revision."""
        if self.asked.revision is not None:
            return self.asked
        if self.record and not self.asked.changes:
            return replace(self.asked, revision=self.record.revision, changes=self.record.changes)
        return replace(self.asked, revision=self.case.latest)

    @cached_property
    def revision(self) -> Revision:
        revision = self.workspace.cases.revision(self.case.id, self.address.revision or 0)
        if revision is None:
            raise InputError("The link names a revision that this case does not have.")
        return revision

    @cached_property
    def analysis(self) -> Analysis:
        return self.revision.analysis.changed(self.address.changes)

    @cached_property
    def study(self) -> Study:
        return self.study_with(ServerEngine(self.workspace, self.case.id, self.user))

    def study_with(self, engine: ServerEngine) -> Study:
        stored = self.revision.files.items()
        files = {name: self.workspace.files.get(self.case.id, digest) for name, digest in stored}
        is_confirmed = self.revision.confirmed and self.analysis.flow == self.revision.analysis.flow
        return Study(self.analysis, files, engine, is_confirmed)

    @property
    def changes(self) -> dict[str, Any]:
        """The address's changes, less any unconfirmed reading of the data: it may quote the records."""
        return {name: value for name, value in self.address.changes.items() if not name.startswith("flow.")}

    def link(self, page: str, changes: Any = None, revision: int | None = None) -> str:
        number = revision or self.address.revision
        return Address(page, self.case.id, number, self.changes | dict(changes or {})).url

    def at(self, scenario: Scenario) -> "View":
        return replace(self, asked=replace(self.asked, revision=scenario.revision, changes=scenario.changes))

    def save(self, action: str, **edits: Any) -> int:
        """Saves the revision with edits to its `analysis`, `files` or `confirmed`; returns the new number."""
        return self.workspace.cases.save(self.case.id, replace(self.revision, **edits), self.user, action)

    def log(self, action: str) -> None:
        self.workspace.cases.record(self.case.id, self.user, action, self.address.revision)


def savable_changes(view: View) -> dict[str, Any]:
    """Checked, and without those that change nothing."""
    differences = view.analysis.differences(view.revision.analysis)
    return {name: value for name, value in differences.items() if not name.startswith("flow.")}
