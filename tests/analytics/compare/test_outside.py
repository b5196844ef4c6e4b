"""The other side's analysis may name only its own files, through the command that reads it."""

import json
import stat
import zipfile

import pytest

import app

DECISIONS = "Sex,Out\n" + "F,yes\n" * 6 + "F,no\n" * 4 + "M,yes\n" * 2 + "M,no\n" * 8  # an odds ratio of 6


def analysis(name):
    return f"[selection]\nfile = {json.dumps(name)}\nadverse = {{ Out = 'yes' }}\nprotected = {{ Sex = 'F' }}"


@pytest.fixture
def compare(tmp_path, capsys):
    for folder in ("ours", "theirs", "data"):
        (tmp_path / folder).mkdir()
    for name in ("data/shared.csv", "data/private.csv", "theirs/own.csv"):
        (tmp_path / name).write_text(DECISIONS + "F,no\n" * 4 * (name != "data/shared.csv"))
    (tmp_path / "ours/ours.toml").write_text(analysis("../data/shared.csv"))

    def run(theirs, *flags):
        status = app.main(["compare", str(theirs), str(tmp_path / "ours/ours.toml"), *flags])
        printed = capsys.readouterr()
        return status, printed.out + printed.err

    return run


def bundle(folder, members):
    with zipfile.ZipFile(folder / "bundle.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return folder / "bundle.zip"


@pytest.mark.parametrize(
    ("folder", "name", "flags", "is_read"),
    [
        ("theirs", "own.csv", [], True),
        ("theirs", "../data/shared.csv", [], True),  # ours names it too
        ("ours", "../data/private.csv", [], True),  # two analyses of one project
        ("theirs", "../data/private.csv", ["--trust-paths"], True),
        ("theirs", "../data/private.csv", [], False),
        ("theirs", "{}/data/private.csv", [], False),
        ("theirs", "link.csv", [], False),
        ("theirs", "linked/private.csv", [], False),
        ("ours", "../theirs/own.csv", [], False),
    ],
)
def test_which_files_their_analysis_file_may_name(compare, tmp_path, folder, name, flags, is_read):
    (tmp_path / "theirs/link.csv").symlink_to(tmp_path / "data/private.csv")
    (tmp_path / "theirs/linked").symlink_to(tmp_path / "data")
    (theirs := tmp_path / folder / "theirs.toml").write_text(analysis(name.format(tmp_path)))
    status, printed = compare(theirs, *flags)
    assert (status, "only its own files" in printed) == ((0, False) if is_read else (2, True))


def test_a_bundle_is_read_from_its_zip_and_a_stated_number_that_does_not_reproduce_is_pointed_out(
    compare, tmp_path
):
    stated = {"version": "0.1.0", "selection": {"mantel_haenszel": {"odds_ratio": 2.5}}, "pay": 7}
    members = {"analysis.toml": analysis("data/d.csv"), "data/d.csv": DECISIONS + "F,no\n" * 4}
    members["analysis.results.json"] = json.dumps(stated)
    status, printed = compare(bundle(tmp_path, {f"again/{name}": text for name, text in members.items()}))
    printed = " ".join(printed.split())
    assert status == 0 and "is 3.00 in theirs and 6.00 in ours" in printed
    assert "4 are only in theirs" in printed and "with version 0.1.0, give 2.50" in printed


def test_what_is_wrong_with_a_bundle_is_named(compare, tmp_path, monkeypatch):
    link = zipfile.ZipInfo("d.csv")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    refused = [
        ("only its own", {"analysis.toml": analysis("../data/shared.csv"), "../data/shared.csv": DECISIONS}),
        ("only its own", {"analysis.toml": analysis(str(tmp_path / "data/shared.csv"))}),
        ("only its own", {"analysis.toml": analysis("C:\\data\\d.csv")}),
        ("is a link", {"analysis.toml": analysis("d.csv"), link: "../data/private.csv"}),
        ("does not hold it", {"analysis.toml": analysis("\x1b[2Jd.csv")}),
        ("not a reproduction bundle", {"d.csv": DECISIONS}),
        ("not valid TOML", {"analysis.toml": "a = " + "[" * 5000}),
        ("larger than the limit", {"analysis.toml": "#" * (3 << 20)}),
        ("larger than the limit", {"analysis.toml": analysis("d.csv"), "d.csv": "0" * 60_000}),
        ("no column", {"analysis.toml": analysis("d.csv"), "d.csv": DECISIONS.replace("Sex", "Unit")}),
    ]
    monkeypatch.setattr("analytics.records.formats.limits.MAX_BYTES", 50_000)
    for cause, members in refused:
        status, printed = compare(bundle(tmp_path, members))
        assert status == 2 and cause in printed and "\x1b" not in printed, cause
    whole = bundle(tmp_path, {"analysis.toml": analysis("d.csv"), "d.csv": DECISIONS})
    whole.write_bytes(whole.read_bytes()[:-30])
    assert "damaged" in compare(whole)[1]
