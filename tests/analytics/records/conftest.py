import pytest

from analytics.records.careers.intake import read_flow
from analytics.records.careers.settings import FlowSettings
from analytics.records.formats.read import read_table, read_tables
from analytics.records.source import DataFile, ReadSettings
from analytics.records.table import Contents


@pytest.fixture
def table(tmp_path):
    """Reads text, bytes or a path."""

    def read(content, **settings):
        path = tmp_path / "upload"
        if isinstance(content, str | bytes):
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        else:
            path = content
        return read_table(DataFile.at(path), ReadSettings.parse(settings))

    return read


@pytest.fixture
def production(tmp_path):
    """Reads texts by their files' names."""

    def read(files, **settings):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        each = (read_tables(DataFile.at(tmp_path / name), ReadSettings(**settings), name) for name in files)
        return Contents.of(list(each))

    return read


@pytest.fixture
def intake(table, production):
    """Reads a roster or several files, by default over 2020, and checks what must hold of every reading."""

    def read(content, **given):
        settings = FlowSettings.parse({"start": "2020-01-01", "end": "2020-12-31"} | given)
        found = read_flow(rows := (production if isinstance(content, dict) else table)(content), settings)
        ledger = found.ledger
        assert ledger.rows_read == ledger.rows_used + ledger.count("merged") + ledger.count("set aside")
        assert read_flow(rows, found.settings).flow.digest == found.flow.digest
        assert (found.flow.entry < found.flow.exit).all()
        return found

    return read
