"""A report as an editable Word document, with real styles, numbering, contents and cross-references."""

import io
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from itertools import count
from typing import assert_never

from docx.image.exceptions import InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError
from docx.shared import Pt

from analytics.errors import InputError
from components.exports import document as d
from components.exports.word import markup, tables
from components.exports.word.markup import field, paragraph, run
from components.exports.word.styles import RULE, TEXT_WIDTH, blank_document
from components.ui import blocks as b

TALLEST_FIGURE = 270  # points: one that moves to the next page leaves under half a page empty
PARAGRAPH_STYLES = {b.Heading: "Heading 2", b.Note: "Note", b.Caution: "Caution", b.Problem: "Caution"}


def as_word(document: d.Document, images: Mapping[str, bytes]) -> bytes:
    """The report as a Word file. `images` holds a PNG under each figure's id, which the browser drew."""
    writer = _Writer(images)
    writer.margins_and_properties(document)
    writer.cover(document)
    is_signed = False  # so that the appendices start on a page of their own
    for number, chapter in enumerate(document.chapters, 1):
        title = writer.bookmarked(run(chapter.title), _chapter_mark(number))
        writer.add(paragraph(title, "Heading 1", on_new_page=is_signed))
        is_signed = any(isinstance(part, d.Signature) for part in chapter.parts)
        for part, following in zip(chapter.parts, [*chapter.parts[1:], None], strict=True):
            # A signature must not stand alone on its page, nor a list or table without its opening.
            leads_on = isinstance(part, d.Paragraph) and isinstance(following, d.Item | b.TableBlock)
            writer.part(part, leads_on or isinstance(following, d.Signature))
    content = io.BytesIO()
    writer.word.save(content)
    return content.getvalue()


def _chapter_mark(number: int) -> str:
    return f"_Toc{number:09}"


def _exhibit_mark(number: int) -> str:
    return f"_Ref{number:09}"


def _runs(runs: Sequence[d.Run]) -> str:
    return "".join(
        field(rf"REF {_exhibit_mark(one.number)} \h \* MERGEFORMAT", d.plain(one))
        if isinstance(one, d.Reference)
        else run(d.plain(one), markup.HIGHLIGHTED * isinstance(one, d.Placeholder))
        for one in runs
    )


def _lines(lines: Sequence[d.Run]) -> str:
    return run("\n").join(_runs([line]) for line in lines)


