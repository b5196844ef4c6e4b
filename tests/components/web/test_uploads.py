"""Getting files into a case and out again, through the server's own routes."""

import io
import json
import zipfile
from datetime import date
from urllib.parse import quote

import pytest

import app
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.records.source import MAX_FILES
from components.exports.document import Document
from components.ui.rule_editor import columns_of
from tests.cache.making import ROSTER, everything_saved, files_holding, save
from tests.components.web.office import order, words

LEAVERS = b"id,born,hired,left,reason\n3,1951-01-02,1981-03-04,1993-05-06,quit\n4,1961-01-02,1986-03-04,,\n"
PAY = b"Sex,Salary\nF,51000\nM,52000\n"
DISCLOSURE = b"Job Title,Age,Selected,Not Selected\nClerk,55,2,1\nClerk,31,1,4\n"
PDF = b"%PDF-1.7"


def drop(client, url, files, cut=0, **headers):
    listing = json.dumps([[name, len(content)] for name, content in files.items()]).encode()
    body = b"".join([listing, *files.values()])
    headers |= {"X-Table": "auto", "X-Listing-Bytes": str(len(listing))}
    return client.post(url, data=body[: len(body) - cut], headers=headers).json


def opened(office, answer):
    """The page and the revision that an answer leads to."""
    _, _, case_id, place = answer["go"].split("/")
    page, _, number = place.partition("?v=")
    return page, office.workspace.cases.revision(case_id, int(number))


@pytest.fixture
def expert(office):
    return office.client("expert")


@pytest.fixture
def confirmed(office):
    """The address for uploads to a case whose reading is confirmed."""
    reading = {"start": "1990-01-01", "end": "1994-01-01", "involuntary": ["layoff"], "header_line": 1}
    changes = {f"flow.{name}": value for name, value in (reading | {"one_table": True}).items()}
    save(office.workspace, office.case_id, 1, changes, confirmed=True)
    return office.link("upload", "v=2")


def test_confirming_a_reading_stores_the_day_as_of_which_it_was_read(office, expert):
    before, address = date.today(), drop(expert, "/upload", {"a.csv": ROSTER})["go"]
    _, revision = opened(office, order(office.fire(expert, address, {"confirm-flow": "answer"})))
    assert revision.confirmed
    assert before <= revision.analysis.flow.read_on <= date.today()


def test_one_drop_is_one_case_and_names_what_it_left_out(office, expert):
    files = {"scan.pdf": PDF, "pay.csv": PAY, "a.csv": ROSTER, "copy.csv": ROSTER, "../b.csv": LEAVERS}
    answer = drop(expert, "/upload", files)
    page, revision = opened(office, answer)
    assert (page, revision.number, revision.confirmed) == ("data", 1, False)
    assert (revision.analysis.flow.files, revision.analysis.pay.file) == (("a.csv", "b.csv"), "pay.csv")
    for said in ("“pay.csv” as a pay file", "“scan.pdf”. The file is a PDF", "“copy.csv”. The case already"):
        assert said in answer["notice"]
    assert answer["stays"]
    case = office.workspace.cases.all()[0]
    assert "left out “scan.pdf” and “copy.csv”" in office.workspace.cases.history(case.id)[0].action
    assert office.workspace.files.verified(case.id, revision.files["b.csv"]).path.read_bytes() == LEAVERS
    assert len(list(office.workspace.data_dir.glob(f"cases/{case.id}/*"))) == 3


@pytest.mark.parametrize(
    ("files", "cut", "reason"),
    [
        ({"scan.pdf": PDF, "empty.csv": b""}, 0, "“scan.pdf”. The file is a PDF"),
        ({"a.csv": LEAVERS, "b.csv": PAY}, 5, "cut off"),
        (dict.fromkeys(map(str, range(MAX_FILES + 1)), PAY), 0, "at most 100 files"),
    ],
)
def test_a_drop_that_fails_leaves_nothing(office, expert, files, cut, reason):
    before = everything_saved(office.workspace, but=["sessions"])
    for url in ("/upload", office.link("upload")):
        assert reason in drop(expert, url, files, cut)["error"]
    assert everything_saved(office.workspace, but=["sessions"]) == before


