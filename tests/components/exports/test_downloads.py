"""The demo case's exports, through the server's own routes."""

import csv
import html
import io
import json
import math
import re
import struct
import zipfile
import zlib
from dataclasses import replace

import docx
import pytest

import app
from analytics import VERSION
from analytics.case.analysis import Analysis
from analytics.case.report import ReportSettings
from analytics.claim.parties import Plaintiff
from components.ui import wording
from components.ui.needs import LOCAL_USER
from components.web.dashboard import create_app
from tests.plain_demo import create_demo

HOSTILE = '<img src=x onerror="alert(1)"></script>'
QUICK_PAGES = ["findings", "data", "surface", "pay", "timing"]


class Demo:
    def __init__(self, folder):
        self.server = create_app(folder).server
        self.workspace = self.server.config["WORKSPACE"]
        self.id = create_demo(self.workspace, LOCAL_USER)
        first = self.workspace.cases.revision(self.id, 1)
        plaintiffs = [*first.analysis.plaintiffs, Plaintiff(name=HOSTILE, date="2022-11-04", age=50)]
        edited = replace(first, analysis=first.analysis.replace(plaintiffs=plaintiffs))
        self.workspace.cases.save(self.id, edited, LOCAL_USER, "Added a plaintiff")
        self.workspace.scenarios.save(self.id, "Defence prior", 2, {"surface.roughness": 0.1}, LOCAL_USER)
        self.workspace.reports.put(self.id, ReportSettings(author="A. Expert", opinions=[HOSTILE]))
        self.digest = next(iter(first.files.values()))

    def address(self, page):
        return f"/cases/{self.id}/{page}?v=2&surface.roughness=10"

    def export(self, what, on="report", status=200, **form):
        url = f"/cases/{self.id}/exports/{what}"
        with self.server.test_client().post(url, data={"address": self.address(on), **form}) as response:
            assert response.status_code == status, response.text
            return response.data

    def page(self, slug):
        """The page's exhibits as JSON, from the callback that the browser calls."""
        outputs = [{"id": "exhibits", "property": "children"}, {"id": "exhibits-reply", "property": "data"}]
        body = {
            "output": "..exhibits.children...exhibits-reply.data..",
            "outputs": outputs,
            "inputs": [{"id": "exhibits-request", "property": "data", "value": 1}],
            "state": [{"id": "address", "property": "data", "value": self.address(slug)}],
        }
        return (
            self.server.test_client().post("/_dash-update-component", json=body).json["response"]["exhibits"]
        )


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    return Demo(tmp_path_factory.mktemp("exports") / "data")


