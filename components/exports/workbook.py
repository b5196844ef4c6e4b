"""An Excel workbook of one sheet, written a batch of rows at a time.

A library would either hold every cell in memory or spool the records to a temporary folder, and takes
several times as long. Text is written inline, so no cell can be a formula or a link.
"""

import io
import re
import zipfile
from collections.abc import Iterable, Sequence
from xml.sax.saxutils import escape

from analytics.errors import InputError

MOST_ROWS, MOST_LETTERS = 1_048_576, 32_767  # Excel's limits, of a sheet and of a cell
MOST_SHEET_BYTES = 2000 << 20  # beyond it a ZIP needs extensions that not every spreadsheet reads
TOO_LARGE = "The table is larger than Excel allows.", "Download it as CSV."  # the cause and the remedy
BLANK, HEADING, PERCENT = "<c/>", ' s="1"', ' s="2"'  # the styles are those of STYLES
# Excel writes as _xHHHH_ what XML cannot hold, so text that looks like that is escaped too.
UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")

SCHEMAS = "http://schemas.openxmlformats.org"
MAIN, RELATION = f"{SCHEMAS}/spreadsheetml/2006/main", f"{SCHEMAS}/officeDocument/2006/relationships"
KIND = "application/vnd.openxmlformats-officedocument.spreadsheetml"
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
SHEET = "xl/worksheets/sheet1.xml"
STYLES = f"""<styleSheet xmlns="{MAIN}">
<numFmts count="1"><numFmt numFmtId="164" formatCode="0.0%"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill></fills>
<borders count="2"><border><left/><right/><top/><bottom/><diagonal/></border>
<border><left/><right/><top/><bottom style="thin"/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="1" xfId="0" applyFont="1" applyBorder="1" applyAlignment="1">
<alignment wrapText="1"/></xf>
<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>"""
PARTS = {
    "[Content_Types].xml": f"""<Types xmlns="{SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="{KIND}.sheet.main+xml"/>
<Override PartName="/{SHEET}" ContentType="{KIND}.worksheet+xml"/>
<Override PartName="/xl/styles.xml" ContentType="{KIND}.styles+xml"/></Types>""",
    "_rels/.rels": f"""<Relationships xmlns="{SCHEMAS}/package/2006/relationships">
<Relationship Id="rId1" Type="{RELATION}/officeDocument" Target="xl/workbook.xml"/></Relationships>""",
    "xl/workbook.xml": f"""<workbook xmlns="{MAIN}" xmlns:r="{RELATION}">
<bookViews><workbookView/></bookViews>
<sheets><sheet name="Exhibit" sheetId="1" r:id="rId1"/></sheets></workbook>""",
    "xl/_rels/workbook.xml.rels": f"""<Relationships xmlns="{SCHEMAS}/package/2006/relationships">
<Relationship Id="rId1" Type="{RELATION}/worksheet" Target="worksheets/sheet1.xml"/>
<Relationship Id="rId2" Type="{RELATION}/styles" Target="styles.xml"/></Relationships>""",
    "xl/styles.xml": STYLES,
}
OPENING = f"""{DECLARATION}<worksheet xmlns="{MAIN}"><sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols><col min="1" max="{{columns}}" width="22.7" customWidth="1"/></cols><sheetData>"""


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


def workbook(columns: Sequence[str], batches: Iterable[Iterable[Sequence[str]]]) -> bytes:
    """A workbook with a frozen header, and under it rows of cells' markup. Only one batch is held at once."""
    content, row = io.BytesIO(), 1
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, markup in PARTS.items():
            archive.writestr(name, DECLARATION + markup)
        with archive.open(SHEET, "w") as sheet:
            header = "".join(text_cell(name, HEADING) for name in columns)
            size = sheet.write(
                f'{OPENING.format(columns=len(columns) + 1)}<row r="1">{header}</row>'.encode()
            )
            for batch in batches:
                rows = [f'<row r="{at}">{"".join(cells)}</row>' for at, cells in enumerate(batch, row + 1)]
                piece, row = "".join(rows).encode(), row + len(rows)
                if (size := size + len(piece)) > MOST_SHEET_BYTES:
                    raise InputError(*TOO_LARGE)
                sheet.write(piece)
            sheet.write(b"</sheetData></worksheet>")
    return content.getvalue()
