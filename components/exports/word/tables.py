"""A table in Word's markup, with columns that fit their content."""

from collections.abc import Sequence
from string import ascii_lowercase, ascii_uppercase, digits

from components.exports.word.markup import paragraph, run
from components.exports.word.styles import STYLES, TABLE_STYLE, TEXT_WIDTH

CELL_PADDING = 11  # points, both sides together
# The widths of bold Arial's letters, in type sizes and rounded up. Any other letter is taken as wide.
WIDTHS = {
    **dict.fromkeys(ascii_lowercase + "−–+=<>_", 0.62),
    **dict.fromkeys(digits + "aceksvxyz", 0.56),
    **dict.fromkeys(ascii_uppercase + "w", 0.78),
    **dict.fromkeys("frt()-:;", 0.39),
    **dict.fromkeys("ijlI .,'/", 0.28),
    **dict.fromkeys("mMW", 0.95),
}
WIDEST_WORD = 14  # type sizes; a longer one may be broken
ROWS_TOGETHER = 2  # at either end, so that no page holds a lone row


def table(
    columns: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool], together: bool
) -> str:
    """The markup of a table, whose header repeats on each page unless its rows stay `together`."""
    size, widths = _fit([columns, *rows])
    smaller = f'<w:sz w:val="{round(2 * size)}"/>' if size < STYLES["Table Text"].size else ""
    lines = []
    for place, texts in enumerate([columns, *rows]):
        keep = together or place < ROWS_TOGETHER or place > len(rows) - ROWS_TOGETHER
        cells = [
            paragraph(run(text, smaller), "Table Number" if is_numeric else "Table Text", keep)
            for text, is_numeric in zip(texts, numeric, strict=True)
        ]
        lines.append(row(cells, widths, is_header=not place))
    return grid(lines, widths, f'<w:tblStyle w:val="{TABLE_STYLE}"/>')


def row(cells: Sequence[str], widths: Sequence[float], is_header: bool = False) -> str:
    """The markup of a row, from that of its cells' paragraphs. Widths are in points."""
    boxes = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{round(20 * width)}" w:type="dxa"/></w:tcPr>{cell}</w:tc>'
        for cell, width in zip(cells, widths, strict=True)
    )
    return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' if is_header else ''}</w:trPr>{boxes}</w:tr>"


def grid(rows: Sequence[str], widths: Sequence[float], style: str = "", borders: str = "") -> str:
    """The markup of a table as wide as the text, from that of its rows."""
    columns = "".join(f'<w:gridCol w:w="{round(20 * width)}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr>{style}<w:tblW w:w="{20 * TEXT_WIDTH}" w:type="dxa"/>{borders}'
        '<w:tblLayout w:type="fixed"/><w:tblLook w:val="0620" w:firstRow="1"/></w:tblPr>'
        f"<w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def _fit(cells_by_row: Sequence[Sequence[str]]) -> tuple[float, list[float]]:
    """The type size and column widths, in points. No word is broken, and long text gets what is left."""
    columns = list(zip(*cells_by_row, strict=True))
    least = [
        min(max(map(_width, {word for cell in cells for word in cell.split()}), default=1), WIDEST_WORD)
        for cells in columns
    ]
    room = TEXT_WIDTH - CELL_PADDING * len(columns)
    size = min(max(int(2 * room / sum(least)) / 2, 5), STYLES["Table Text"].size)
    widths, spare = list(least), room / size - sum(least)
    # A heading may take two lines. Each column, narrowest first, takes up to its share of what is left.
    longest = [
        max([0.6 * _width(heading), *map(_width, {line for cell in cells for line in cell.split("\n")})])
        for heading, *cells in columns
    ]
    for turn, place in enumerate(sorted(range(len(columns)), key=lambda n: longest[n] - least[n])):
        more = max(min(longest[place] - least[place], spare / (len(columns) - turn)), 0)
        widths[place], spare = widths[place] + more, spare - more
    return size, [CELL_PADDING + room * width / sum(widths) for width in widths]


def _width(text: str) -> float:
    return sum(WIDTHS.get(letter, 1) for letter in text)
