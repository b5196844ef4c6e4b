"""The controls for how a section's file is read. Each shows what was detected until it is set."""

from contextlib import suppress

from dash.development.base_component import Component

from analytics.errors import InputError
from analytics.records.source import ReadSettings
from components.ui.controls import Controls, group
from components.ui.view import View

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
    "mac-roman": "Old Macintosh",
}
DELIMITERS = ("comma", "semicolon", "tab", "pipe", "spaces")
DECIMAL_MARKS = {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}


def reading_controls(view: View, section: str) -> Component | None:
    """The controls for how a section's file is read; None where it has no file of its own.

    They are open where the file could not be read.
    """
    source = getattr(view.analysis, section)
    if not source.file_names:
        return None
    table, is_one = None, len(source.file_names) == 1  # several files have no one reading to show
    with suppress(InputError):
        table = view.study.table(source) if is_one else None
    found = table.settings if table else ReadSettings()
    sheets = table.sheets if table else [source.sheet] if source.sheet else []
    is_text = not sheets and (table is None or found.delimiter is not None)
    has_lines = table is None or found.header_line is not None
    controls = Controls(view.analysis, section)
    return group(
        "How the file is read",
        controls.select("sheet", sheets, _detected(found.sheet)) if sheets else None,
        controls.select("delimiter", DELIMITERS, _detected(found.delimiter)) if is_text else None,
        controls.select("encoding", ENCODINGS, "Detected") if not sheets else None,
        controls.number("header_line", _detected(found.header_line)) if has_lines else None,
        controls.select("decimal_mark", DECIMAL_MARKS, "Detected for each column"),
        controls.text("date_format", "Detected for each column", _as_typed(source.date_format)),
        is_open=bool(table.warnings) or len(sheets) > 1 if table else is_one,
    )


def _detected(value: object) -> str:
    return "Detected" if value is None else f"Detected: {value}"


def _as_typed(formats: str | dict[str, str] | None) -> str | None:
    if not isinstance(formats, dict):
        return formats
    return "; ".join(f"{column} = {text}" for column, text in formats.items())
