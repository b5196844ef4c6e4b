import io
import re
import shutil
import subprocess
import tomllib
import zipfile

import numpy as np
import plotly.graph_objects as go
import pytest

from analytics import simulation
from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.methods.explanations.export import FILE, SCRIPT
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.surface.method import SURFACE
from analytics.records.source import DataFile
from components.pages.explanations.download import archive
from components.pages.explanations.finding import contribute
from components.pages.explanations.page import PAGE
from components.pages.findings.opening import overall_of
from components.pages.findings.page import PAGE as FINDINGS
from components.ui.blocks import Caution, Figure, Lead, Problem, Text, flattened, text_of
from components.ui.plotting.common import PROTECTED
from tests import toy_outcome
from tests.prerequisites import missing

AWKWARD = '=Rating "é", <b>'
ALIKE = {
    "comparison.within": ["Department"],
    "comparison.adjust_for": [AWKWARD, "Years of Education"],
    "comparison.tenure_bands": [2, 5],
}


def study_of(folder, **parts):
    return Study(Analysis.parse(parts), {path.name: DataFile.at(path) for path in folder.iterdir()}, Engine())


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Older employees are rated lower, and the low-rated are terminated more."""
    folder, employer = tmp_path_factory.mktemp("explanations"), simulation.simulated_employer(300)
    flow, random = employer.flow, np.random.default_rng(1)
    is_low = random.random(300) < 0.05 + 0.45 * (flow.age_on(800) >= 40) + 0.45 * (flow.cause == 1)
    rating = np.where(is_low, '=1+1 "low"', random.choice(["#2, it's", "+é"], 300))
    employer.roster.assign(**{AWKWARD: rating}).to_csv(folder / "roster.csv", index=False)
    window = {
        "start": flow.window.start,
        "end": flow.window.end,
        "involuntary": simulation.INVOLUNTARY_REASONS,
    }
    coarse = {"period_days": 366, "band_years": 10}
    return study_of(
        folder, flow={"file": "roster.csv"} | window, plaintiffs=employer.plaintiffs(), surface=coarse
    )


def shown(study, kind, page=PAGE):
    return [block for block in flattened(page.blocks(study)) if isinstance(block, kind)]


def said(study, page=PAGE):
    return " ".join(text_of(block.text) for block in shown(study, Lead | Text | Caution | Problem, page))


def test_the_page_has_its_figures_and_warns_where_adjusting_may_hide_the_gap(study):
    study = study.changed(ALIKE)
    figures = {block.key: go.Figure(block.figure) for block in shown(study, Figure)}
    assert list(figures) == ["steps", "combinations", "units"]
    assert not any(
        '", <b>' in figure.to_json().replace("\\u003c", "<").replace("\\u003e", ">")
        for figure in figures.values()
    )
    assert f"Part of the gap goes with {AWKWARD}, which" in said(study)
    assert "If the employer" not in said(study.changed({"explanations.beyond_control": [AWKWARD]}))
    assert "one undated value of" in said(study.changed({"comparison.adjust_for": ["Grade"]}))


def test_a_plaintiffs_probability_is_the_surfaces_under_that_step(study):
    result = study.changed(ALIKE | {"explanations.order": ["(tenure)"]}).result(EXPLANATIONS)
    for step, changes in zip(result.stepwise.steps, ({}, {"comparison.tenure_bands": [2, 5]}), strict=False):
        expected = [one.probability for one in study.changed(changes).result(SURFACE).plaintiffs]
        assert list(result.at_plaintiffs(step).probabilities) == expected


def test_the_download_gives_the_same_steps_in_r(study, tmp_path):
    if not shutil.which("Rscript"):
        missing("there is no Rscript")
    study = study.changed(ALIKE | {"explanations.order": [AWKWARD]})
    zipfile.ZipFile(io.BytesIO(archive(study, "A case"))).extractall(tmp_path)
    table = (tmp_path / "risk-sets.csv").read_text(encoding="utf-8")
    assert "'=1+1" in table
    assert "S000" not in table
    assert "Rating" not in (tmp_path / "steps.R").read_text()
    output = subprocess.run(
        ["Rscript", "steps.R"], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    theirs = np.array(re.findall(r"log odds ratio (\S+)  se (\S+)", output), float)
    ours = [(step.estimate.ratio.log, step.estimate.se) for step in study.result(EXPLANATIONS).stepwise.steps]
    assert theirs == pytest.approx(np.array(ours), abs=3e-5)


def test_the_script_says_when_rs_exact_method_overflows(tmp_path):
    if not shutil.which("Rscript"):
        missing("there is no Rscript")
    (tmp_path / FILE).write_text("Date,Protected,People,Chosen\nday,1,600,320\nday,0,600,280\n")
    script = SCRIPT.format(file=FILE, rows=2, columns="", models="chosen ~ protected + strata(date)")
    done = subprocess.run(
        ["Rscript", "-"], input=script, cwd=tmp_path, capture_output=True, text=True, check=True
    )
    assert "step 0  no result: R's exact method overflowed, since" in done.stdout


def test_findings_says_that_it_is_unadjusted_and_names_the_column(study):
    study = Study(study.analysis.replace(explanations={}), study.files, study.engine, all_flow_methods=False)
    assert "unadjusted, their odds were" in said(study, FINDINGS).lower()
    assert f"{AWKWARD} is tied to both age and termination" in said(study, FINDINGS)
    assert not {"Unadjusted,", "unadjusted,", "tied"} & set(said(study.changed(ALIKE), FINDINGS).split())
    by_sex = said(study.changed({"comparison.protected": {"Sex": "F"}}), FINDINGS)
    assert "Unadjusted, their odds were" in by_sex and "is tied" not in by_sex


def test_a_list_of_decisions_is_read_as_selection_reads_it(tmp_path):
    rows = [f"{'FM'[n % 2]},{'ab'[n % 3 > 0]},{int(n < 12 and n % 2 == 0)}" for n in range(40)]
    (tmp_path / "list.csv").write_text("\n".join(["Sex,Unit,Out", *rows]))
    selection = {"file": "list.csv", "adverse": {"Out": "1"}, "protected": {"Sex": "F"}, "strata": ["Unit"]}
    study = study_of(tmp_path, selection=selection)
    assert study.is_set_up("explanations")
    assert "for employees whose Sex is F were at least" in said(study)
    assert study.summary(["explanations"])["explanations"]["steps"][1]["se"] is None
    unticked = study.changed(study.changes_to(study.claim.keeping()))
    assert (unticked.claim, unticked.scope("selection").departs) == (study.claim.keeping(), False)
    assert "no column “Rating”" in said(study.changed({"comparison.adjust_for": ["Rating"]}))


def test_a_disclosure_is_a_list_of_decisions_too(tmp_path):
    rows = [f"{'AB'[n % 2]},{30 + n},{'Yes' if n % 5 == 0 or n > 24 else 'No'}" for n in range(30)]
    (tmp_path / "list.csv").write_text("\n".join(["Job Title,Age,Selected", *rows]))
    study = study_of(tmp_path, selection={"file": "list.csv", "source": "disclosure"})
    assert [column.name for column in study.result(EXPLANATIONS).candidates] == ["Job Title"]
    assert "Of 10 layoffs in the two groups, 8 fell" in shown(study, Figure)[0].description
    assert "In the same Job Title, their odds were" in said(study, FINDINGS)


@pytest.fixture
def awards(tmp_path, monkeypatch):
    """A good outcome, which the protected group gets less often."""
    toy_outcome.add_awards(monkeypatch)
    return study_of(tmp_path, **tomllib.loads(toy_outcome.write_case(tmp_path).read_text()))


def test_another_outcome_is_told_in_its_own_words(awards):
    files = zipfile.ZipFile(io.BytesIO(archive(awards, "A case")))
    download = files.read("steps.R"), files.read("risk-sets.csv").splitlines()[0]
    everything = repr([PAGE.blocks(awards), contribute(awards), overall_of(awards), download, PAGE.note])
    assert not re.findall(r"terminat|fired|layoff|employee|(?<!'uirevision': ')kept", everything, re.I)
    assert "the odds of award for nominees aged 40 and over were 0." in said(awards)
    assert "awards, where" in text_of(overall_of(awards).happened)


def test_the_surface_gives_a_good_outcomes_probability_of_lower_odds(awards, tmp_path):
    plaintiffs = [{"name": "A. Lee", "date": "2021-06-01", "age": 55}]
    study = study_of(tmp_path, **tomllib.loads(toy_outcome.ANALYSIS), plaintiffs=plaintiffs)
    assert study.result(EXPLANATIONS).plaintiffs == study.plaintiffs
    assert "probability of lower odds" in shown(study, Figure)[0].note


def test_low_odds_of_a_good_outcome_are_the_disadvantage(awards):
    result = awards.result(EXPLANATIONS)
    assert result.headline.is_worse and result.headline.ratio.high < 1
    assert (result.units.pattern, result.units.leaning.observed) == ("common", 3)
    assert all(unit.p_against < 0.05 for unit in result.units.units)
    assert "as common in the comparison group and brings" in said(awards)
    figures = {block.key: go.Figure(block.figure) for block in shown(awards, Figure)}
    assert "below 1, the protected group fared worse" in figures["steps"].layout.xaxis.title.text
    (below,) = figures["combinations"].select_traces({"name": "Significantly below 1"})
    assert below.marker.color == PROTECTED


@pytest.mark.parametrize(("older", "is_said"), [(9, True), (16, False), (5, False)])
def test_the_page_says_where_walds_test_and_the_exact_one_disagree(tmp_path, older, is_said):
    people = ["55,Y"] * older + ["55,N"] * (40 - older) + ["30,Y"] * 4 + ["30,N"] * 50
    (tmp_path / "list.csv").write_text("\n".join(["Age,Laid off", *people]))
    selection = {"file": "list.csv", "adverse": {"Laid off": "Y"}}
    study = study_of(tmp_path, selection=selection, comparison={"protected_age": 40})
    said = [one.text for one in PAGE.answer(study) if isinstance(one, Caution)]
    # As from clogit and fisher.test.
    in_r = "by the regression (p = 0.0462), but not by the exact test (p = 0.0666)"
    assert [in_r in text for text in said if "exact test" in text] == ([True] if is_said else [])
