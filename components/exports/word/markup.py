"""Word's markup as text. python-docx has no fields or bookmarks, and is slow over a long table."""

import re
from typing import Any
from xml.sax.saxutils import escape

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from analytics.direction import in_reading_order

NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
BOLD = "<w:b/>"
HIGHLIGHTED = '<w:highlight w:val="yellow"/>'
FIELD_MARK = '<w:fldChar w:fldCharType="{}"/>'
# Content that Word reads, from 2013 on, and other programs pass over.
FOR_WORD_ALONE = (
    '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
    '<mc:Choice Requires="w15">{}</mc:Choice><mc:Fallback/></mc:AlternateContent>'
)


def elements(markup: str) -> list[Any]:
    """The elements that some markup describes."""
    return list(parse_xml(f"<w:body {nsdecls('w')}>{markup}</w:body>"))


def cleaned(text: str) -> str:
    """The text in its reading order, with a space for each character that XML forbids."""
    return in_reading_order(NOT_IN_XML.sub(" ", text))


def run(text: str, look: str = "") -> str:
    """The markup of some text. Users' words enter the document only through here."""
    lines = (f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in cleaned(text).split("\n"))
    return f"<w:r>{f'<w:rPr>{look}</w:rPr>' if look else ''}{'<w:br/>'.join(lines)}</w:r>"


def paragraph(content: str, style: str, keep_with_next: bool = False, on_new_page: bool = False) -> str:
    """The markup of a paragraph, from that of its runs."""
    options = f'<w:pStyle w:val="{style_id(style)}"/>'
    if keep_with_next:
        options += "<w:keepNext/>"
    if on_new_page:
        options += "<w:pageBreakBefore/>"
    return f"<w:p><w:pPr>{options}</w:pPr>{content}</w:p>"


def style_id(name: str) -> str:
    """The id of a style, as Word derives it from the name."""
    return name.replace(" ", "")


def field(code: str, shown: str) -> str:
    """The markup of a field, which shows some text until Word works it out."""
    return f"{field_start(code)}{run(shown)}{field_end()}"


def field_start(code: str, wrapper: str = "{}") -> str:
    """The markup of a field up to its content. The content of each run goes inside `wrapper`."""
    instruction = f'<w:instrText xml:space="preserve"> {code} </w:instrText>'
    parts = (FIELD_MARK.format("begin"), instruction, FIELD_MARK.format("separate"))
    return "".join(f"<w:r>{wrapper.format(part)}</w:r>" for part in parts)


def field_end(wrapper: str = "{}") -> str:
    """The markup that closes `field_start`."""
    return f"<w:r>{wrapper.format(FIELD_MARK.format('end'))}</w:r>"


def bookmarked(content: str, name: str, number: int) -> str:
    """Some runs under a bookmark, whose number must be unique in the document."""
    return f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{content}<w:bookmarkEnd w:id="{number}"/>'
