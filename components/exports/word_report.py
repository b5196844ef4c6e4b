"""A report as an editable Word document, with real headings and tables."""

import io
import re
from collections.abc import Mapping, Sequence
from typing import Any, assert_never

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.image.exceptions import InvalidImageStreamError, UnexpectedEndOfFileError, UnrecognizedImageError
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from analytics.errors import InputError
from components.exports.document import Document, Printed, figure_id
from components.ui import blocks as b
from components.ui.plotting.common import ACCENT, INK, MUTED

TEXT_WIDTH = Inches(6.5)
CELL_PADDING = 11  # points, both sides together
LETTER_WIDTH = 0.6  # of the type size
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# Name: font, size, colour, space before and after, all in points.
STYLES = {
    "Normal": ("Arial", 10, INK, 0, 6),
    "Title": ("Times New Roman", 24, INK, 48, 12),
    "Heading 1": ("Times New Roman", 17, ACCENT, 22, 8),
    "Heading 2": ("Times New Roman", 13, INK, 14, 4),
    "Caption": ("Times New Roman", 11, INK, 14, 4),
    "Lead": ("Times New Roman", 12, INK, 0, 8),
    "Note": ("Arial", 8, MUTED, 3, 4),
    "Caution": ("Arial", 9, "#7a4f00", 0, 6),
    "Stamp": ("Arial", 7, MUTED, 0, 10),
    "Cell": ("Arial", 8, INK, 2, 2),
}
PARAGRAPH_STYLES = {b.Lead: "Lead", b.Heading: "Heading 2", b.Note: "Note", b.Caution: "Caution"}


def as_word(document: Document, images: Mapping[str, bytes]) -> bytes:
    """The report as a Word file. `images` holds a PNG under each figure's id, which the browser drew."""
    writer = _Writer(images)
    writer.word.core_properties.title = NOT_IN_XML.sub(" ", document.title)[:250]
    writer.paragraph(document.title, "Title")
    for line in document.cover:
        writer.paragraph(line, "Note")
    for number, chapter in enumerate(document.chapters, 1):
        writer.paragraph(f"{number}. {chapter.title}", "Heading 1")
        writer.stamp = chapter.stamp
        for block in chapter.blocks:
            writer.block(block)
    content = io.BytesIO()
    writer.word.save(content)
    return content.getvalue()


