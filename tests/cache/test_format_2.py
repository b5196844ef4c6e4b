"""What version 0.2.0 wrote for a simulated roster of 80, whose “Notice Date” it did not know how to use.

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
from components.pages.data.offers import offers
from tests.cache.making import released_folder

WRITTEN = Path(__file__).with_name("format-2")


def from_folder(folder):
    return Workspace(released_folder(folder, WRITTEN.name))


def from_archive(folder):
    workspace = Workspace(folder)
    with (WRITTEN / "archive.zip").open("rb") as stream:
        archive.unpack(workspace, stream, "importer")
    return workspace


@pytest.mark.parametrize("opened", [from_folder, from_archive])
def test_a_stored_case_keeps_its_reading_and_is_offered_the_notice_dates(tmp_path, opened):
    workspace = opened(tmp_path)
    [case] = workspace.cases.all()
    revision = workspace.cases.revision(case.id, case.latest)
    assert (case.latest, revision.confirmed) == (2, True)
    assert [scenario.name for scenario in workspace.scenarios.all(case.id)] == ["Rougher"]

    files = {name: workspace.files.verified(case.id, digest) for name, digest in revision.files.items()}
    study = Study(revision.analysis, files, Engine())
    stored = json.loads(zipfile.Path(WRITTEN / "bundle.zip", "analysis.results.json").read_bytes())
    kept = {part: stored[part] for part in ("version", "flow", "selection")}
    assert verify(kept, study.summary(["flow", "selection"])).differences == ()

    (offer,) = offers(study)
    accepted = study.changed(offer.remedy.changes)
    assert accepted.section_summary("flow")["dated_by"] == {"column": 20, "round": 0, "exit": 0}
    assert offers(accepted) == []


def test_a_bundle_names_the_corrections_that_move_its_numbers(tmp_path, capsys):
    zipfile.ZipFile(WRITTEN / "bundle.zip").extractall(tmp_path)
    path = tmp_path / "analysis.toml"
    assert app.main(["run", str(path), "--verify"]) == 1
    told = capsys.readouterr().out
    assert set(re.findall(r"(?m)^(\w+)\..*: stored ", told)) <= {"surface", "findings"}
    assert "a whole period's staff" in told
    assert "the day of the decision" not in told

    # As a file written by hand would be, with no format.
    path.write_text(path.read_text().replace("format = 2\n", ""))
    assert app.main(["run", str(path), "--verify"]) == 1
    assert "the day of the decision" in capsys.readouterr().out
