"""What version 0.1.0 wrote for a simulated workbook: 50 employees on one sheet, and 20 on one it never read.

The fixtures stand for users' own folders, archives and bundles: never regenerate them. Add a migration.
"""

import json
import re
import zipfile
from pathlib import Path

import pytest

import app
from analytics.case.study import Study
from analytics.case.verification import verify
from analytics.engine import Engine
from cache import archive
from cache.workspace import Workspace
from components.exports.stamp import chosen_settings
from tests.cache.making import released_folder

WRITTEN = Path(__file__).with_name("format-1-workbook")


def from_folder(folder):
    return Workspace(released_folder(folder, WRITTEN.name))


def from_archive(folder):
    workspace = Workspace(folder)
    with (WRITTEN / "archive.zip").open("rb") as stream:
        archive.unpack(workspace, stream, "importer")
    return workspace


@pytest.mark.parametrize("opened", [from_folder, from_archive])
def test_a_stored_case_opens_whole_with_the_numbers_that_were_confirmed(tmp_path, opened):
    workspace = opened(tmp_path)
    [case] = workspace.cases.all()
    revision = workspace.cases.revision(case.id, case.latest)
    assert (case.latest, revision.confirmed) == (2, True)
    assert [scenario.name for scenario in workspace.scenarios.all(case.id)] == ["By quarter"]
    assert workspace.cases.history(case.id)[-1].action == "Uploaded “staff.xlsx”"

    files = {name: workspace.files.verified(case.id, digest) for name, digest in revision.files.items()}
    study = Study(revision.analysis, files, Engine())
    stored = json.loads(zipfile.Path(WRITTEN / "bundle.zip", "analysis.results.json").read_bytes())
    fresh = study.summary(["flow"])
    assert fresh["flow"]["employees"] == 50
    assert verify({part: stored[part] for part in ("version", "flow")}, fresh).differences == ()
    assert chosen_settings(study, "flow")["one_table"]


def test_what_is_stored_from_now_on_is_marked_as_newer(tmp_path):
    workspace = from_folder(tmp_path)
    assert workspace.database.rows("PRAGMA user_version")[0][0] == 3
    (tmp_path / "again.zip").write_bytes(b"".join(archive.packed(workspace, workspace.cases.all()[0].id)))
    manifest = json.loads(zipfile.Path(tmp_path / "again.zip", "case.json").read_bytes())
    analysis = manifest["revisions"][-1]["analysis"]
    assert (manifest["format"], analysis["format"], analysis["flow"]["one_table"]) == (3, 3, True)


def test_a_bundle_verifies_but_for_a_correction_that_it_names(tmp_path, capsys):
    zipfile.ZipFile(WRITTEN / "bundle.zip").extractall(tmp_path)
    assert app.main(["run", str(tmp_path / "analysis.toml"), "--verify"]) == 1
    told = capsys.readouterr().out
    assert set(re.findall(r"(?m)^(\w+)\..*: stored ", told)) == {"surface"}
    assert "differences in [surface]: the free baseline" in told

    results = tmp_path / "analysis.results.json"
    stored = json.loads(results.read_bytes())
    del stored["surface"]
    results.write_text(json.dumps(stored))
    assert app.main(["run", str(tmp_path / "analysis.toml"), "--verify"]) == 0
