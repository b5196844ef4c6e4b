"""A whole report: the expert's, or every page in full."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from string import ascii_uppercase

from analytics import VERSION
from analytics.case.analysis import SECTIONS
from analytics.case.methods import BY_SECTION
from analytics.case.report import Edit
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
from components.pages.findings.pattern import source_page
from components.pages.report.content import exhibits
from components.pages.report.content.drafted import Drafter
from components.pages.report.content.edits import Editor, Reviewed
from components.pages.report.content.material import Material
from components.pages.report.content.numbers import numbers_in
from components.pages.report.content.written import Written
from components.pages.selection import market, stages
from components.ui import blocks as b
from components.ui.glossary import GLOSSARY, terms_in
from components.ui.page import LivePage, MethodNote

NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
DATA, OTHERS, METHODS = "Facts and data considered", "Other analyses", "Methods"
# Each drafted chapter of the body, with the pages whose exhibits it points to.
BODY = {
    DATA: ("data",),
    "Findings": ("findings", "surface", "selection", "pay"),
    "The employer's explanations": ("explanations",),
    "Chance, and the rate of error": ("chance",),
    "How far the prior matters": ("sensitivity",),
    "Limits": (),
}
# The pages whose sentences the body gives. The appendix takes the other pages'.
TOLD_IN_THE_BODY = ("findings", "data", "explanations", "chance", "sensitivity")
# Tables that the appendix takes besides each page's first figure and first table.
ALSO_IN_THE_APPENDIX = (*exhibits.LONG_TABLES, "reasons", "exits", "mcmc-errors", "convergence")
# The tables of these pages give rival estimates and intervals, which are for the report of every page.
WITHOUT_FIRST_TABLE = ("findings", "surface", "selection")


@dataclass(frozen=True)
class Review:
    """A report's drafted paragraphs, for the expert to go through."""

    paragraphs: Sequence[Reviewed]
    stray: Sequence[Edit]  # changes to drafts that have since changed their words, or gone
    idle: Sequence[Edit]  # changes that bear on nothing now, such as those to another claim
    is_pending: bool


def experts_report(material: Material) -> Document:
    """The report that an expert signs, with the parts of Rule 26(a)(2)(B) and a technical appendix."""
    return _Report(material).document()


def review_of(material: Material) -> Review:
    """That report's drafted paragraphs, with the expert's changes to them."""
    return _Report(material).review()


