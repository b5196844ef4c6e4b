"""The expert's report of a small simulated case, through the server's routes and the command line."""

import html
import io
import json
import re
import shutil
import zipfile
from dataclasses import replace

import docx
import pytest

import app
from analytics import simulation
from analytics.case.analysis import Analysis
from analytics.case.report import ReportSettings
from analytics.methods.losses.method import LOSSES
from analytics.methods.pay.method import PAY
from analytics.methods.surface.method import SURFACE
from cache.cases import Revision, new_case_id
from cache.engine import ServerEngine
from cache.marks import Mark
from components.pages.marks.frozen import frozen
from components.pages.report.content.material import with_finished_run
from components.ui import wording
from components.ui.address import Address
from components.ui.blocks import Lead, TableBlock
from components.ui.needs import LOCAL_USER
from components.ui.view import View
from tests.components.exports.test_downloads import one_pixel, without_scripts
from tests.components.web.office import Office, words

NAME, FILE = "Telltale Quux", "quux_roster.csv"
MARKUP = "<b>{0}</b> & {{7*7}}"
REPORT = ReportSettings(
    parties="TELLTALE QUUX v. A firm",
    author="A. Expert",
    opinions=[f"Ms. Quux: {{number: {NAME}, probability}}. {MARKUP}\n\nSee {{exhibit: chance/shares}}."],
    exhibits=["marked/1", "data/headcount"],
    legend="Confidential",
)


class Case:
    def __init__(self, folder):
        self.office, self.id = Office(folder), new_case_id()
        self.workspace, employer = self.office.workspace, simulation.simulated_employer(200)
        self.person = employer.roster.iloc[0, 0]
        window = {"start": simulation.WINDOW.start, "end": simulation.WINDOW.end}
        parts = {
            "flow": {"file": FILE, "involuntary": simulation.INVOLUNTARY_REASONS, **window},
            "plaintiffs": [{"name": NAME, "date": "2022-03-18", "age": 52, "id": f"{self.person}-gone"}],
            "events": [{"name": "Quux complains", "date": "2021-03-01"}],
            "surface": {"period_days": 183, "band_years": 10, "anisotropy": 1, "draws": 100},
            "chance": {"replays": 200},
        }
        content = io.BytesIO(employer.roster.to_csv(index=False).encode())
        with self.workspace.files.received(content, 1 << 20) as file:
            first = Revision(Analysis.parse(parts), {FILE: file.digest}, confirmed=True)
            self.workspace.create_case(self.id, "Quux v. A firm", first, [file], LOCAL_USER, "Uploaded")
        copy = frozen([Lead(f"About {NAME}."), TableBlock("kept", "A table", ["Who"], [[NAME]])])
        self.workspace.marks.add(self.id, Mark(0, "Quux's view", "surface", None, 1, {}, {}, "x", ""), copy)
        self.workspace.reports.put(self.id, REPORT)
        self.address = f"/cases/{self.id}/report?v=1"

    def export(self, what, **form):
        url = f"/cases/{self.id}/exports/{what}"
        with self.office.client().post(url, data={"address": self.address, **form}) as response:
            return response.data, response.headers

    def word(self, **form):
        figures, headers = self.export("figures", **form)
        images = {name: (io.BytesIO(one_pixel()), "blob") for name in json.loads(figures)}
        return figures, self.export("report", format="word", draft=headers["X-Draft"], **form, **images)[0]

    def study(self, **changes):
        case = self.workspace.cases.get(self.id)
        view = View(self.workspace, LOCAL_USER, "expert", case, Address("report", self.id, 1, changes))
        return view.study_with(ServerEngine(self.workspace, self.id, LOCAL_USER, patience=100))


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    return Case(tmp_path_factory.mktemp("report") / "data")