def test_a_zip_is_stored_whole(office, expert):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as packed:
        packed.writestr("a.csv", ROSTER)
        packed.writestr("b.csv", LEAVERS)
    page, revision = opened(office, drop(expert, "/upload", {"production.zip": content.getvalue()}))
    assert (page, list(revision.files), revision.analysis.flow.file) == (
        "data",
        ["production.zip"],
        "production.zip",
    )


def test_a_case_archive_is_not_taken_for_data(office, expert):
    archive = expert.post(office.link("archive")).data
    assert "It is a case archive" in drop(expert, "/upload", {"case.zip": archive})["error"]


def test_more_flow_data_keeps_the_decisions_and_is_confirmed_again(office, expert, confirmed):
    page, revision = opened(office, drop(expert, confirmed, {"ROSTER.csv": LEAVERS}))
    flow = revision.analysis.flow
    assert (page, revision.confirmed, flow.file_names) == (
        "data",
        False,
        ("roster.csv", "another ROSTER.csv"),
    )
    assert (flow.start.year, flow.involuntary, flow.other_reasons) == (1990, ("layoff",), ())
    assert (flow.one_table, flow.header_line) == (False, None)


def test_other_tables_leave_the_confirmed_reading_alone(office, expert, confirmed):
    answer = drop(expert, confirmed, {"pay.csv": PAY, "more pay.csv": PAY + b"F,1\n", "list.csv": DISCLOSURE})
    page, revision = opened(office, answer)
    assert (page, revision.confirmed, revision.analysis.flow.one_table) == ("findings", True, True)
    assert (revision.analysis.selection.source, revision.analysis.pay.file) == ("disclosure", "pay.csv")
    assert "not used: “more pay.csv”" in answer["notice"]


def test_a_request_that_says_what_the_file_is_replaces_that_table(office, expert, confirmed):
    answer = expert.post(confirmed, data=ROSTER, headers={"X-File-Name": "p.csv", "X-Table": "pay"}).json
    page, revision = opened(office, answer)
    assert (page, revision.confirmed, revision.analysis.pay.file) == ("pay", True, "p.csv")
    page, revision = opened(office, expert.post(office.link("upload", "v=3"), data=PAY).json)
    assert (page, revision.confirmed, set(revision.files)) == ("data", False, {"p.csv", "data"})
    assert (revision.analysis.flow.file, revision.analysis.flow.start) == ("data", None)
    assert expert.post(confirmed, data=PAY, headers={"X-Table": "other"}).status_code == 400


def test_a_file_is_replaced_put_to_another_use_and_removed(office, expert, confirmed):
    drop(expert, confirmed, {"é.csv": LEAVERS})
    replaces = {"X-Replaces": quote("é.csv")}
    answer = drop(expert, office.link("upload", "v=3"), {"new.csv": PAY}, **replaces)
    assert list(opened(office, answer)[1].files) == ["roster.csv", "new.csv"]
    assert opened(office, answer)[1].analysis.flow.files == ("roster.csv", "new.csv")

    def choose(number, use):
        control = {"use-of-file": 0}
        return office.fire(expert, office.link("case", f"v={number}"), control, {str(control): use})

    choose(4, "flow")
    assert office.workspace.cases.get(office.case_id).latest == 4
    page, revision = opened(office, order(choose(4, "pay")))
    assert (page, revision.analysis.flow.file, revision.analysis.pay.file) == ("pay", "roster.csv", "new.csv")
    assert "Pay file" in words(office.open(office.client("attorney"), office.link("case", "v=5")).json)

    _, revision = opened(office, order(office.fire(expert, office.link("case", "v=5"), {"remove-file": 0})))
    assert (list(revision.files), revision.analysis.has("pay")) == (["roster.csv"], False)


