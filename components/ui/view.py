"""One member's look at one revision of a case, with the settings in their address."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from typing import Any

from analytics.case.analysis import SECTIONS, Analysis, is_of_a_reading
from analytics.case.study import Study
from analytics.claim.parties import ROUNDS
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.methods.surface.method import SURFACE
from analytics.settings import DISPLAY_ONLY
from cache.cases import Case, Cases, Revision
from cache.engine import NotReady, ServerEngine
from cache.members import Role
from cache.scenarios import Scenario
from cache.workspace import Workspace
from components.ui.address import Address, is_page_option

UNCOMPARED: dict[str, Any] = {
    section: {
        name for name, field in settings.model_fields.items() if field.json_schema_extra == DISPLAY_ONLY
    }
    for section, settings in SECTIONS.items()
}


@dataclass(frozen=True, eq=False)
class View:
    """A case as one request sees it: the user, their role and the address that they asked for."""

    workspace: Workspace
    user: str
    role: Role
    case: Case
    asked: Address

    @property
    def is_expert(self) -> bool:
        """Whether the user has the expert's role in this case."""
        return self.role == "expert"

    @cached_property
    def record(self) -> Scenario | None:
        """The scenario that is the case's opinion of record, if any."""
        return self.workspace.scenarios.of_record(self.case.id)

    @cached_property
    def address(self) -> Address:
        """The address asked for, with a revision.

        A bare link opens the opinion of record, or else the latest revision.
        """
        if self.asked.revision is not None:
            return self.asked
        if self.record and not self.asked.changes:
            return replace(self.asked, revision=self.record.revision, changes=self.record.changes)
        return replace(self.asked, revision=self.case.latest)

    @cached_property
    def revision(self) -> Revision:
        """The saved revision that the address names. Raises InputError if the case has none such."""
        revision = self.workspace.cases.revision(self.case.id, self.address.revision or 0)
        if revision is None:
            raise InputError("The link names a revision that this case does not have.")
        return revision

    @cached_property
    def analysis(self) -> Analysis:
        """The revision's analysis, with the address's changes applied."""
        settings = {name: value for name, value in self.address.changes.items() if not is_page_option(name)}
        return self.revision.analysis.changed(settings)

    @cached_property
    def study(self) -> Study:
        """The study of the settings in view, on the server's usual engine."""
        return self.study_with(ServerEngine(self.workspace, self.case.id, self.user))

    def study_with(self, engine: ServerEngine) -> Study:
        """The study in view, on `engine`. It is confirmed only if the saved reading is, and is unchanged."""
        stored = self.revision.files.items()
        files = {name: self.workspace.files.get(self.case.id, digest) for name, digest in stored}
        is_confirmed = self.revision.confirmed and self.analysis.reads_as(self.revision.analysis)
        return Study(self.analysis, files, engine, is_confirmed, today=date.today())

    @property
    def changes(self) -> dict[str, Any]:
        """The address's changes, less any unconfirmed reading of the data: it may quote the records."""
        return {name: value for name, value in self.address.changes.items() if not is_of_a_reading(name)}

    def changes_on(self, page: str) -> dict[str, Any]:
        """The settings that differ from the saved ones, and that page's own options."""
        own = (name for name in self.changes if is_page_option(name) and name.startswith(f"{page}."))
        return savable_changes(self) | {name: self.changes[name] for name in own}

    def link(self, page: str, changes: Any = None, revision: int | None = None) -> str:
        """The URL of a page of this case, with the settings in view and any further `changes`."""
        number = revision or self.address.revision
        return Address(page, self.case.id, number, self.changes | dict(changes or {})).url

    def at(self, scenario: Scenario) -> "View":
        """This view with a scenario's revision and settings in place of its own."""
        return replace(self, asked=replace(self.asked, revision=scenario.revision, changes=scenario.changes))

    @property
    def saved(self) -> "View":
        """This view with its revision's saved settings."""
        return replace(self, asked=replace(self.address, changes={}))

    @property
    def as_shown(self) -> "View":
        """This view by the live fit, if it asks for an MCMC run that has not finished, as a page then is."""
        if self.analysis.of(SURFACE).method == "live":
            return self
        try:
            self.study.result(SURFACE)
        except NotReady as pending:
            if pending.needs_a_run:
                changes = {**self.address.changes, "surface.method": "live"}
                return replace(self, asked=replace(self.address, changes=changes))
        except InputError:  # the page says why
            pass
        return self

    @property
    def without_rounds(self) -> "View":
        """This view without any rounds that its address tries, for when they have been saved."""
        changes = {name: value for name, value in self.address.changes.items() if name != ROUNDS}
        return replace(self, asked=replace(self.address, changes=changes))

    def save(self, action: str, **edits: Any) -> int:
        """The new number, after saving the revision with edits to its `analysis`, `files` or `confirmed`."""
        return self.workspace.cases.save(self.case.id, replace(self.revision, **edits), self.user, action)

    def log(self, action: str) -> None:
        """Notes the user's action in the case's history, against the revision in view."""
        self.workspace.cases.record(self.case.id, self.user, action, self.address.revision)


def savable_changes(view: View) -> dict[str, Any]:
    """The view's changes outside the flow section, checked, and without those that change nothing."""
    differences = view.analysis.differences(view.revision.analysis)
    return {name: value for name, value in differences.items() if not is_of_a_reading(name)}


def scenarios_in_view(view: View) -> list[Scenario]:
    """The saved scenarios that give the same numbers as the view."""
    analysis, scenarios = view.analysis, view.workspace.scenarios.all(view.case.id)
    shown = _substance(analysis, view.revision.files) if scenarios else None
    return [scenario for scenario in scenarios if _substance_of(view, scenario) == shown]


def _substance(analysis: Analysis, files: Mapping[str, str]) -> tuple[Any, ...]:
    """Equal for two views that give the same numbers, whatever their revisions."""
    return analysis.model_dump(exclude=UNCOMPARED), files


def _substance_of(view: View, scenario: Scenario) -> tuple[Any, ...] | None:
    return _stored_substance(
        view.workspace.cases, view.case.id, scenario.revision, json.dumps(scenario.changes)
    )


@lru_cache(maxsize=512)
def _stored_substance(cases: Cases, case_id: str, number: int, changes: str) -> tuple[Any, ...] | None:
    revision = cases.revision(case_id, number)
    if revision is None:
        return None
    try:
        return _substance(revision.analysis.changed(json.loads(changes)), revision.files)
    except InputError:
        return None