def test_the_word_report_has_the_rules_parts_with_real_styles_and_references(case):
    word = docx.Document(io.BytesIO(case.word()[1]))

    def styled(name):
        return [one.text for one in word.paragraphs if one.style.name == name]

    probability = wording.probability(case.study().result(SURFACE).plaintiffs[0].probability)
    assert styled("Numbered Paragraph")[:2] == [
        f"Opinion 1. Ms. Quux: {probability}. {MARKUP}",
        "Basis and reasons. See Exhibit 3.",
    ]
    assert styled("Caption")[:3] == [
        "Exhibit 1. Quux's view",
        "Exhibit 2. Headcount",
        "Exhibit 3. How often chance alone shows as much",
    ]
    assert styled("Heading 1")[:3] == ["I. Opinions", "II. Facts and data considered", "III. Findings"]
    text, markup = "\n".join(one.text for one in word.paragraphs), word.element.xml
    for part in ("qualifications", "publications", "earlier testimony", "compensation"):
        assert f"[Missing: {part}]" in text
    for expected in ("Signature:", "the live fit", "Mantel, N. and Haenszel, W. (1959)", "Odds ratio. One"):
        assert expected in text
    assert not re.search(r"\b(Tick|Click|Case page)\b", text)
    referred = set(re.findall(r"REF (_\w+)", markup))
    assert len(referred) > 10
    assert referred <= set(re.findall(r'w:name="(_\w+)"', markup))
    assert {table.style.name for table in word.tables[1:]} == {"Report Table"}
    assert word.sections[0].header.paragraphs[0].text == "Confidential"


def test_pseudonyms_leave_no_name_or_id_in_any_part_of_either_file(case):
    figures, word = case.word(pseudonyms="yes")
    with zipfile.ZipFile(io.BytesIO(word)) as parts:
        unpacked = b"".join(map(parts.read, parts.namelist()))
    page = case.export("report", format="html", pseudonyms="yes", page=["findings", "surface"])[0]
    for content in (figures, unpacked, page.partition(b"</script>")[0]):
        assert b"Plaintiff 1" in content
        assert not re.search(f"telltale|quux|{case.person}", content.decode(errors="replace"), re.IGNORECASE)
    assert b"would identify" in case.export("report", format="html", pseudonyms="yes", employees="yes")[0]


def test_the_command_fills_in_citations_and_flags_a_moved_number(case, tmp_path, capsys):
    study, path, report = case.study(), tmp_path / "analysis.toml", tmp_path / "report.html"
    shutil.copy(study.files[FILE].path, tmp_path / FILE)
    stale = REPORT.replace(cited={f"{NAME}, probability": "1%"})
    path.write_text(study.analysis.replace(report=stale).to_toml())
    assert app.main(["run", str(path), "--report", str(report)]) == 0
    assert "rests on the live fit" in capsys.readouterr().err
    printed = without_scripts(report.read_bytes())
    for expected in ("[To review: was 1%]", html.escape(MARKUP), "Not available: exhibit “marked/1”"):
        assert expected in printed


def test_the_page_lists_a_citation_that_these_settings_cannot_give(case):
    office, base = case.office, {"report-base": REPORT.model_dump(mode="json")}
    gone = REPORT.replace(assignment="{number: Nobody, probability}", cited={"Nobody, probability": "9%"})
    case.export("figures")  # so that nothing is still being worked out
    case.workspace.reports.put(case.id, gone)
    told = words(office.fire(office.client(), case.address, "checks-poll", base).json)
    case.workspace.reports.put(case.id, REPORT)
    assert re.search(r"Nobody, probability: was 9%,.*Assignment.*not available now", told)


def html_of(case, report, **form):
    case.workspace.reports.put(case.id, report)
    try:
        return html.unescape(without_scripts(case.export("report", format="html", **form)[0]))
    finally:
        case.workspace.reports.put(case.id, REPORT)


def test_the_body_has_the_table_of_results_and_nothing_that_an_expert_would_not_sign(case):
    printed, found = html_of(case, REPORT), case.study().pattern.headline
    findings = printed.split("III. Findings</h2>")[1].partition("</section>")[0]
    for number in (wording.number(found.shortfall, 1), wording.number(found.standard_deviations)):
        assert f">{number}</td>" in findings
    assert not re.search(r"`|may argue|on neither|Handout|Woolf estimate|comparison\.\w+|[Vv]erdict", printed)


def test_a_citation_of_a_verdict_from_an_earlier_version_gives_the_finding(case):
    report = REPORT.replace(assignment="<{number: whole group, verdict}|{number: whole group, finding}>")
    assert re.search(r"<((?:a|no) statistically significant \w+)\|\1>", html_of(case, report))