class _Report:
    """Drafts each claim's chapters, and puts them together with the expert's own."""

    def __init__(self, material: Material) -> None:
        report = material.report
        for claim in material.each_claim:
            if claim.study.has_flow:
                claim.study.flow  # noqa: B018  Refuses a reading that nobody has confirmed.
        numbers = numbers_in(material).values if report.citations("number") else {}
        self._pseudonyms = material.pseudonyms() if report.pseudonyms else None
        self._material = material = material.under(self._pseudonyms) if self._pseudonyms else material
        self._claims = material.each_claim
        self._chosen = {address: exhibits.find(material, address) for address in exhibits.chosen(material)}
        self._found = [one for one in self._chosen.values() if one]
        numbered = {one.address: number for number, one in enumerate(self._found, 1)}
        self._written = Written(report, numbers, numbered, self._pseudonyms)
        self._later = count(len(self._found) + 1)
        self._is_pending, self._methods_told = False, set[str]()
        self._editors = [self._drafted(claim) for claim in self._claims]

    def _drafted(self, claim: Material) -> Editor:
        drafter, is_first = Drafter(claim), claim is self._claims[0]
        body = (
            [*drafter.data(is_first)],
            *(
                drafter.findings(),
                drafter.explanations(),
                drafter.chance(),
                drafter.priors(),
                drafter.limits(),
            ),
        )
        chapters = dict(zip(BODY, body, strict=True))
        taken = [one.blocks[0] for one in self._found if one.claim == claim.claim]
        chapters[OTHERS] = [*_other_analyses(claim, drafter, taken, self._later)]
        chapters[METHODS] = []
        for note in _notes(claim, _rested_on(claim)):
            if note.title not in self._methods_told:
                self._methods_told.add(note.title)
                texts = [*map(b.Text, (note.text, *note.error_rates))]
                chapters[METHODS] += [b.Heading(note.title), *drafter.paragraphs(texts)]
        self._is_pending |= drafter.is_pending
        names = [one.name for one in claim.study.plaintiffs]
        return Editor(claim.claim, chapters, self._edits_to(claim), names, self._written.text)

    def _edits_to(self, claim: Material) -> list[Edit]:
        """Changes made before the report named any claim are the first claim's."""
        whose = (claim.claim, "") if claim is self._claims[0] else (claim.claim,)
        return [
            one for name in dict.fromkeys(whose) for one in self._material.report.edits if one.claim == name
        ]

    def review(self) -> Review:
        paragraphs = [one for editor in self._editors for one in editor.reviewed]
        stray = [one for editor in self._editors for one in editor.to_review]
        in_use = {*stray, *(one.edit for one in paragraphs)}
        idle = [one for one in self._material.report.edits if one not in in_use]
        return Review(paragraphs, stray, idle, self._is_pending)

    def document(self) -> Document:
        material, written = self._material, self._written
        edited = [editor.edited(written.runs) for editor in self._editors]
        lacking = [f"Not available: claim “{written.text(name)}”" for name in material.lacking_claims]
        body = [
            Chapter("Assignment", written.assignment()),
            Chapter("Opinions", [*written.opinions(), *(Paragraph([Placeholder(one)]) for one in lacking)]),
            *self._body(edited),
            Chapter("Exhibits", self._exhibits()),
            Chapter("The expert", [*written.personal()]),
        ]
        chapters = _labelled(body, (f"{one}." for one in NUMERALS))
        appendix = [
            Chapter(self._titled(claim, OTHERS), _without_bare_headings(own[OTHERS]))
            for claim, own in zip(self._claims, edited, strict=True)
        ]
        notes = [note for claim in self._claims for note in _notes(claim, _rested_on(claim))]
        methods = _without_bare_headings([part for own in edited for part in own[METHODS]])
        methods += printable(appendices.sources(notes), False)
        with_pages = [(claim, _rested_on(claim)) for claim in self._claims]
        appendix += _closing(with_pages, self._titled, methods, [*chapters, *appendix], self._later)
        chapters += _labelled(appendix, (f"Appendix {letter}." for letter in ascii_uppercase))

        title = f"Expert report of {written.author}" if written.author else "Expert report"
        legend = written.text(material.report.legend)
        document = Document(title, [], chapters, written.caption(), legend, written.author)
        document = replace(document, cover=[*_draft_notice(document), *_privacy_notice(material)])
        return self._pseudonyms.drafted(document) if self._pseudonyms else document

    def _body(self, edited: Sequence[dict[str, list[Part]]]) -> list[Chapter]:
        """A chapter for each part of a lone claim, or else one for each claim."""
        considered = self._written.considered()
        each = [
            {title: [*own[title], *self._see(claim, slugs)] for title, slugs in BODY.items()}
            for claim, own in zip(self._claims, edited, strict=True)
        ]
        if len(each) == 1:
            each[0][DATA] += considered
            return [Chapter(*one) for one in each[0].items()]
        chapters = [
            Chapter(
                f"Claim {number}: {self._written.text(claim.claim)}",
                _without_bare_headings([part for title in own for part in (b.Heading(title), *own[title])]),
            )
            for number, (claim, own) in enumerate(zip(self._claims, each, strict=True), 1)
        ]
        return [*chapters, Chapter("Other material", considered)]

    def _see(self, claim: Material, slugs: Sequence[str]) -> list[Part]:
        own = [
            number
            for number, one in enumerate(self._found, 1)
            if one.claim == claim.claim and exhibits.parts_of(self._material, one.address)[1] in slugs
        ]
        return [Paragraph(_pointing_to(own, [one.title for one in self._found]))] if own else []

    def _exhibits(self) -> list[Part]:
        shown: list[Part] = []
        for number, one in enumerate(self._found, 1):
            whose = f" ({self._written.text(one.claim)})" if one.claim and len(self._claims) > 1 else ""
            blocks = [
                replace(block, title=block.title + whose)
                if isinstance(block, b.Figure | b.TableBlock)
                else block
                for block in one.blocks
            ]
            shown.append(Exhibit(number, one.title + whose, blocks, one.stamp))
        gone = [self._written.text(address) for address, found in self._chosen.items() if not found]
        return [*shown, *(Paragraph([Placeholder(f"Not available: exhibit “{one}”")]) for one in gone)]

    def _titled(self, claim: Material, title: str) -> str:
        return f"{title} ({self._written.text(claim.claim)})" if len(self._claims) > 1 else title


