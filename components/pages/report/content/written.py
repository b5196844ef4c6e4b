"""The parts that only the expert can write, with their citations filled in and a gap for each one missing."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from analytics.case.report import CITATION, ReportSettings, lines, opinion_and_basis, paragraphs, title_of
from components.exports.document import Caption, Item, Paragraph, Part, Placeholder, Reference, Run, Signature
from components.exports.pseudonyms import Pseudonyms
from components.ui.blocks import Heading

CAPTION = ("court", "parties", "case_number", "author")
# With the words that lead into those that are lists.
PERSONAL = {
    "qualifications": "",
    "publications": "Publications authored in the previous 10 years:",
    "testimony": "Other cases with expert testimony, at trial or by deposition, in the previous 4 years:",
    "compensation": "",
}


def missing(report: ReportSettings) -> list[str]:
    """The name of each part that the report needs and does not have."""
    names = [title_of(part) for part in CAPTION if not getattr(report, part).strip()]
    if not report.opinions:
        names.append("Opinions")
    for number, (opinion, basis) in enumerate(map(opinion_and_basis, report.opinions), 1):
        if not opinion:
            names.append(f"Opinion {number}")
        if not basis:
            names.append(f"Basis for opinion {number}")
    return names + [title_of(part) for part in PERSONAL if not getattr(report, part).strip()]


def to_write(what: str) -> Placeholder:
    """The gap that stands for a missing part."""
    return Placeholder(f"Missing: {what}")


@dataclass(frozen=True)
class Written:
    """The expert's own parts of a report, ready to print."""

    report: ReportSettings
    numbers: Mapping[str, str]  # as they are now, by key
    exhibits: Mapping[str, int]  # their numbers, by address
    pseudonyms: Pseudonyms | None

    @property
    def author(self) -> str:
        """The expert's name, if it has been given."""
        return self.text(self.report.author).strip()

    def text(self, typed: str, unattributed: bool = False) -> str:
        """Some of the expert's words, without the plaintiffs' names if there are pseudonyms."""
        return self.pseudonyms.typed(typed, unattributed) if self.pseudonyms else typed

    def caption(self) -> Caption:
        """The court, the parties and the case's number."""

        def given(part: str) -> list[Run]:
            found: list[Run] = [*map(self.text, lines(getattr(self.report, part)))]
            return found or [to_write(title_of(part).lower())]

        court, parties, number = map(given, CAPTION[:3])
        return Caption(court, parties, number[0])

    def assignment(self) -> list[Part]:
        """What the expert was asked to do; nothing if that is not given."""
        return [Paragraph(self.runs(text)) for text in paragraphs(self.report.assignment)]

    def opinions(self) -> Iterator[Part]:
        """Each opinion, followed by its basis and reasons."""
        if not self.report.opinions:
            yield Paragraph([to_write("all of the expert's opinions, with the basis and reasons for them")])
        for number, (opinion, basis) in enumerate(map(opinion_and_basis, self.report.opinions), 1):
            stated = self.runs(" ".join(opinion.split())) or [to_write("the opinion")]
            yield Paragraph(stated, f"Opinion {number}.")
            reasons = [*map(self.runs, paragraphs(basis))] or [[to_write("basis and reasons")]]
            yield Paragraph(reasons[0], "Basis and reasons.")
            yield from map(Paragraph, reasons[1:])

    def considered(self) -> list[Part]:
        """The list of other material; nothing if there is none."""
        items = [Item(self.runs(line)) for line in lines(self.report.considered)]
        return [Paragraph(["Other material considered:"]), *items] if items else []

    def personal(self) -> Iterator[Part]:
        """The qualifications, publications, earlier testimony and compensation, and the signature block."""
        for part, leading in PERSONAL.items():
            text = self.text(getattr(self.report, part), unattributed=True)
            yield Heading(title_of(part))
            if not text.strip():
                yield Paragraph([f"{leading} " if leading else "", to_write(title_of(part).lower())])
            elif leading:
                yield Paragraph([leading])
                yield from (Item([line]) for line in lines(text))
            else:
                yield from (Paragraph([one]) for one in paragraphs(text))
        yield Signature(self.author or to_write("expert's name"))

    def runs(self, text: str) -> list[Run]:
        """Some of the expert's words, with their citations filled in."""
        runs: list[Run] = []
        end = 0
        for match in CITATION.finditer(text):
            runs += [self.text(text[end : match.start()]), *self._cited(match["kind"], match["key"])]
            end = match.end()
        return [run for run in (*runs, self.text(text[end:])) if run]

    def _cited(self, kind: str, key: str) -> list[Run]:
        if kind == "exhibit" and key in self.exhibits:
            return [Reference(self.exhibits[key])]
        if kind == "exhibit" or key not in self.numbers:
            return [Placeholder(f"Not available: {kind} “{self.text(key)}”")]
        now = self.numbers[key]
        was = self.report.cited.get(key, now)
        return [now] if was == now else [now, " ", Placeholder(f"To review: was {self.text(was)}")]