def test_an_analysis_that_is_left_out_is_named_once_and_the_findings_own_stays(case):
    assert "Cox regression" in html_of(case, REPORT)
    printed = html_of(case, REPORT.replace(left_out=["curves", "chance"]))
    assert "not reported here: “Curves”." in printed
    assert "Cox" not in printed
    assert "replay" in printed


def test_edits_hold_under_pseudonyms(case):
    draft = f"Results are given for {NAME}, aged 51 on 18 March 2022."
    edited = REPORT.replace(edits=[{"draft": draft, "text": "Ms. Quux was {51}."}])
    assert "Plaintiff 1 was 52. <mark>[To review: 51 is now 52]" in html_of(case, edited, pseudonyms="yes")


def test_a_list_of_employees_has_only_the_columns_that_were_used(case):
    printed = html_of(case, REPORT, employees="yes", page=["data"])
    records = printed.split("The records analysed</h3>")[1].partition("</figure>")[0]
    assert re.search(r"<th[^>]*>Termination Reason", records)
    assert not re.search(r"<th[^>]*>Salary", records)
    assert "that no analysis uses. The download has all." in records


def test_the_bundle_of_two_claims_verifies_both_and_gives_their_report(case, tmp_path, capsys):
    scenarios, pay = case.workspace.scenarios, {"findings.verdict_from": "pay", "pay.pay": "Salary"}
    losses = {"losses.since": "2020-01-01", "losses.through": "2024-06-30", "losses.interest": 0.05}
    pay |= losses
    scenarios.save(case.id, "Layoffs", 1, {"pay.pay": "Salary", **losses}, LOCAL_USER)
    scenarios.save(case.id, "Pay", 1, pay, LOCAL_USER)
    claims = [{"name": "Layoffs"}, {"name": "Pay"}]
    gap_key = "Pay: pay gap, Age on 30 June 2023: 40 or more"
    opinion = f"It is {{number: {gap_key}}}, and costs {{number: Pay: the class's loss, total}}."
    report = ReportSettings(claims=claims, opinions=[opinion])
    case.workspace.reports.put(case.id, report)
    zipfile.ZipFile(io.BytesIO(case.export("bundle")[0])).extractall(tmp_path)
    served = html_of(case, report)
    for one in scenarios.all(case.id):
        scenarios.delete(case.id, one.id, LOCAL_USER)
    assert "Not available: claim “Pay”" in html_of(case, report)
    assert len(list((tmp_path / "data").iterdir())) == 1

    results = json.loads((tmp_path / "claim-2.results.json").read_text())
    results["findings"]["significance"] = 0.5
    (tmp_path / "claim-2.results.json").write_text(json.dumps(results))
    path = tmp_path / "report.html"
    assert app.main(["run", str(tmp_path / "analysis.toml"), "--verify", "--report", str(path)]) == 1
    assert re.search("(?s)Reproduced.*The claim “Pay”.*NOT REPRODUCED: 1 of", capsys.readouterr().out)
    gap = wording.percent(case.study(**pay).result(PAY).headlines[0].gap, signed=True)
    total = wording.number(case.study(**pay).result(LOSSES).losses["pay_gap"].money.total, 0)
    for printed in (served, without_scripts(path.read_bytes())):
        assert f"It is {gap}, and costs {total}." in printed
        assert re.search(
            r"Exhibit \d+\. The totals \(Pay\)",
            printed.partition("Appendix A. Other analyses (Layoffs)</h2>")[0],
        )
        of_pay = printed.split("Claim 2: Pay</h2>")[1].partition("</section>")[0]
        assert "were paid" in of_pay and "cannot be added" in of_pay
        assert not re.search("terminat|resign", of_pay)


def test_a_finished_run_is_used_for_its_own_settings_only(case, monkeypatch):
    asked = case.study(**{"surface.method": "mcmc"})
    assert with_finished_run(asked).result(SURFACE).method == "live"
    with monkeypatch.context() as patch:  # stores the run as a background job would
        patch.setattr(ServerEngine, "sample", ServerEngine.compute)
        run = replace(asked).result(SURFACE)
    used = with_finished_run(case.study()).result(SURFACE)
    assert (used.method, used.plaintiffs[0].probability) == ("mcmc", run.plaintiffs[0].probability)
    assert with_finished_run(case.study(**{"surface.roughness": 3})).result(SURFACE).method == "live"
    assert b"come from an MCMC run" in case.export("report", format="html")[0]
