"""The report that an expert signs: the drafts of each claim, put together with the expert's own parts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from string import ascii_uppercase

from analytics.case.report import Edit
from analytics.records.words import counted
from components.exports import appendices
from components.exports.document import (
    Chapter,
    Document,
    Exhibit,
    Paragraph,
    Part,
    Placeholder,
    Reference,
    Run,
    gaps,
)
from components.pages.report.content import exhibits
from components.pages.report.content.arranging import (
    labelled,
    numbered,
    privacy_notice,
    without_bare_headings,
)
from components.pages.report.content.closing import closing
from components.pages.report.content.drafted import Drafter
from components.pages.report.content.edits import Editor, Reviewed
from components.pages.report.content.material import Material
from components.pages.report.content.numbers import numbers_in
from components.pages.report.content.other_analyses import other_analyses
from components.pages.report.content.rested_on import method_notes, pages_used
from components.pages.report.content.written import Written
from components.ui import blocks as b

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
    "Losses": ("losses",),
}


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
        numbered_as = {one.address: number for number, one in enumerate(self._found, 1)}
        cited = exhibits.cited(report)
        by_address = {typed: numbered_as[meant] for typed, meant in cited.items() if meant in numbered_as}
        self._written = Written(report, numbers, by_address, self._pseudonyms)
        self._later = count(len(self._found) + 1)
        self._is_pending, self._methods_told = False, set[str]()
        self._editors = [self._drafted(claim) for claim in self._claims]

    def _drafted(self, claim: Material) -> Editor:
        drafter, is_first = Drafter(claim), claim is self._claims[0]
        body = (
            [*drafter.data(is_first)],
            drafter.findings(),
            drafter.explanations(),
            drafter.chance(),
            drafter.priors(),
            drafter.limits(),
            drafter.losses(among_others=any(one.losses for one in self._claims if one is not claim)),
        )
        chapters = dict(zip(BODY, body, strict=True))
        taken = [one.blocks[0] for one in self._found if one.claim == claim.claim]
        chapters[OTHERS] = [*other_analyses(claim, drafter, taken, self._later)]
        chapters[METHODS] = []
        for note in method_notes(claim, pages_used(claim)):
            if note.title not in self._methods_told:
                self._methods_told.add(note.title)
                texts = [*map(b.Text, (note.text, *note.error_rates))]
                chapters[METHODS] += [b.Heading(note.title), *drafter.paragraphs(texts)]
        self._is_pending |= drafter.is_pending
        names = [one.name for one in claim.study.plaintiffs]
        return Editor(claim.claim, chapters, self._edits_to(claim), names, self._written.text)

    def _edits_to(self, claim: Material) -> list[Edit]:
        """Those that name the claim come first, and so prevail over any made before it was ticked."""
        report = self._material.report
        own = (one for one in report.edits if report.claim_meant(one.claim) == claim.claim)
        return sorted(own, key=lambda one: not one.claim)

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
        chapters = labelled(body, (f"{one}." for one in NUMERALS))
        appendix = [
            Chapter(self._titled(claim, OTHERS), without_bare_headings(own[OTHERS]))
            for claim, own in zip(self._claims, edited, strict=True)
        ]
        notes = [note for claim in self._claims for note in method_notes(claim, pages_used(claim))]
        methods = without_bare_headings([part for own in edited for part in own[METHODS]])
        methods += numbered(material, appendices.sources(notes), self._later)
        with_pages = [(claim, pages_used(claim)) for claim in self._claims]
        appendix += closing(with_pages, self._titled, methods, [*chapters, *appendix], self._later)
        chapters += labelled(appendix, (f"Appendix {letter}." for letter in ascii_uppercase))

        title = f"Expert report of {written.author}" if written.author else "Expert report"
        legend = written.text(material.report.legend)
        document = Document(title, [], chapters, written.caption(), legend, written.author)
        document = replace(document, cover=[*_draft_notice(document), *privacy_notice(material)])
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
                without_bare_headings([part for title in own for part in (b.Heading(title), *own[title])]),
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
            whose = self._written.text(exhibits.whose(self._material, one))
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


def _draft_notice(document: Document) -> list[Run]:
    left = len(gaps(document))
    return (
        [Placeholder(f"Draft: {counted(left, 'highlighted place')} to complete before signing")]
        if left
        else []
    )


def _pointing_to(numbers: Sequence[int], titles: Sequence[str]) -> list[Run]:
    runs: list[Run] = []
    for place, number in enumerate(numbers):
        joint = "See " if not place else " and " if number == numbers[-1] else ", "
        runs += [joint, Reference(number), f" (“{titles[number - 1]}”)"]
    return [*runs, "."]
