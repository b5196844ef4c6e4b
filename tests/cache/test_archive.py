import io
import json
import os
import zipfile
from dataclasses import replace

import pytest

from analytics.errors import InputError
from cache import archive
from cache.workspace import Workspace
from tests.cache.making import PASSWORD, everything_saved, make_case, save


@pytest.fixture
def packed(workspace, case_id):
    save(workspace, case_id, 1, {"surface.roughness": 10}, confirmed=True)
    workspace.scenarios.save(case_id, "As filed", 2, {"surface.tilt": 1}, "expert")
    workspace.scenarios.mark(case_id, workspace.scenarios.all(case_id)[0].id, None, "expert")
    save(workspace, case_id, 2, files={"roster.csv": workspace.files.copy_in(case_id, io.BytesIO(b"a\n1\n"))})
    return b"".join(archive.packed(workspace, case_id))


@pytest.fixture
def elsewhere(tmp_path):
    return Workspace(tmp_path / "elsewhere")


def repacked(content, edit, method=zipfile.ZIP_DEFLATED):
    """`edit` gets the manifest and the other members."""
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        members = {name: source.read(name) for name in source.namelist()}
    manifest = json.loads(members.pop("case.json"))
    edit(manifest, members)
    with zipfile.ZipFile(result := io.BytesIO(), "w", method) as target:
        for name, member in ({"case.json": json.dumps(manifest)} | members).items():
            target.writestr(name, member)
    return result.getvalue()


def assert_refused(workspace, content, words):
    before = everything_saved(workspace)
    with pytest.raises(InputError, match=words):
        archive.unpack(workspace, io.BytesIO(content), "importer")
    assert everything_saved(workspace) == before


def test_every_revision_scenario_and_entry_arrives(workspace, case_id, packed, elsewhere):
    new_id = archive.unpack(elsewhere, io.BytesIO(packed), "importer")
    assert replace(elsewhere.cases.get(new_id), id=case_id) == workspace.cases.get(case_id)
    for number in (1, 2, 3):
        revision = elsewhere.cases.revision(new_id, number)
        assert revision == workspace.cases.revision(case_id, number)
        assert elsewhere.files.verified(new_id, revision.files["roster.csv"])
    assert elsewhere.scenarios.all(new_id) == workspace.scenarios.all(case_id)
    imported, *earlier = elsewhere.cases.history(new_id)
    assert earlier == workspace.cases.history(case_id)
    assert (imported.author, imported.action[:8]) == ("importer", "Imported")
    assert (elsewhere.members.roles("importer"), elsewhere.members.roles("expert")) == (
        {new_id: "expert"},
        {},
    )


def test_an_archive_goes_out_in_small_pieces(workspace):
    pieces = list(archive.packed(workspace, make_case(workspace, content=os.urandom(5 << 20))))
    assert sum(map(len, pieces)) > 5 << 20
    assert max(map(len, pieces)) < 2 << 20


def test_a_damaged_file_is_not_exported(workspace, case_id):
    next(workspace.data_dir.glob("cases/*/*")).write_bytes(b"rot")
    with pytest.raises(InputError, match="damaged"):
        archive.packed(workspace, case_id)


def test_names_in_an_archive_never_become_paths(packed, elsewhere, tmp_path):
    strays = {"../stray": b"x", f"{tmp_path}/stray": b"x", "files/../../stray": b"x"}
    archive.unpack(elsewhere, io.BytesIO(repacked(packed, lambda _, members: members.update(strays))), "a")
    assert not list(tmp_path.rglob("stray"))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda case, _: case.update(format=4, unknown=1), "newer Prima Facie"),
        (lambda _, files: files.update({max(files): b"other"}), "does not match its SHA-256"),
        (lambda _, files: files.popitem(), "damaged"),
        (lambda case, _: case["revisions"][0].update(files={"a": "../../secret-key"}), "damaged"),
        (lambda case, _: case["revisions"][1]["analysis"].update(surface={"tilt": 99}), "revision 2.*tilt"),
        (lambda case, _: case["scenarios"][0].update(changes={"no.such": 1}), "no such setting"),
        (lambda case, _: case["scenarios"][0].update(revision=9), "damaged"),
        (lambda case, _: case["scenarios"].append(case["scenarios"][0]), "damaged"),
        (lambda case, _: case["history"][0].update(at="yesterday"), "damaged"),
        (lambda case, _: case["history"][0].update(at="0001-01-01T00:00:00+10:00"), "damaged"),
        (lambda case, _: case["history"][0].update(action="\ud800"), "damaged"),
        (lambda case, _: case.update(revisions=[]), "damaged"),
        (lambda case, _: case.update(name=" "), "name"),
        (lambda _, files: files.update({f"{n:0200}": b"" for n in range(9000)}), "damaged"),
    ],
)
def test_a_bad_archive_leaves_nothing(packed, elsewhere, edit, words):
    assert_refused(elsewhere, repacked(packed, edit), words)


def test_other_files_and_cut_archives_are_refused(packed, elsewhere):
    unbounded = repacked(packed, lambda *_: None, zipfile.ZIP_BZIP2)
    for content in (
        b"",
        b"a,b\n1,2\n",
        packed[:-30],
        packed[40:],
        packed[:200] + bytes(byte ^ 0xFF for byte in packed[200:220]) + packed[220:],
        unbounded,
    ):
        assert_refused(elsewhere, content, "not a Prima Facie case archive")


@pytest.mark.parametrize(
    "limit", ["MAX_BYTES", "MAX_UNPACKED_BYTES", "MAX_MANIFEST_BYTES", "MAX_ARCHIVE_BYTES"]
)
def test_each_size_is_limited(packed, elsewhere, monkeypatch, limit):
    monkeypatch.setattr(archive, limit, 50)
    assert_refused(elsewhere, packed, "limit")


def test_the_commands_move_a_case_to_another_server(
    workspace, case_id, elsewhere, tmp_path, command, monkeypatch
):
    file, there = tmp_path / "case.zip", {"data_dir": elsewhere.data_dir}
    workspace.holds.place(case_id, "admin")
    assert command("cases", "export", case_id, file)[0] == 0
    written = file.read_bytes()
    assert (command("cases", "export", case_id, file)[0], file.read_bytes()) == (2, written)
    assert file.stat().st_mode & 0o077 == 0
    assert [entry.event for entry in workspace.security_log.newest(2)] == ["archive-taken", "hold-placed"]

    assert command("cases", "import", file, data_dir=tmp_path / "new")[0] == 0
    elsewhere.accounts.add("expert", PASSWORD)
    for arguments, words in (
        ([file], "--expert"),
        ([file, "--expert", "nobody"], "no account named"),
        ([tmp_path / "absent.zip"], "absent.zip: No such file"),
        ([__file__, "--expert", "expert"], "not a Prima Facie case archive"),
    ):
        status, printed = command("cases", "import", *arguments, **there)
        assert (status, words in printed, elsewhere.cases.all()) == (2, True, [])
    with monkeypatch.context() as as_another_user:
        as_another_user.setattr(os, "geteuid", lambda: file.stat().st_uid + 1)
        assert "the user who owns" in command("cases", "import", file, "--expert", "expert", **there)[1]
    new_id = command("cases", "import", file, "--expert", "Expert", **there)[1].split()[-1]
    assert (elsewhere.members.roles("expert"), elsewhere.holds.all()) == ({new_id: "expert"}, [])
    assert elsewhere.cases.revision(new_id, 1) == workspace.cases.revision(case_id, 1)
    assert "1 whole data file. Found no faults" in command("check", **there)[1]