def every_page(material: Material, slugs: Sequence[str]) -> Document:
    """The pages with these slugs in full, as the dashboard shows them."""
    pseudonyms = material.pseudonyms() if material.report.pseudonyms else None
    material = material.under(pseudonyms) if pseudonyms else material
    material, numbers = replace(material, claims=(), is_in_full=True), count(1)
    study = material.study
    pages = [page for slug, page in material.pages.items() if slug in slugs]
    chapters = [
        Chapter(
            page.title_in(study), _numbered(material, material.narrowed(page.blocks(study)), numbers, page)
        )
        for page in pages
    ]
    methods = _numbered(material, appendices.methods(_notes(material, pages)), numbers)
    chapters += _closing([(material, pages)], lambda _, title: title, methods, chapters, numbers)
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
    claim: Material, drafter: Drafter, in_the_body: Sequence[Printed], numbers: Iterator[int]
) -> Iterator[Part]:
    """Each page's answer and main exhibits, less all that the body holds."""
    taken = {one.title for one in in_the_body if isinstance(one, b.Figure | b.TableBlock)}
    for slug, page in claim.reported.items():
        drafter.is_pending |= exhibits.is_at_work(claim.blocks(slug))
        is_told = slug in TOLD_IN_THE_BODY or slug == claim.study.primary == "pay"
        sentences = drafter.paragraphs([] if is_told else drafter.opening(slug, claim.study))
        every = [one.blocks[0] for one in exhibits.on_page(claim, slug)]
        shown = [one for one in _main(every, slug not in WITHOUT_FIRST_TABLE) if one.title not in taken]
        yield from (b.Heading(page.title_in(claim.study)), *sentences)
        yield from _numbered(claim, shown, numbers, page)


def _without_bare_headings(parts: Sequence[Part]) -> list[Part]:
    return [
        part
        for part, following in zip(parts, [*parts[1:], b.Heading("")], strict=False)
        if not (isinstance(part, b.Heading) and isinstance(following, b.Heading))
    ]


def _main(blocks: Sequence[Printed], with_first_table: bool) -> list[b.Figure | b.TableBlock]:
    every = [one for one in blocks if isinstance(one, b.Figure | b.TableBlock)]
    firsts = [
        next((one.key for one in every if isinstance(one, kind) and not one.personal), None)
        for kind in ((b.Figure, b.TableBlock) if with_first_table else (b.Figure,))
    ]
    return [
        one for one in every if one.key in firsts or one.personal or one.key.startswith(ALSO_IN_THE_APPENDIX)
    ]


def _rested_on(claim: Material) -> list[LivePage]:
    """The reported pages, and the one whose method gives the whole group's result even if it is left out."""
    source = source_page(claim.study) if claim.study.primary != "pay" else ""
    return [page for slug, page in claim.pages.items() if slug in claim.reported or slug == source]


def _sections(material: Material, pages: Sequence[LivePage]) -> list[str]:
    """The sections whose settings the pages rest on."""
    study = material.study
    # Findings names every section. In the expert's report it holds only what the other pages do.
    own = [name for page in pages if page.subject or material.is_in_full for name in page.sections]
    return [
        name
        for name in SECTIONS
        if not (name in BY_SECTION and refused_outcome(BY_SECTION[name], study.claim))
        if study.is_set_up(name) and (name in own or name not in BY_SECTION)
    ]


def _notes(material: Material, pages: Sequence[LivePage]) -> list[MethodNote]:
    """How each method works that the pages rest on."""
    study = material.study
    sections = _sections(material, pages)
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


def _closing(
    claims: Sequence[tuple[Material, Sequence[LivePage]]],
    titled: Callable[[Material, str], str],
    methods: Sequence[Part],
    before: Sequence[Chapter],
    numbers: Iterator[int],
) -> list[Chapter]:
    """The chapters that end every report. Each claim comes with the pages that are reported."""
    first = claims[0][0]
    used = terms_in(text for chapter in before for part in chapter.parts for text in texts_of(part))

    def chapter(claim: Material, title: str, blocks: Sequence[b.Block]) -> Chapter:
        return Chapter(title, _numbered(claim, blocks, numbers))

    def settings(claim: Material, pages: Sequence[LivePage]) -> list[b.Block]:
        sections = _sections(claim, pages)
        return [*appendices.settings(claim.study, sections), *appendices.columns(claim.study, sections)]

    def ledger(claim: Material) -> list[b.Block]:
        blocks = b.attempt(partial(appendices.ledger, claim.study))
        return blocks if claim.is_in_full or len(blocks) > 1 else []  # the body has given the totals

    called = "the first claim" if len(claims) > 1 else "this report"
    return [
        *(chapter(one, titled(one, "Rows set aside"), ledger(one)) for one, _ in claims),
        chapter(first, "Saved alternatives", appendices.alternatives(first.study, first.scenarios, called)),
        Chapter("Methods and references", methods),
        Chapter("Glossary", [Item([GLOSSARY[term]], f"{capitalised(term)}.") for term in used]),
        *(
            chapter(one, titled(one, "Settings, seeds and versions"), settings(one, pages))
            for one, pages in claims
        ),
    ]