@pytest.fixture(scope="module")
def unpacked(demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundle")
    zipfile.ZipFile(io.BytesIO(demo.export("bundle"))).extractall(folder)
    return folder


def links_in(node):
    if isinstance(node, list):
        return [text for child in node for text in links_in(child)]
    if not isinstance(node, dict):
        return []
    props = node.get("props", node)
    return [props["children"]] if node.get("type") == "A" else links_in(props.get("children"))


def one_pixel():
    def chunk(kind, content):
        return (
            struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))
        )

    header = struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0)
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(b"\0\0")) + chunk(b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + chunks


def word_report(demo, **form):
    images = {name: (io.BytesIO(one_pixel()), "blob") for name in json.loads(demo.export("figures", **form))}
    return docx.Document(io.BytesIO(demo.export("report", format="word", **form, **images))), len(images)


def without_scripts(report):
    return re.sub(r"<(script|style).*?</\1>", "", report.decode(), flags=re.DOTALL)


def test_the_page_both_reports_and_the_json_show_the_same_numbers(demo, unpacked, capsys):
    assert app.main(["run", str(unpacked / "analysis.toml"), "--json"]) == 0
    results = json.loads(capsys.readouterr().out)
    numbers = [
        *(wording.probability(one["probability"]) for one in results["surface"]["plaintiffs"]),
        *(wording.probability(one["probability"]) for one in results["bands"]["plaintiffs"]),
        *(wording.ratio(math.exp(one["log_hazard_ratio"])) for one in results["curves"]["plaintiffs"]),
        *(
            wording.p_equals(one["day_protected"]["fisher"]["p_two_sided"])
            for one in results["selection"]["plaintiffs"]
        ),
        wording.p_equals(results["curves"]["cox"]["p"]),
        wording.p_equals(results["selection"]["p"]),
        wording.percent(results["pay"]["direct"]["gaps"]["Sex"]["percent"] / 100, signed=True),
        wording.ratio(results["anticipatory"]["face_value"]["protected"]["median"]),
    ]
    assert len(set(numbers)) > 12

    printed = without_scripts(demo.export("report", format="html", page="findings"))
    in_html = [html.unescape(cell) for cell in re.findall(r"<td[^>]*>(.*?)</td>", printed, re.DOTALL)]
    word, _ = word_report(demo, page="findings")
    in_word = [cell.text for table in word.tables for row in table.rows for cell in row.cells]
    on_page = links_in(demo.page("findings"))
    for number in numbers:
        assert number in on_page
        assert any(cell.startswith(number) for cell in in_html), number
        assert any(cell.startswith(number) for cell in in_word), number


def test_a_bundle_verifies_until_its_data_is_altered(demo, tmp_path, capsys):
    zipfile.ZipFile(io.BytesIO(demo.export("bundle", scenario="Defence prior"))).extractall(tmp_path)
    analysis, roster = tmp_path / "analysis.toml", next((tmp_path / "data").iterdir())
    assert Analysis.load(analysis).report.opinions == (HOSTILE,)
    assert "roughness = 0.1\n" in analysis.read_text()
    assert demo.workspace.security_log.newest(1)[0].event == "bundle-taken"
    assert "[anticipatory] has no stored result" in (tmp_path / "README.txt").read_text()
    analysis.write_text(analysis.read_text().partition("[anticipatory]")[0])  # its MCMC run is slow
    assert app.main(["run", str(analysis), "--verify"]) == 0

    roster.write_text(roster.read_text().replace("Layoff", "Resigned", 1))
    assert app.main(["run", str(analysis), "--verify"]) == 1
    assert re.search(r"files\.data/.*\n(.*\n)*flow\.involuntary: stored", capsys.readouterr().out)


def test_a_bundle_can_leave_out_the_reports_text(demo):
    bundle = zipfile.ZipFile(io.BytesIO(demo.export("bundle", without_text="yes")))
    assert b"[report]" not in bundle.read("analysis.toml")


def test_a_report_is_whole_and_lists_employees_only_when_asked(demo):
    report = without_scripts(demo.export("report", format="html", page=QUICK_PAGES))
    exhibits = [int(number) for number in re.findall(r"<h3>Exhibit (\d+)\.", report)]
    assert exhibits == list(range(1, report.count("<figure") + 1))
    for expected in ("Rows set aside", "Defence prior", "Woodworth", "Seed: 1.", demo.digest, VERSION):
        assert expected in report
    assert html.escape(HOSTILE) in report
    assert not re.search(r"<img|<a href=\"http|S00\d\d\d", report)
    assert "S00001" in without_scripts(demo.export("report", format="html", page="data", employees="yes"))


def test_a_word_report_has_every_figure_and_takes_none_drawn_for_other_numbers(demo):
    word, figures = word_report(demo, page="surface")
    assert len(word.inline_shapes) == figures > 3
    names = json.loads(demo.export("figures", page="surface", scenario="Defence prior"))
    images = {name: (io.BytesIO(one_pixel()), "blob") for name in names}
    assert b"A result changed" in demo.export("report", status=400, format="word", page="surface", **images)


def test_an_exhibit_carries_its_stamp_and_enters_the_history(demo):
    content = demo.export("exhibit", on="findings", key="workforce", format="csv").decode("utf-8-sig")
    stamp = "\n".join(row[0] for row in csv.reader(io.StringIO(content)) if len(row) == 1)
    for expected in ("The workforce as a whole", "(revision 2)", demo.digest, "roughness = 10", VERSION):
        assert expected in stamp
    assert "The workforce as a whole" in demo.workspace.cases.history(demo.id)[0].action
