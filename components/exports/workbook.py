"""An Excel workbook, written a batch of rows at a time.

A library would either hold every cell in memory or spool the records to a temporary folder, and takes
several times as long. Text is written inline, so it can never be a formula or a link.
"""

import io
import re
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import IO
from xml.sax.saxutils import escape

from analytics.errors import InputError

MOST_ROWS, MOST_LETTERS = 1_048_576, 32_767  # Excel's limits, of a sheet and of a cell
MOST_SHEET_BYTES = 2000 << 20  # beyond it a ZIP needs extensions that not every spreadsheet reads
TOO_LARGE = "The table is larger than Excel allows.", "Download it as CSV."  # the cause and the remedy
BLANK = "<c/>"
HEADING, PERCENT, MONEY, DATE = ' s="1"', ' s="2"', ' s="3"', ' s="4"'  # the styles of STYLES
# Excel writes as _xHHHH_ what XML cannot hold, so text that looks like that is escaped too.
UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")

SCHEMAS = "http://schemas.openxmlformats.org"
MAIN, RELATION = f"{SCHEMAS}/spreadsheetml/2006/main", f"{SCHEMAS}/officeDocument/2006/relationships"
KIND = "application/vnd.openxmlformats-officedocument.spreadsheetml"
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
STYLES = f"""<styleSheet xmlns="{MAIN}">
<numFmts count="2"><numFmt numFmtId="164" formatCode="0.0%"/>
<numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill></fills>
<borders count="2"><border><left/><right/><top/><bottom/><diagonal/></border>
<border><left/><right/><top/><bottom style="thin"/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="5"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="1" xfId="0" applyFont="1" applyBorder="1" applyAlignment="1">
<alignment wrapText="1"/></xf>
<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="4" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="165" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>"""
OPENING = f"""{DECLARATION}<worksheet xmlns="{MAIN}"><sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols><col min="1" max="{{columns}}" width="22.7" customWidth="1"/></cols><sheetData>"""


@dataclass(frozen=True)
class Sheet:
    """A frozen header, and under it rows of cells' markup. Only one batch of rows is held at once."""

    name: str  # the product's own, never a user's
    columns: Sequence[str]
    batches: Iterable[Iterable[Sequence[str]]]


def text_cell(text: str, style: str = "") -> str:
    """The markup of a cell of text, which is cut, visibly, if it is longer than Excel allows."""
    if not text:
        return BLANK
    if len(text) > MOST_LETTERS:
        text = text[: MOST_LETTERS - 1] + "…"
    written = UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text))
    spaced = ' xml:space="preserve"' if text != text.strip() or "\n" in text else ""
    return f'<c t="inlineStr"{style}><is><t{spaced}>{written}</t></is></c>'


def number_cell(number: float, style: str = "") -> str:
    """The markup of a cell that holds a finite number in full."""
    return f"<c{style}><v>{number}</v></c>"


def formula_cell(formula: str, style: str = "") -> str:
    """The markup of a formula, which the spreadsheet works out on opening. It must hold no user's text."""
    return f"<c{style}><f>{escape(formula)}</f></c>"


def workbook(sheets: Sequence[Sheet]) -> bytes:
    """The file of some sheets, which opens at the first."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, markup in _parts(sheets).items():
            archive.writestr(name, DECLARATION + markup)
        for number, sheet in enumerate(sheets, 1):
            with archive.open(f"xl/worksheets/sheet{number}.xml", "w") as part:
                _write(sheet, part)
    return content.getvalue()


def _write(sheet: Sheet, part: IO[bytes]) -> None:
    header, row = "".join(text_cell(name, HEADING) for name in sheet.columns), 1
    size = part.write(f'{OPENING.format(columns=len(sheet.columns) + 1)}<row r="1">{header}</row>'.encode())
    for batch in sheet.batches:
        rows = [f'<row r="{at}">{"".join(cells)}</row>' for at, cells in enumerate(batch, row + 1)]
        piece, row = "".join(rows).encode(), row + len(rows)
        if (size := size + len(piece)) > MOST_SHEET_BYTES:
            raise InputError(*TOO_LARGE)
        part.write(piece)
    part.write(b"</sheetData></worksheet>")


def _parts(sheets: Sequence[Sheet]) -> dict[str, str]:
    """Every part of the file but the sheets, by its name."""
    kinds = names = links = ""
    for number, sheet in enumerate(sheets, 1):
        target = f"worksheets/sheet{number}.xml"
        kinds += f'<Override PartName="/xl/{target}" ContentType="{KIND}.worksheet+xml"/>'
        names += f'<sheet name="{sheet.name}" sheetId="{number}" r:id="rId{number}"/>'
        links += f'<Relationship Id="rId{number}" Type="{RELATION}/worksheet" Target="{target}"/>'
    return {
        "[Content_Types].xml": f"""<Types xmlns="{SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="{KIND}.sheet.main+xml"/>{kinds}
<Override PartName="/xl/styles.xml" ContentType="{KIND}.styles+xml"/></Types>""",
        "_rels/.rels": f"""<Relationships xmlns="{SCHEMAS}/package/2006/relationships">
<Relationship Id="rId1" Type="{RELATION}/officeDocument" Target="xl/workbook.xml"/></Relationships>""",
        "xl/workbook.xml": f"""<workbook xmlns="{MAIN}" xmlns:r="{RELATION}">
<bookViews><workbookView/></bookViews><sheets>{names}</sheets><calcPr fullCalcOnLoad="1"/></workbook>""",
        "xl/_rels/workbook.xml.rels": f"""<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{links}
<Relationship Id="rId{len(sheets) + 1}" Type="{RELATION}/styles" Target="styles.xml"/></Relationships>""",
        "xl/styles.xml": STYLES,
    }
