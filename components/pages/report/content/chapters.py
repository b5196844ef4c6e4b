"""A whole report: the expert's, or every page in full."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from string import ascii_uppercase

from analytics import VERSION
from analytics.case.analysis import SECTIONS
from analytics.case.methods import BY_SECTION
from analytics.case.scope import refused_outcome
from analytics.case.study import Study
from analytics.errors import InputError
from analytics.records.words import capitalised, counted
from cache.engine import NotReady
from components.exports import appendices
from components.exports.document import (
    Chapter,
    Document,
    Exhibit,
    Item,
    Paragraph,
    Part,
    Placeholder,
    Printed,
    Reference,
    Run,
    Signature,
    printable,
    texts_of,
)
from components.exports.stamp import settings_digest
from components.pages.report.content import exhibits
from components.pages.report.content.drafted import Drafter
from components.pages.report.content.material import Material
from components.pages.report.content.numbers import numbers_of
from components.pages.report.content.written import Written
from components.pages.selection import market, stages
from components.ui import blocks as b
from components.ui.glossary import GLOSSARY, terms_in
from components.ui.page import LivePage, MethodNote

NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
# The page of each drafted chapter. The appendix takes the other pages' sentences.
TOLD_IN_THE_BODY = ("findings", "explanations", "chance", "sensitivity")
# Tables that the appendix takes besides each page's first figure and first table.
ALSO_IN_THE_APPENDIX = (*exhibits.LONG_TABLES, "reasons", "exits", "mcmc-errors", "convergence")
# Selection's pooled table would stand for a test that keeps the strata apart, and the strata run to pages.
NEVER_MAIN = ("pooled", "strata")


def experts_report(material: Material) -> Document:
    """The report that an expert signs, with the parts of Rule 26(a)(2)(B) and a technical appendix."""
    report = material.report
    if material.study.has_flow:
        material.study.flow  # noqa: B018  Refuses a reading that nobody has confirmed.
    numbers = numbers_of(material.study).values if report.citations("number") else {}
    pseudonyms = material.pseudonyms() if report.pseudonyms else None
    material = material.under(pseudonyms) if pseudonyms else material
    chosen = {address: exhibits.find(material, address) for address in exhibits.chosen(material)}
    found = [one for one in chosen.values() if one]
    numbered = {one.address: number for number, one in enumerate(found, 1)}
    written, drafter = Written(report, numbers, numbered, pseudonyms), Drafter(material)

    def see(*slugs: str) -> list[Part]:
        own = [number for address, number in numbered.items() if address.partition("/")[0] in slugs]
        return [Paragraph(_pointing_to(own, [one.title for one in found]))] if own else []

    shown: list[Part] = [Exhibit(numbered[one.address], one.title, one.blocks, one.stamp) for one in found]
    shown += [
        Paragraph([Placeholder(f"Not available: exhibit “{name}”")]) for name in chosen if not chosen[name]
    ]
    body = {
        "Assignment": written.assignment(),
        "Opinions": [*written.opinions()],
        "Facts and data considered": [*drafter.data(), *see("data"), *written.considered()],
        "Findings": [*drafter.findings(), *see("findings", "surface")],
        "The employer's explanations": [*drafter.explanations(), *see("explanations")],
        "Chance, and the rate of error": [*drafter.chance(), *see("chance")],
        "How far the prior matters": [*drafter.priors(), *see("sensitivity")],
        "Exhibits": shown,
        "The expert": [*written.personal()],
    }
    chapters = _labelled([Chapter(*one) for one in body.items()], (f"{one}." for one in NUMERALS))
    later = count(len(found) + 1)
    others = Chapter("Other analyses", [*_other_analyses(material, drafter, numbered, later)])
    closing = _closing(material, list(material.pages.values()), [*chapters, others], later)
    appendix = [others, *(Chapter(one.title, _unrepeated(one.parts, drafter)) for one in closing)]
    chapters += _labelled(appendix, (f"Appendix {letter}." for letter in ascii_uppercase))

    title = f"Expert report of {written.author}" if written.author else "Expert report"
    document = Document(title, [], chapters, written.caption(), written.text(report.legend), written.author)
    cover = [*_draft_notice(document), *_privacy_notice(material)]
    document = replace(document, cover=cover)
    return pseudonyms.drafted(document) if pseudonyms else document


def every_page(material: Material, slugs: Sequence[str]) -> Document:
    """The pages with these slugs in full, as the dashboard shows them."""
    pseudonyms = material.pseudonyms() if material.report.pseudonyms else None
    material = material.under(pseudonyms) if pseudonyms else material
    study, numbers = material.study, count(1)
    pages = [page for slug, page in material.pages.items() if slug in slugs]
    chapters = [
        Chapter(page.title_in(study), _numbered(material, page.blocks(study), numbers, page))
        for page in pages
    ]
    chapters += _closing(material, pages, chapters, numbers)
    cover = [f"Comparison: {study.claim.statement}."]
    cover += [f"Data: {name}, SHA-256 {file.digest}" for name, file in study.files.items()]
    cover += [f"Settings: {settings_digest(study)}, listed in the last chapter"]
    cover += [f"Made with Prima Facie {VERSION}", *_privacy_notice(material)]
    legend = pseudonyms.typed(material.report.legend) if pseudonyms else material.report.legend
    document = Document(material.case, cover, _labelled(chapters, (f"{n}." for n in count(1))), legend=legend)
    return pseudonyms.drafted(document) if pseudonyms else document


def gaps(document: Document) -> list[str]:
    """What each gap in a report says."""
    caption = document.caption
    runs: list[Run] = [*caption.court, *caption.parties, caption.number] if caption else []
    for part in (part for chapter in document.chapters for part in chapter.parts):
        if isinstance(part, Paragraph | Item):
            runs += part.runs
        elif isinstance(part, Signature):
            runs.append(part.name)
    return [run.text for run in runs if isinstance(run, Placeholder)]


def _draft_notice(document: Document) -> list[Run]:
    left = len(gaps(document))
    return (
        [Placeholder(f"Draft: {counted(left, 'highlighted place')} to complete before signing")]
        if left
        else []
    )


def _privacy_notice(material: Material) -> list[str]:
    return ["The plaintiffs are shown by pseudonym."] if material.report.pseudonyms else []


def _labelled(chapters: Iterable[Chapter], labels: Iterator[str]) -> list[Chapter]:
    return [Chapter(f"{next(labels)} {one.title}", one.parts) for one in chapters if one.parts]


def _pointing_to(numbers: Sequence[int], titles: Sequence[str]) -> list[Run]:
    runs: list[Run] = []
    for place, number in enumerate(numbers):
        joint = "See " if not place else " and " if number == numbers[-1] else ", "
        runs += [joint, Reference(number), f" (“{titles[number - 1]}”)"]
    return [*runs, "."]


def _numbered(
    material: Material, blocks: Sequence[b.Block], numbers: Iterator[int], page: LivePage | None = None
) -> list[Part]:
    return [
        Exhibit(next(numbers), block.title, [block], material.stamp(page))
        if isinstance(block, b.Figure | b.TableBlock)
        else block
        for block in printable(blocks, material.list_employees)
    ]


def _other_analyses(
    material: Material, drafter: Drafter, in_the_body: Iterable[str], numbers: Iterator[int]
) -> Iterator[Part]:
    """Each page's answer and main exhibits, less all that the body holds."""
    for slug, page in material.pages.items():
        is_told = slug in (*TOLD_IN_THE_BODY, "data")
        opening = [] if is_told else b.attempt(partial(page.opening, material.study))
        sentences = [one for one in printable(opening, False) if not isinstance(one, b.Figure | b.TableBlock)]
        every = [one.blocks[0] for one in exhibits.on_page(material, slug)]
        taken = {address.removeprefix(f"{slug}/") for address in in_the_body}
        blocks = [*drafter.unsaid(sentences), *(one for one in _main(every) if one.key not in taken)]
        if blocks:
            yield b.Heading(page.title_in(material.study))
            yield from _numbered(material, blocks, numbers, page)


