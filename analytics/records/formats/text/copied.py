"""A list of job titles and ages copied from a PDF, where one space parts both words and cells."""

import re
from itertools import takewhile

from analytics.errors import InputError
from analytics.records.formats.cells.raw_cells import RawCells

MOST_LETTERS = 2_000_000
SAMPLE_LINES = 400
TITLE = r"(?:job |position )?(?:titles?|class(?:ification)?s?|positions?|jobs?)"
AGE = r"ages?(?: \([^()]*\)| (?:as of|on|at) (?:[\d/.-]+|[a-z]+\.? \d+, \d{4}))?"
SIDE = r"(?:not |non-?|un|in)?(?:selected|chosen|eligible|terminated|laid off|retained|affected|impacted)"
OUTCOME = (
    rf"(?:(?:number|no\.?|#) (?:of )?(?:employees |individuals )?)?{SIDE}"
    r"(?: for (?:termination|layoff|separation|the program))?\??(?: \([^()]*\))?"
    r"|status|decision|sex|gender|not$"
)
HEADER = re.compile(rf"({TITLE}) ({AGE})" + rf"(?: ({OUTCOME}))?" * 3, re.IGNORECASE)
AN_AGE = r"(?:1[4-9]|[2-9]\d)\+?"
A_CELL = rf"\d{{1,4}}|yes|no|[ynx✓✔–—-]|{SIDE}|not$|[mf]|(?:fe)?male"
A_TITLE, A_SEX, A_SIDE = r"([^\t,;|]+)", r"([mf]|(?:fe)?male)", rf"({SIDE}|not|yes|no|[yn01])"
HEADLESS_ROWS = (
    rf"{A_TITLE} ({AN_AGE}) {A_SEX} {A_SIDE}",
    rf"{A_TITLE} {A_SEX} ({AN_AGE}) {A_SIDE}",
    rf"{A_TITLE} ({AN_AGE}) {A_SIDE}",
    rf"({AN_AGE}) ([^\t,;|]+?) {A_SIDE}",
)
ROW_END = re.compile(rf"(?:^|[^,;|] ){AN_AGE}(?: (?:{A_CELL}))*$", re.IGNORECASE)
AS_FROM_PDF = "only single spaces part them, as when a table is copied from a PDF."
ADVICE = "Put it in a spreadsheet's columns, and copy it from there."
NO_ROW = re.compile(r"(?:page|(?:grand |sub)?totals?)\b", re.IGNORECASE)


def copied_grid(text: str) -> RawCells | None:
    """The cells of such a list; None for any other text. A title is all that precedes the row's age.

    Copying loses empty cells, so a row with too few is an error: nobody can tell which column a mark was in.
    """
    if len(text) > MOST_LETTERS:
        return None
    if not re.search(r"(?i) age\b| ages\b", text):
        return _without_headings(text)
    lines = [line.strip() for line in text.split("\n")]
    first = next(filter(None, map(HEADER.fullmatch, lines)), None)
    if first is None:
        _refuse_other_headings(lines[:SAMPLE_LINES])
    if first is None or _splits_evenly(first, lines):
        return None
    rows: list[list[str]] = []
    width = 0
    for number, line in enumerate(lines, 1):
        if header := HEADER.fullmatch(line):
            rows.append(list(filter(None, header.groups())))
            width = len(rows[-1])
        else:
            rows.append(_cells(line, number, width) if width and not NO_ROW.match(line) else [line])
    is_read = any(len(row) > 1 and row[1][0].isdecimal() for row in rows)
    return RawCells.of([(rows, range(1, len(rows) + 1))]) if is_read else None


def _without_headings(text: str) -> RawCells | None:
    """The cells, if every line is a title, an age, perhaps a sex, and a side."""
    lines = {number: line.strip() for number, line in enumerate(text.split("\n"), 1) if line.strip()}
    if any(len(line) >= 200 or "  " in line for line in lines.values()):
        return None
    for layout in HEADLESS_ROWS:
        found = takewhile(bool, (re.fullmatch(layout, line, re.IGNORECASE) for line in lines.values()))
        rows = [list(row.groups()) for row in found if row]
        if rows and len(rows) == len(lines) and any(re.search("[A-Za-z]", cell) for cell in rows[0][:2]):
            return RawCells.of([(rows, list(lines))])
    return None


def _refuse_other_headings(lines: list[str]) -> None:
    """Raises an InputError for such a list under unknown headings, whose rows would be split wrongly."""
    spaced = [line for line in lines if line and line.split() == line.split(" ")]
    rows = [line for line in spaced if ROW_END.search(line[-200:])]
    is_list = any(
        re.search(rf"(?i)\b{TITLE}\b", line) and re.search(r"(?i)\bages?\b", line) for line in spaced
    )
    if is_list and 2 * len(rows) > sum(map(bool, lines)) and len({len(row.split()) for row in rows}) > 1:
        raise InputError(f"The columns cannot be told apart, since {AS_FROM_PDF}", ADVICE)


def _splits_evenly(header: re.Match[str], lines: list[str]) -> bool:
    """Whether each cell is one word, so that the text is an ordinary table."""
    width = len(list(filter(None, header.groups())))
    return all(len(line.split()) == width for line in lines[lines.index(header[0]) :] if line)


def _cells(line: str, number: int, width: int) -> list[str]:
    if row := re.fullmatch(rf"(?:(.+) )?({AN_AGE})" + rf" ({A_CELL})" * (width - 2), line, re.IGNORECASE):
        title, *rest = row.groups("")
        # What looks like the end of a title may be another age, from a list of them or a second column.
        if not re.search(rf"(?:^|[ ,;]){AN_AGE}[,;]?$", title):
            return [title, *rest]
    if re.search(rf"(?:^| ){AN_AGE}(?: (?:{A_CELL}))*$", line, re.IGNORECASE):
        raise InputError(
            f"Line {number} does not have one value under each heading, and {AS_FROM_PDF}", ADVICE
        )
    return [line]
