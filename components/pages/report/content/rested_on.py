"""The pages, settings and methods that a report rests on."""

from collections.abc import Sequence
from contextlib import suppress

from analytics.case.analysis import SECTIONS
from analytics.case.methods import BY_SECTION
from analytics.case.scope import refused_outcome
from analytics.case.study import Study
from analytics.errors import InputError
from cache.engine import NotReady
from components.pages.findings.pattern import source_page
from components.pages.report.content.material import Material
from components.pages.selection import market, stages
from components.ui.page import LivePage, MethodNote


def pages_used(claim: Material) -> list[LivePage]:
    """The reported pages, and the one whose method gives the whole group's result even if it is left out."""
    source = source_page(claim.study) if not claim.study.is_about_pay else ""
    return [page for slug, page in claim.pages.items() if slug in claim.reported or slug == source]


def sections_used(material: Material, pages: Sequence[LivePage]) -> list[str]:
    """The sections whose settings the pages rest on."""
    study = material.study
    # Findings names every section. In the expert's report it holds only what the other pages do.
    own = [name for page in pages if page.subject or material.is_in_full for name in page.sections]
    return [
        name
        for name in SECTIONS
        if not (name in BY_SECTION and refused_outcome(BY_SECTION[name], study.claim))
        if study.is_set_up(name) and (name in own or name not in BY_SECTION)
        if name != "surface" or study.scope(name).applies
        if name != "promotions" or not study.is_about_pay
    ]


def method_notes(material: Material, pages: Sequence[LivePage]) -> list[MethodNote]:
    """How each method works that the pages rest on."""
    study = material.study
    sections = sections_used(material, pages)
    among = material.pages.values() if material.is_in_full else pages
    noted = (page.note for page in among if page.subject in sections)
    notes = [note.about(study.claim.words) for note in noted if note]
    return _notes_on_hiring(study, notes) if study.is_about_hiring and study.has_flow else notes


def _notes_on_hiring(study: Study, others: list[MethodNote]) -> list[MethodNote]:
    with suppress(InputError, NotReady):  # the findings say why
        if log := study.log:
            return [
                *([] if log.has_only_hires else [stages.METHOD, *others]),
                *([market.METHOD] if log.market else []),
            ]
    return others