class _Writer:
    def __init__(self, images: Mapping[str, bytes]) -> None:
        self.word: Any = docx.Document()
        self.stamp, self._images = "", images
        self.word.core_properties.author = self.word.core_properties.comments = ""
        section = self.word.sections[0]
        section.left_margin = section.right_margin = Inches(1)
        self._set_styles()
        page_number = section.footer.paragraphs[0]
        page_number.alignment = WD_ALIGN_PARAGRAPH.CENTER
        page_number._p.append(_element("w:fldSimple", instr="PAGE"))

    def paragraph(self, text: str, style: str = "Normal", keep_with_next: bool = False) -> None:
        paragraph = self.word.add_paragraph(NOT_IN_XML.sub(" ", text), style)
        paragraph.paragraph_format.keep_with_next = keep_with_next or None

    def block(self, block: Printed) -> None:
        match block:
            case b.Lead() | b.Heading() | b.Note() | b.Caution():
                self.paragraph(b.text_of(block.text), PARAGRAPH_STYLES[type(block)])
            case b.Problem():
                self.paragraph(block.text, "Caution")
            case b.Text():
                self.paragraph(b.text_of(block.text))
            case b.Cards():
                rows = [
                    (one.title, b.text_of(one.value), "\n".join([one.label, *one.lines]))
                    for one in block.cards
                ]
                self._table([], rows, [False] * 3)
                self.paragraph("", "Stamp")
            case b.Figure() | b.Table():
                self._exhibit(block)
            case _:
                assert_never(block)

    def _exhibit(self, block: b.Figure | b.Table) -> None:
        self.paragraph(block.title, "Caption", keep_with_next=True)
        if isinstance(block, b.Figure):
            self.paragraph(block.description, keep_with_next=True)
            self._picture(block)
        else:
            self._table(block.columns, [list(map(b.text_of, row)) for row in block.rows], block.numeric)
        if block.note:
            self.paragraph(block.note, "Note", keep_with_next=True)
        self.paragraph(self.stamp, "Stamp")

    def _picture(self, block: b.Figure) -> None:
        try:
            picture = self.word.add_picture(io.BytesIO(self._images[figure_id(block)]), width=TEXT_WIDTH)
        except (KeyError, UnrecognizedImageError, InvalidImageStreamError, UnexpectedEndOfFileError):
            raise InputError("A result changed while the figures were being drawn. Try again.") from None
        picture._inline.docPr.set("descr", NOT_IN_XML.sub(" ", block.description))
        self.word.paragraphs[-1].paragraph_format.keep_with_next = True

    def _table(self, columns: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool]) -> None:
        table = self.word.add_table(0, len(numeric))
        table.autofit = False
        rules = _element("w:tblBorders")
        rules.extend(
            _element(f"w:{side}", val="single", sz="4", color="BBC3CC") for side in ("bottom", "insideH")
        )
        table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(rules)
        all_rows = [columns, *rows] if columns else rows
        size, widths = _fit(all_rows)
        for column, width in zip(table.columns, widths, strict=False):
            column.width = Pt(max(width, CELL_PADDING))
        cell_style = self.word.styles["Cell"].style_id
        for position, cells in enumerate(all_rows):
            row, is_head = table.add_row(), bool(columns) and position == 0
            row._tr.get_or_add_trPr().extend(map(_element, ["w:cantSplit", "w:tblHeader"][: 1 + is_head]))
            for cell, text, is_numeric in zip(row.cells, cells, numeric, strict=True):
                paragraph = cell.paragraphs[0]
                paragraph._p.style = cell_style  # setting it by name searches all styles for every cell
                run = paragraph.add_run(NOT_IN_XML.sub(" ", text))
                run.bold, run.font.size = is_head or None, Pt(size)
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if is_numeric else None
                paragraph.paragraph_format.keep_with_next = is_head or len(rows) <= 12 or None

    def _set_styles(self) -> None:
        styles = self.word.styles
        for name, (font, size, colour, before, after) in STYLES.items():
            style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            style.font.name, style.font.size = font, Pt(size)
            style.font.color.rgb = RGBColor.from_string(colour.removeprefix("#").upper())
            style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(before), Pt(after)
            for theme_font in ("w:asciiTheme", "w:hAnsiTheme"):  # these would override the font
                style.element.rPr.rFonts.attrib.pop(qn(theme_font), None)


def _fit(cells_by_row: Sequence[Sequence[str]]) -> tuple[float, list[float]]:
    """The type size and column widths, in points. No number is broken, and long text gets what is left."""
    columns = list(zip(*cells_by_row, strict=True))
    least = [
        min(max((len(word) for cell in cells for word in cell.split()), default=1), 24) for cells in columns
    ]
    wanted = [
        min(max(map(len, cells)), 90) - letters + 1 for cells, letters in zip(columns, least, strict=True)
    ]
    room = TEXT_WIDTH.pt - CELL_PADDING * len(columns)
    size = min(max(int(2 * room / (LETTER_WIDTH * sum(least))) / 2, 5), STYLES["Cell"][1])
    spare = room - size * LETTER_WIDTH * sum(least)
    if spare < 0:  # too many columns for any legible type
        return size, [CELL_PADDING + room * letters / sum(least) for letters in least]
    shares = [spare * more / sum(wanted) for more in wanted]
    return size, [
        CELL_PADDING + size * LETTER_WIDTH * n + share for n, share in zip(least, shares, strict=True)
    ]


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})