class _Writer:
    """Adds a report's parts to a Word document, in order."""

    def __init__(self, images: Mapping[str, bytes]) -> None:
        self.word, self._images, self._bookmarks = blank_document(), images, count(1)
        self._end = self.word.element.body.sectPr

    def add(self, content: str) -> None:
        for element in markup.elements(content):
            self._end.addprevious(element)

    def bookmarked(self, content: str, name: str) -> str:
        return markup.bookmarked(content, name, next(self._bookmarks))

    def margins_and_properties(self, document: d.Document) -> None:
        about, section = self.word.core_properties, self.word.sections[0]
        about.title, about.author = (markup.cleaned(text)[:250] for text in (document.title, document.author))
        about.comments, about.created, about.modified = "", datetime.now(UTC), datetime.now(UTC)
        pages = run("Page ") + field("PAGE", "1") + run(" of ") + field("NUMPAGES", "1")
        section.footer.paragraphs[0]._p.extend(markup.elements(pages))
        if document.legend:
            section.header.paragraphs[0]._p.extend(markup.elements(run(document.legend)))

    def cover(self, document: d.Document) -> None:
        if caption := document.caption:
            self.add(paragraph(_lines(caption.court), "Court"))
            sides = [paragraph(_lines(side), "Normal") for side in (caption.parties, [caption.number])]
            rules = "".join(f"<w:{side} {RULE.format('1C2530')}/>" for side in ("top", "bottom", "insideV"))
            widths = (0.6 * TEXT_WIDTH, 0.4 * TEXT_WIDTH)
            borders = f"<w:tblBorders>{rules}</w:tblBorders>"
            self.add(tables.grid([tables.row(sides, widths)], widths, borders=borders))
        self.add(paragraph(run(document.title), "Title"))
        for line in document.cover:
            self.add(paragraph(_runs([line]), "Note"))
        self.add(paragraph(run("Contents"), "TOC Heading"))
        for number, chapter in enumerate(document.chapters, 1):
            mark = _chapter_mark(number)
            entry = run(chapter.title) + "<w:r><w:tab/></w:r>" + field(rf"PAGEREF {mark} \h", "")
            # Inside a table of contents LibreOffice would leave the pages blank.
            start = markup.field_start(r'TOC \o "1-1" \h \z', markup.FOR_WORD_ALONE) if number == 1 else ""
            end = markup.field_end(markup.FOR_WORD_ALONE) if number == len(document.chapters) else ""
            self.add(paragraph(f'{start}<w:hyperlink w:anchor="{mark}">{entry}</w:hyperlink>{end}', "TOC 1"))

    def part(self, part: d.Part, keep_with_next: bool) -> None:
        match part:
            case d.Paragraph() | d.Item():
                opening = run(f"{part.opening} ", markup.BOLD) if part.opening else ""
                style = "List Bullet" if isinstance(part, d.Item) else "Numbered Paragraph"
                self.add(paragraph(opening + _runs(part.runs), style, keep_with_next))
            case d.Exhibit():
                self._exhibit(part)
            case d.Signature():
                blanks = f"Signature: {'_' * 40}    Date: {'_' * 20}"
                self.add(paragraph(run(blanks), "Signature", keep_with_next=True))
                self.add(paragraph(_runs([part.name]), "Normal"))
            case _:
                self._block(part)

    def _exhibit(self, exhibit: d.Exhibit) -> None:
        label = run("Exhibit ") + field(r"SEQ Exhibit \* ARABIC", str(exhibit.number))
        caption = self.bookmarked(label, _exhibit_mark(exhibit.number)) + run(f". {exhibit.title}")
        self.add(paragraph(caption, "Caption"))
        for block in exhibit.blocks:
            if isinstance(block, b.Figure | b.TableBlock) and block.title != exhibit.title:
                self.add(paragraph(run(block.title), "Heading 3"))
            self._block(block)
        self.add(paragraph(run(exhibit.stamp), "Stamp"))

    def _block(self, block: d.Printed) -> None:
        match block:
            case b.Lead() | b.Text() | b.Heading() | b.Note() | b.Caution() | b.Problem():
                self.add(paragraph(run(b.text_of(block.text)), PARAGRAPH_STYLES.get(type(block), "Normal")))
            case b.Cards():
                for card in block.cards:
                    lines = [f"{b.text_of(card.value)} {card.label}", *map(b.text_of, card.lines)]
                    words = " ".join(f"{line.removesuffix('.')}." for line in lines if line)
                    self.part(d.Item([words], f"{card.title}:"), False)
            case b.Figure():
                self._picture(block)
                self.add(paragraph(run(block.description), "Reading", keep_with_next=True))
            case b.TableBlock():
                rows = [list(map(b.text_of, row)) for row in block.rows]
                self.add(tables.table(block.columns, rows, block.numeric, d.is_short(block)))
            case _:
                assert_never(block)
        if isinstance(block, b.Figure | b.TableBlock) and block.note:
            self.add(paragraph(run(block.note), "Note", keep_with_next=True))

    def _picture(self, block: b.Figure) -> None:
        place = self.word.add_paragraph(style="Figure")
        place.paragraph_format.keep_with_next = True
        try:
            image = io.BytesIO(self._images[d.figure_id(block)])
            picture = place.add_run().add_picture(image, width=Pt(TEXT_WIDTH))
        except (KeyError, UnrecognizedImageError, InvalidImageStreamError, UnexpectedEndOfFileError):
            raise InputError("A result changed while the figures were being drawn.", "Try again.") from None
        if picture.height > Pt(TALLEST_FIGURE):
            picture.width = round(picture.width * Pt(TALLEST_FIGURE) / picture.height)
            picture.height = Pt(TALLEST_FIGURE)
        picture._inline.docPr.set("descr", markup.cleaned(block.description))
