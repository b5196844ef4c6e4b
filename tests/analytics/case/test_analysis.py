import tomllib
from datetime import date

import pytest

from analytics.case.analysis import SECTIONS, Analysis
from analytics.errors import InputError

TEXT = """
[[plaintiffs]]
name = "Plaintiff Å"
date = 2020-06-12
age = 61

[surface]
roughness = 10
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    path = tmp_path / "analysis.toml"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    analysis = Analysis.load(path)
    assert (analysis.plaintiffs[0].name, analysis.plaintiffs[0].date) == ("Plaintiff Å", date(2020, 6, 12))
    assert analysis.surface.roughness == 10
    assert [name for name in SECTIONS if analysis.has(name)] == ["surface"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"[surface]\nroughnes = 1", "surface.roughnes`: there is no such setting"),
        (b"[surfaces]", "surfaces`: there is no such setting"),
        (b"[surface]\nroughness = 1000", "less than or equal to 100"),
        (b"[surface]\nroughness = nan", "surface.roughness"),
        (b"[surface]\nroughness = true", "surface.roughness"),
        (b"[surface\n", "line 1"),
        (b"format = 4", "newer"),
        (b'title = "\xe9"', "not UTF-8"),
        (b'[[plaintiffs]]\nname = "A"\ndate = 0\nage = 50', "plaintiffs.0.date"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, content, message):
    path = tmp_path / "analysis.toml"
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        Analysis.load(path)


def test_every_section_survives_being_written_out():
    analysis = Analysis.parse(
        tomllib.loads(TEXT)
        | {name: {} for name in SECTIONS}
        | {"pay": {"protected": {"Age": {"at_least": 40}, "Sex": "F"}}, "flow": {"start": "2019-01-01"}}
    )
    assert Analysis.parse(tomllib.loads(analysis.to_toml())) == analysis


@pytest.mark.parametrize(
    ("given", "one_table"),
    [
        ({"format": 1, "flow": {"file": "a.xlsx"}}, True),
        ({"format": 1, "flow": {"file": "a.xlsx", "one_table": False}}, False),
        ({"format": 1, "flow": {"files": ["a.csv", "b.csv"]}}, False),
        ({"format": 1}, False),
        ({"format": 2, "flow": {"file": "a.xlsx"}}, False),
        ({"flow": {"file": "a.xlsx"}}, False),
    ],
)
def test_only_an_analysis_of_format_1_reads_one_table(given, one_table):
    analysis = Analysis.parse(given)
    assert (analysis.flow.one_table, analysis.has("flow")) == (one_table, "flow" in given)
    if one_table:
        assert (analysis.flow.action_column, analysis.flow.other_spells) == ("", ())
    assert analysis.to_toml().startswith("format = 3\n")
    assert Analysis.parse(analysis.given()) == analysis


def test_changes_and_differences_undo_each_other():
    base = Analysis.parse({"surface": {"roughness": 10, "smoothness": 0.5}})
    changed = base.changed({"surface.smoothness": None, "curves.bandwidth": 200})
    assert (changed.surface.roughness, changed.surface.smoothness) == (10, None)
    assert changed.differences(base) == {"surface.smoothness": None, "curves.bandwidth": 200}


@pytest.mark.parametrize("name", ["plaintiffs.0", "surface", "title.text"])
def test_only_settings_can_be_changed(name):
    with pytest.raises(InputError, match="no such setting"):
        Analysis().changed({name: 1})
