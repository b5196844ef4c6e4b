from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.records.source import DataFile
from components.exports.appendices import ledger
from components.exports.stamp import stamp
from tests.cache.making import ROSTER

MORE = b"id,born,hired,left,reason\n5,1951-01-02,1981-03-04,,\n6,,1986-03-04,,\n7,,1986-03-04,,\n"


def study_of(folder, contents, **flow):
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    files = {name: DataFile.at(folder / name) for name in contents}
    window = {"start": "1990-01-01", "end": "1994-01-01"}
    return Study(Analysis.parse({"flow": {"files": list(files), **window, **flow}}), files, Engine())


def test_the_ledger_and_the_stamp_name_every_file(tmp_path):
    study = study_of(tmp_path, {"a.csv": ROSTER + b"3,,1985-03-04,,\n", "b.csv": MORE})
    assert [row[-1] for row in ledger(study)[1].rows] == ["a.csv: 4; b.csv: 3–4"]
    lines = stamp(study, "A case", ["flow"], "")
    assert all(f"Data: {name}, SHA-256 {file.digest}" in lines for name, file in study.files.items())


def test_a_stamp_leaves_out_one_table_where_there_is_no_other(tmp_path):
    assert "one_table" not in str(
        stamp(study_of(tmp_path, {"a.csv": ROSTER}, one_table=True), "", ["flow"], "")
    )