@pytest.mark.parametrize("fault", ["damaged", "missing"])
def test_a_lost_file_stops_the_bundle_until_it_is_dropped_again(office, expert, fault):
    address = drop(expert, "/upload", {"list.csv": DISCLOSURE})["go"]
    case_id, form = address.split("/")[2], {"address": address}
    upload, bundle = (f"/cases/{case_id}/{route}?v=1" for route in ("upload", "exports/bundle"))
    assert expert.post(bundle, data=form).status_code == 200  # so its results are cached
    [stored] = office.workspace.data_dir.glob(f"cases/{case_id}/*")
    stored.unlink()
    if fault == "damaged":
        stored.write_bytes(DISCLOSURE.replace(b"55", b"35"))
    refusal = expert.post(bundle, data=form)
    assert (refusal.status_code, f"“list.csv” is {fault}" in refusal.json["error"]) == (400, True)

    notice = drop(expert, upload, {"again.csv": DISCLOSURE})["notice"]
    assert notice.startswith("Restored “list.csv”") and "Left out" not in notice
    assert (stored.read_bytes(), office.workspace.cases.get(case_id).latest) == (DISCLOSURE, 1)
    assert expert.post(bundle, data=form).status_code == 200
    assert "already has" in drop(expert, upload, {"again.csv": DISCLOSURE})["error"]


def test_a_damaged_file_is_never_read_and_is_read_as_soon_as_it_is_mended(office, expert):
    def answer():
        return words(expert.post(office.link("answer"), data={"address": office.link("data")}).json)

    def settled():
        return next(text for text in iter(answer, None) if "…" not in text)

    [stored] = office.workspace.data_dir.glob("cases/*/*")
    stored.write_bytes(ROSTER.replace(b"1950", b"1970"))
    assert "is damaged" in settled()
    drop(expert, office.link("upload"), {"roster.csv": ROSTER})
    assert "is damaged" not in settled()


def test_a_bundle_of_several_files_keeps_the_names_that_give_them_their_meaning(office, expert, tmp_path):
    lists = {
        "Selected (2024).csv": b"Job Title,Age\nClerk,55\nClerk,61\nClerk,30\nClerk,old\n",
        "Not selected (2024).csv": b"Job Title,Age\nClerk,35\nClerk,41\nClerk,25\n",
    }
    address = drop(expert, "/upload", lists)["go"]
    bundle = expert.post(address.replace("findings", "exports/bundle"), data={"address": address})
    zipfile.ZipFile(io.BytesIO(bundle.data)).extractall(folder := tmp_path / "bundle")
    results = json.loads((folder / "analysis.results.json").read_bytes())
    assert [(folder / path).read_bytes() for path in results["files"]] == list(lists.values())
    assert "of “Selected (2024).csv”" in str(results["selection"]["warnings"])
    assert app.main(["run", str(folder / "analysis.toml"), "--verify"]) == 0


def test_the_comparison_offers_the_columns_of_every_file(office, expert):
    grades = b"id,Grade\n1,A\n2,B\n"
    _, revision = opened(office, drop(expert, office.link("upload"), {"grades.csv": grades}))
    files = {name: office.workspace.files.get(office.case_id, held) for name, held in revision.files.items()}
    assert "Grade" in columns_of(Study(revision.analysis, files, Engine()), "comparison")


def test_a_report_whose_case_is_deleted_meanwhile_leaves_no_draft(office, expert, monkeypatch):
    def made_while_deleted(view):
        office.workspace.delete_case(office.case_id)
        return Document("Telltale", [], [])

    monkeypatch.setattr("components.web.downloads._document", made_while_deleted)
    response = expert.post(office.link("exports/figures"), data={"address": office.link("report")})
    assert (response.status_code, response.json["error"]) == (400, "This case has been deleted.")
    assert files_holding(office.workspace.data_dir, "Telltale") == []