def _unrepeated(parts: Sequence[Part], drafter: Drafter) -> list[Part]:
    """The parts without any paragraph that the body has given, or the heading over it."""
    kept: list[Part] = []
    for part in parts:
        if not isinstance(part, b.Text) or list(drafter.unsaid([part])):
            kept.append(part)
        elif kept and isinstance(kept[-1], b.Heading):
            kept.pop()
    return kept


def _main(blocks: Sequence[Printed]) -> list[b.Figure | b.TableBlock]:
    every = [one for one in blocks if isinstance(one, b.Figure | b.TableBlock) and one.key not in NEVER_MAIN]
    firsts = [
        next((one.key for one in every if isinstance(one, kind) and not one.personal), None)
        for kind in (b.Figure, b.TableBlock)
    ]
    return [
        one for one in every if one.key in firsts or one.personal or one.key.startswith(ALSO_IN_THE_APPENDIX)
    ]


def _notes_on_hiring(study: Study, others: list[MethodNote]) -> list[MethodNote]:
    with suppress(InputError, NotReady):  # the findings say why
        if log := study.log:
            return [
                *([] if log.has_only_hires else [stages.METHOD, *others]),
                *([market.METHOD] if log.market else []),
            ]
    return others


def _closing(
    material: Material, pages: Sequence[LivePage], before: Sequence[Chapter], numbers: Iterator[int]
) -> list[Chapter]:
    """The chapters that end every report, for the methods that `pages` rest on."""
    study = material.study
    sections = [
        name
        for name in SECTIONS
        if not (name in BY_SECTION and refused_outcome(BY_SECTION[name], study.claim))
        if study.is_set_up(name)
        and (name in ("columns", "comparison") or any(name in page.sections for page in pages))
    ]
    noted = (page.note for page in material.pages.values() if page.subject in sections)
    notes = [note.about(study.claim.words) for note in noted if note]
    if study.is_about_hiring and study.has_flow:
        notes = _notes_on_hiring(study, notes)
    used = terms_in(text for chapter in before for part in chapter.parts for text in texts_of(part))
    glossary = [Item([GLOSSARY[term]], f"{capitalised(term)}.") for term in used]

    def chapter(title: str, blocks: Sequence[b.Block]) -> Chapter:
        return Chapter(title, _numbered(material, blocks, numbers))

    ledger = b.attempt(lambda: appendices.ledger(study))
    return [
        chapter("Rows set aside", ledger),
        chapter("Saved alternatives", appendices.alternatives(study, material.scenarios)),
        chapter("Methods and references", appendices.methods(notes)),
        Chapter("Glossary", glossary),
        chapter(
            "Settings, seeds and versions",
            [*appendices.settings(study, sections), *appendices.columns(study, sections)],
        ),
    ]
