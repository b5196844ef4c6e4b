"""The page and the styles of a Word report, so that one change in Word restyles all of it."""

from dataclasses import dataclass
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from components.exports.word.markup import elements, style_id
from components.ui.plotting.common import ACCENT, INK, MUTED

TEXT_WIDTH = 468  # points, as are all lengths here
INDENT = 28
SERIF, SANS = "Times New Roman", "Arial"
TABLE_STYLE = "ReportTable"
PARAGRAPH_NUMBERS = 90  # an id that the template's own lists leave free
CENTRE, RIGHT = WD_ALIGN_PARAGRAPH.CENTER, WD_ALIGN_PARAGRAPH.RIGHT


@dataclass(frozen=True)
class Look:
    """The type and spacing of a paragraph style."""

    size: float
    before: float = 0
    after: float = 6
    font: str = SERIF
    colour: str = INK
    bold: bool | None = None
    alignment: WD_ALIGN_PARAGRAPH | None = None


STYLES = {
    "Normal": Look(11),
    "Title": Look(18, 14, 8, bold=True, alignment=CENTRE),
    "Heading 1": Look(14, 16, 6, colour=ACCENT, bold=True),
    "Heading 2": Look(12, 10, 4, bold=True),
    "Heading 3": Look(10.5, 6, 3, bold=True),
    "Caption": Look(11, 10, 4, bold=True),
    "Court": Look(12, 0, 10, bold=True, alignment=CENTRE),
    "TOC Heading": Look(12, 10, 4, bold=True),
    "TOC 1": Look(10.5, 0, 1),
    "Numbered Paragraph": Look(11, 6, 6),
    "List Bullet": Look(10.5, 0, 4),
    "Figure": Look(11, 0, 2, alignment=CENTRE),
    "Reading": Look(10, 0, 3),
    "Note": Look(8.5, 3, 3, SANS, MUTED),
    "Caution": Look(10, colour="#7a4f00"),
    "Stamp": Look(6.5, 2, 8, SANS, MUTED),
    "Table Text": Look(8.5, 2, 2, SANS),
    "Table Number": Look(8.5, 2, 2, SANS, alignment=RIGHT),
    "Signature": Look(11, 30, 4),
    "Header": Look(8.5, 0, 0, SANS, bold=True, alignment=CENTRE),
    "Footer": Look(8.5, 0, 0, SANS, MUTED, alignment=CENTRE),
}
RULE = 'w:val="single" w:sz="4" w:space="0" w:color="{}"'
TABLE = f"""<w:style w:type="table" w:customStyle="1" w:styleId="{TABLE_STYLE}"><w:name w:val="Report Table"/>
<w:basedOn w:val="TableNormal"/><w:tblPr><w:tblBorders><w:bottom {RULE.format("BBC3CC")}/>
<w:insideH {RULE.format("BBC3CC")}/></w:tblBorders></w:tblPr><w:tblStylePr w:type="firstRow">
<w:rPr><w:b/></w:rPr><w:tcPr><w:tcBorders><w:bottom {RULE.format("1C2530")}/></w:tcBorders>
<w:vAlign w:val="bottom"/></w:tcPr></w:tblStylePr></w:style>"""
NUMBERING = f"""<w:abstractNum w:abstractNumId="{PARAGRAPH_NUMBERS}"><w:multiLevelType w:val="singleLevel"/>
<w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:pStyle w:val="NumberedParagraph"/>
<w:lvlText w:val="%1."/><w:lvlJc w:val="left"/>
<w:pPr><w:ind w:left="{20 * INDENT}" w:hanging="{20 * INDENT}"/></w:pPr></w:lvl></w:abstractNum>"""


def blank_document() -> Any:
    """An empty python-docx document on letter paper, with the report's styles."""
    word: Any = docx.Document()
    section = word.sections[0]
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Inches(1)
    for name, look in STYLES.items():
        _set_style(word.styles, name, look)
    styles = word.styles
    styles.element.extend(elements(TABLE))
    styles["TOC 1"].paragraph_format.tab_stops.add_tab_stop(
        Pt(TEXT_WIDTH), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS
    )
    styles["Caption"].paragraph_format.keep_with_next = True
    items = styles["List Bullet"].paragraph_format
    items.left_indent, items.first_line_indent = Pt(INDENT + 14), Pt(-14)
    for unwanted in styles.element.xpath("//w:pBdr | //w:contextualSpacing | //w:rPr/w:spacing"):
        unwanted.getparent().remove(unwanted)

    numbering = word.part.numbering_part.element
    numbering.insert(0, elements(NUMBERING)[0])
    numbered = styles["Numbered Paragraph"].element.get_or_add_pPr().get_or_add_numPr()
    numbered.get_or_add_numId().val = numbering.add_num(PARAGRAPH_NUMBERS).numId
    # Only Word can know the pages in the contents, so it is asked to fill them in as it opens the file.
    compatibility = word.settings.element.find(qn("w:compat"))
    compatibility.addprevious(elements('<w:updateFields w:val="true"/>')[0])
    word_2013 = 'w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"'
    compatibility[:] = elements(f"<w:compatSetting {word_2013}/>")
    return word


def _set_style(styles: Any, name: str, look: Look) -> None:
    if name not in styles:
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name in ("TOC 1", "Signature"))
        styles[name].base_style = styles["Normal"]
    style = styles[name]
    style.style_id = style_id(name)
    style.font.name, style.font.size, style.font.bold = look.font, Pt(look.size), look.bold
    style.font.color.rgb = RGBColor.from_string(look.colour.removeprefix("#").upper())
    layout = style.paragraph_format
    layout.space_before, layout.space_after = Pt(look.before), Pt(look.after)
    layout.alignment, layout.line_spacing, layout.widow_control = look.alignment, 1.05, True
    for theme_font in ("w:asciiTheme", "w:hAnsiTheme"):  # these would override the font
        style.element.rPr.rFonts.attrib.pop(qn(theme_font), None)
