"""All that a report is made from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from analytics.case.report import ReportSettings
from analytics.case.study import Study
from analytics.claim.parties import ROUNDS, Plaintiff
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.methods.surface.method import SURFACE
from cache.engine import NotReady
from cache.marks import Mark
from components.exports.appendices import SavedScenario
from components.exports.pseudonyms import Pseudonyms
from components.exports.stamp import brief_stamp
from components.pages.marks.frozen import blocks_of
from components.pages.reported import REPORTED_PAGES, available_pages
from components.ui.blocks import Block
from components.ui.glossary import GLOSSARY
from components.ui.page import LivePage
from components.ui.view import View


@dataclass(frozen=True, eq=False)
class Material:
    """A study, with the expert's text, the saved scenarios and the marked views."""

    study: Study
    case: str  # its name, with the revision
    report: ReportSettings
    list_employees: bool = False
    scenarios: Sequence[SavedScenario] = ()
    marks: Sequence[Mark] = ()
    marked_blocks: Callable[[Mark], list[Block]] = lambda _: []
    earlier: Sequence[Study] = ()  # the marks' revisions, which may have other plaintiffs and files
    _built: dict[str, list[Block]] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, view: View, case: str, study_of: Callable[[View], Study]) -> Self:
        """The material of a view on the server. `study_of` decides how long a slow step is waited for."""
        workspace, case_id = view.workspace, view.case.id
        marks = workspace.marks.all(case_id)
        revisions = sorted({mark.revision for mark in marks})
        return cls(
            with_finished_run(study_of(view)),
            case,
            workspace.reports.get(case_id),
            scenarios=[SavedScenario(s.name, study_of(view.at(s))) for s in workspace.scenarios.all(case_id)],
            marks=marks,
            marked_blocks=lambda mark: blocks_of(view, mark),
            earlier=[
                replace(view, asked=replace(view.asked, revision=number, changes={})).study
                for number in revisions
            ],
        )

    @cached_property
    def pages(self) -> Mapping[str, LivePage]:
        """The pages that have something to show, by slug."""
        return {page.slug: page for page in available_pages(self.study)}

    def blocks(self, slug: str) -> list[Block]:
        """A page's blocks, with flat maps in place of 3D surfaces; none if the case has no such page."""
        if slug not in self._built:
            study = self.study.changed({"surface.view": "flat"}) if slug == SURFACE.name else self.study
            self._built[slug] = self.pages[slug].blocks(study) if slug in self.pages else []
        return self._built[slug]

    @property
    def surface_method(self) -> str | None:
        """Either "live" or "mcmc"; None where the report has no surface."""
        return self.study.settings(SURFACE).method if SURFACE.name in self.pages else None

    def stamp(self, page: LivePage | None = None) -> str:
        """The line under an exhibit: who is compared, and what it was made from."""
        comparison = page.stamp(self.study) if page else f"Comparison: {self.study.claim.statement}."
        return brief_stamp(self.study, self.case, comparison)

    def pseudonyms(self) -> Pseudonyms:
        """The pseudonyms of everybody whom the report could name."""
        if self.list_employees:
            raise InputError("A list of employees would identify the plaintiffs.", "Choose it or pseudonyms.")
        studies = [self.study, *(one.study for one in self.scenarios), *self.earlier]
        plaintiffs: list[Plaintiff] = [one for study in studies for one in study.plaintiffs]
        notes = [page.note.about(self.study.claim.words) for page in REPORTED_PAGES if page.note]
        own_words = [text for note in notes for text in (note.title, note.text, *note.sources)]
        own_words += [
            *GLOSSARY.values(),
            *(page.title for page in REPORTED_PAGES),
            self.study.claim.statement,
        ]
        files = [name for study in studies for name in (*study.files, *study.analysis.known_as.values())]
        return Pseudonyms(plaintiffs, files, self.report.author, own_words)

    def under(self, pseudonyms: Pseudonyms) -> Self:
        """A copy in which the studies, the scenarios and the marked views name no plaintiff."""
        return replace(
            self,
            study=pseudonyms.applied_to(self.study),
            case=pseudonyms.typed(self.case),
            scenarios=[
                SavedScenario(pseudonyms.typed(one.name), pseudonyms.applied_to(one.study))
                for one in self.scenarios
            ],
            marks=[_mark_under(mark, pseudonyms) for mark in self.marks],
            marked_blocks=lambda mark: pseudonyms.typed(self.marked_blocks(mark)),
        )


def _mark_under(mark: Mark, pseudonyms: Pseudonyms) -> Mark:
    """The mark with its title under pseudonyms, and without the names of any rounds that it tried."""
    changes = dict(mark.changes)
    if isinstance(changes.get(ROUNDS), list):
        tried = (one for one in changes[ROUNDS] if isinstance(one, dict))
        changes[ROUNDS] = [{key: value for key, value in one.items() if key != "name"} for one in tried]
    return replace(mark, title=pseudonyms.typed(mark.title), changes=changes)


def with_finished_run(study: Study) -> Study:
    """A server's study by MCMC if a run has finished for its settings, and otherwise by the live fit."""
    if not (study.has_flow and study.confirmed):
        return study
    by_mcmc = study.changed({"surface.method": "mcmc"})
    try:
        by_mcmc.result(SURFACE)
    except NotReady as pending:
        if not pending.needs_a_run:  # the run is there, and a step that follows it is not
            return by_mcmc
    except InputError:  # the Surface page says why
        return study
    else:
        return by_mcmc
    return study if study.settings(SURFACE).method == "live" else study.changed({"surface.method": "live"})
