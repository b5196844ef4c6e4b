"""All that a report is made from."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, Self

from analytics.case.report import ReportSettings
from analytics.case.study import Study
from analytics.case.verdict import NEEDS
from analytics.claim.parties import ROUNDS, Plaintiff
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.methods.losses.method import LOSSES
from analytics.methods.surface.method import SURFACE
from analytics.records.words import counted, folded
from cache.engine import NotReady
from cache.marks import Mark
from components.exports.appendices import SavedScenario
from components.exports.document import printable
from components.exports.pseudonyms import Pseudonyms
from components.exports.stamp import brief_stamp
from components.pages.findings.page import for_a_report
from components.pages.marks.frozen import blocks_of
from components.pages.reported import REPORTED_PAGES, available_pages
from components.ui.blocks import Block, Details, Listing, joined
from components.ui.glossary import GLOSSARY
from components.ui.page import LivePage
from components.ui.view import View

ALWAYS_REPORTED = ("findings", "data")
ABOUT_PAY = ("findings", "pay", "losses")  # every other page is about decisions


@dataclass(frozen=True, eq=False)
class Material:
    """A study, with the expert's text, the saved scenarios and the marked views."""

    study: Study
    case: str  # its name, with the revision
    report: ReportSettings
    list_employees: bool = False
    scenarios: Sequence[SavedScenario] = ()
    marks: Sequence[Mark] = ()
    marked_blocks: Callable[[Mark], Sequence[Block]] = lambda _: []
    earlier: Sequence[Study] = ()  # the marks' revisions, which may have other plaintiffs and files
    claims: Sequence[SavedScenario] = ()  # those of the report that could be found
    claim: str = ""  # in the material of one of those, its name
    is_in_full: bool = False  # whether pages are to be as the dashboard shows them
    _built: dict[str, list[Block]] = field(default_factory=dict, init=False)

    @classmethod
    def of(
        cls, view: View, case: str, study_of: Callable[[View], Study], report: ReportSettings | None = None
    ) -> Self:
        """The material of a view on the server. `study_of` decides how long a slow step is waited for."""
        workspace, case_id = view.workspace, view.case.id
        marks = workspace.marks.all(case_id)
        revisions = sorted({mark.revision for mark in marks})
        report = report or workspace.reports.get(case_id)
        scenarios = {
            one.name: SavedScenario(
                one.name, study_of(view.at(one)), f"{view.case.name} (revision {one.revision}, {one.name})"
            )
            for one in workspace.scenarios.all(case_id)
        }
        claims = [scenarios[one.name] for one in report.claims if one.name in scenarios]
        return cls(
            with_finished_run(study_of(view)),
            case,
            report,
            scenarios=list(scenarios.values()),
            claims=[replace(one, study=with_finished_run(one.study)) for one in claims],
            marks=marks,
            marked_blocks=lambda mark: list(printable(blocks_of(view, mark), list_employees=True)),
            earlier=[
                replace(view, asked=replace(view.asked, revision=number, changes={})).study
                for number in revisions
            ],
        )

    @cached_property
    def each_claim(self) -> Sequence["Material"]:
        """The material of each claim; this alone, if the report names none."""
        each = [replace(self, study=c.study, case=c.case, claim=c.name, claims=()) for c in self.claims]
        return each or [self]

    @property
    def lacking_claims(self) -> list[str]:
        """The names of the report's claims whose scenarios have been deleted."""
        return [one.name for one in self.report.claims if one.name not in {c.name for c in self.claims}]

    @property
    def outdated_claims(self) -> list[str]:
        """The names of the claims that read a file which the case has since replaced or removed."""
        held = {file.digest for file in self.study.files.values()}
        return [one.name for one in self.claims if not one.study.digests <= held]

    @property
    def prefix(self) -> str:
        """What stands before the keys of this claim's numbers and exhibits."""
        return prefix_of(self.claim)

    def claim_of(self, key: str) -> tuple["Material", str]:
        """The claim that a key names, or else the first, and the rest of the key."""
        named = [one for one in self.each_claim if key.startswith(one.prefix)]
        claim = max(named, key=lambda one: len(one.prefix), default=self.each_claim[0])
        return claim, key.removeprefix(claim.prefix)

    @cached_property
    def pages(self) -> Mapping[str, LivePage]:
        """The pages that have something to show, by slug."""
        return {page.slug: page for page in available_pages(self.study)}

    @cached_property
    def reported(self) -> Mapping[str, LivePage]:
        """Those that bear on the claim's outcome, less any that the expert has left out."""
        left_out = {page.slug for page in optional_pages(self.study)} & set(self.report.left_out)
        return {page.slug: page for page in _bearing_on_claim(self.study) if page.slug not in left_out}

    def blocks(self, slug: str) -> list[Block]:
        """A page's blocks, with flat maps in place of 3D surfaces; none if the case has no such page."""
        if slug not in self._built:
            study = self.study.changed({"surface.view": "flat"}) if slug == SURFACE.name else self.study
            page = self._findings_page if slug == "findings" and not self.is_in_full else self.pages.get(slug)
            self._built[slug] = self.narrowed(page.blocks(study)) if page else []
        return self._built[slug]

    @property
    def _findings_page(self) -> LivePage:
        """Findings without the analyses that are left out, or that are of another outcome."""
        apart = set() if self.study.is_about_pay else {"pay"}
        return for_a_report({*(self.pages.keys() - self.reported.keys()), *apart})

    def narrowed(self, blocks: Sequence[Block]) -> list[Block]:
        """The blocks, with only those of the records' own columns that the analysis uses."""
        return [self._narrowed(block) for block in blocks] if self.list_employees else list(blocks)

    def _narrowed(self, block: Block) -> Block:
        if isinstance(block, Details):
            return replace(block, blocks=self.narrowed(block.blocks))
        if not (isinstance(block, Listing) and block.from_file):
            return block
        settings = [
            self.study.analysis.given() | {"report": None},
            self.study.reading.model_dump(mode="json"),
        ]
        used = set(map(folded, _texts_in(settings)))
        if not (idle := [name for name in block.from_file if folded(name) not in used]):
            return block
        told = f"Not printed: {counted(len(idle), 'column')} that no analysis uses. The download has all."
        return replace(block, frame=block.frame.drop(columns=idle), note=joined(block.note, told))

    @property
    def losses(self) -> Collection[str]:
        """The kinds of loss whose totals are reported."""
        if LOSSES.name in self.reported:
            with suppress(InputError, NotReady):  # the page's own blocks say why
                return self.study.result(LOSSES).losses.keys()
        return ()

    @property
    def surface_method(self) -> str | None:
        """Either "live" or "mcmc"; None where the report has no surface."""
        return self.study.settings(SURFACE).method if SURFACE.name in self.reported else None

    def stamp(self, page: LivePage | None = None) -> str:
        """The line under an exhibit: who is compared, and what it was made from."""
        comparison = page.stamp(self.study) if page else f"Comparison: {self.study.claim.statement}."
        return brief_stamp(self.study, self.case, comparison)

    def pseudonyms(self) -> Pseudonyms:
        """The pseudonyms of everybody whom the report could name."""
        if self.list_employees:
            raise InputError("A list of employees would identify the plaintiffs.", "Choose it or pseudonyms.")
        studies = [self.study, *(one.study for one in (*self.scenarios, *self.claims)), *self.earlier]
        plaintiffs: list[Plaintiff] = [one for study in studies for one in study.plaintiffs]
        notes = [page.note.about(self.study.claim.words) for page in REPORTED_PAGES if page.note]
        own_words = [text for note in notes for text in (note.title, note.text, *note.sources)]
        own_words += [
            *GLOSSARY.values(),
            *(page.title for page in REPORTED_PAGES),
            *(one.study.claim.statement for one in self.each_claim),
        ]
        files = [name for study in studies for name in (*study.files, *study.analysis.known_as.values())]
        return Pseudonyms(plaintiffs, files, self.report.author, own_words)

    def under(self, pseudonyms: Pseudonyms) -> Self:
        """A copy in which the studies, the scenarios and the marked views name no plaintiff."""

        def hidden(one: SavedScenario, name: str) -> SavedScenario:
            return SavedScenario(name, pseudonyms.applied_to(one.study), pseudonyms.typed(one.case))

        return replace(
            self,
            study=pseudonyms.applied_to(self.study),
            case=pseudonyms.typed(self.case),
            scenarios=[hidden(one, pseudonyms.typed(one.name)) for one in self.scenarios],
            claims=[hidden(one, one.name) for one in self.claims],  # which citations go by
            marks=[_mark_under(mark, pseudonyms) for mark in self.marks],
            marked_blocks=lambda mark: pseudonyms.typed(self.marked_blocks(mark)),
        )


def prefix_of(claim: str) -> str:
    """What stands before the keys of a claim's numbers and exhibits."""
    return re.sub(r"[{}\s]+", " ", f"{claim}: ").lstrip() if claim else ""


def _bearing_on_claim(study: Study) -> list[LivePage]:
    return [page for page in available_pages(study) if not study.is_about_pay or page.slug in ABOUT_PAY]


def optional_pages(study: Study) -> list[LivePage]:
    """The pages that a report can do without: all but those that its finding rests on."""
    needed = NEEDS[study.primary]
    pages = _bearing_on_claim(study)
    return [page for page in pages if page.slug not in ALWAYS_REPORTED and page.subject not in needed]


def _texts_in(value: Any) -> list[str]:
    """Every key and text among some settings. A column that is used is one of them."""
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        return [text for part in value for text in _texts_in(part)]
    return [value] if isinstance(value, str) else []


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
