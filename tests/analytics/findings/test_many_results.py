"""The pattern by round, unit and group, and in a period at issue, on employers small enough to count."""

from datetime import date

import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.claim.columns import guess_selection, profile_columns
from analytics.compare.bridge import Bridge, chosen_measures
from analytics.compare.side import Side
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.findings.at_issue import breakdown_of, groups_of
from analytics.methods.curves.method import CURVES
from analytics.methods.selection.method import SELECTION
from analytics.records.formats.read import read_table
from analytics.records.source import DataFile, ReadSettings
from components.pages.findings.page import PAGE
from components.ui.blocks import text_of
from components.ui.plotting.common import figure, with_parties

# Of 40 older and 40 younger people, so many leave on each date.
LEAVING = {"2020-03-02": (12, 3), "2021-06-01": (4, 6), "2021-09-01": (1, 0)}
FLOW = {"file": "a.csv", "start": "2020-01-01", "end": "2021-12-31", "involuntary": ["Layoff"]}
APPLIED = {"Asian": (20, 20), "Black": (35, 5), "Declined": (9, 1), "White": (50, 50)}  # rejected, hired


def study_of(path, **analysis):
    return Study(Analysis.parse(analysis), {"a.csv": DataFile.at(path)}, Engine(), all_flow_methods=False)


@pytest.fixture(scope="module")
def roster(tmp_path_factory):
    rows = []
    for side, born in enumerate(("1960-01-15", "1995-01-15")):
        exits = [day for day, counts in LEAVING.items() for _ in range(counts[side])]
        for number, left in enumerate(exits + [""] * (40 - len(exits))):
            kind = ["North", "South"][number % 2], ["Low", "Mid", "High"][number % 3]
            rows.append([f"E{side}{number}", born, "2018-01-02", left, "Layoff" if left else "", *kind])
    columns = ["Employee ID", "Date of Birth", "Hire Date", "Exit Date", "Reason", "Site", "Rating"]
    path = tmp_path_factory.mktemp("rounds") / "a.csv"
    pd.DataFrame(rows, columns=columns).to_csv(path, index=False)
    return path


@pytest.fixture
def applicants(tmp_path):
    lines = [
        f"{race},{fate},{n}" for race, both in APPLIED.items() for fate, n in zip("NY", both, strict=True)
    ]
    (tmp_path / "a.csv").write_text("\n".join(["Race,Hired,People", *lines]))
    selection = {"file": "a.csv", "adverse": {"Hired": "N"}, "count": "People"}
    comparison = {"protected": {"Race": "Black"}, "each_of": "Race"}
    return study_of(tmp_path / "a.csv", selection=selection, comparison=comparison)


def said(study):
    return " ".join(text_of(block.text) for block in PAGE.opening(study) if hasattr(block, "text"))


def test_each_round_has_its_own_people_and_the_total_counts_them_once(roster):
    study = study_of(roster, flow=FLOW, rounds=[{"name": "Spring", "date": "2020-03-02"}], selection={})
    found = study.section_summary("findings")["rounds"]
    first, second, rest = found["rows"]
    assert [row["name"] for row in found["rows"]] == ["Spring", "1 June 2021", "Other dates"]
    assert [(row["pool"], row["reference_pool"]) for row in found["rows"]] == [(40, 40), (28, 37), (24, 31)]
    assert first["p"] == pytest.approx(stats.fisher_exact([[12, 28], [3, 37]]).pvalue)
    assert (first["shortfall"], first["four_fifths_ratio"]) == pytest.approx((4.5, 28 / 37))
    assert (second["expected"], rest["expected"]) == pytest.approx((10 * 28 / 65, 24 / 55))
    assert (found["total"]["pool"], found["total"]["four_fifths_ratio"]) == (40, pytest.approx(23 / 31))
    assert study.result(SELECTION).pooled.people.four_fifths_ratio == pytest.approx(23 / 31)


@pytest.mark.parametrize("by", ["unit", "year", "round"])
def test_with_explanations_the_rows_add_up_to_the_total(roster, by):
    study = study_of(roster, flow=FLOW, comparison={"within": ["Site"], "adjust_for": ["Rating"]})
    found = breakdown_of(study, by)
    assert len(found.rows) > 1
    assert sum(row.headline.shortfall for row in found.rows) == pytest.approx(
        study.pattern.headline.shortfall
    )


def test_the_period_at_issue_binds_the_findings_and_the_cox_model(roster):
    early = {"name": "Early", "date": "2020-03-02", "age": 60}
    parts = {"flow": FLOW, "plaintiffs": [early], "selection": {}, "curves": {"resamples": 200}}
    study = study_of(roster, comparison={"since": "2021-01-01"}, **parts)
    findings = study.findings
    assert (findings.pattern.headline.observed, findings.background.headline.observed) == (5, 12)
    assert findings.of("day", 0).lean is None
    assert "As background, before 1 January 2021 they had 12 of 15, where 7.5 would" in said(study)
    assert "The decision about Early, on 2 March 2020, is outside the period at issue." in said(study)
    assert "in decisions from 1 January 2021 on." in study.scope("selection").stamp
    own_dates = study.changed({"comparison.since": None, "curves.cox_from": "2021-01-01"})
    assert study.result(CURVES).headline.ratio == own_dates.result(CURVES).headline.ratio
    veil = with_parties(figure([]), study.analysis, study.flow.window)["layout"]["shapes"][0]
    assert (veil["x0"], veil["x1"]) == ("2020-01-01", "2021-01-01")
    assert study.changed({"selection.since": "2020-01-01"}).scope("selection").departs

    sides = Side("Theirs", study_of(roster, **parts)), Side("Ours", study)
    (step,) = Bridge(*sides, *chosen_measures(*sides, "pattern")).steps
    assert (step.title, step.change) == ("The period at issue", pytest.approx(-4.5))


def test_an_older_case_with_selections_own_dates_keeps_its_verdict(roster):
    study = study_of(roster, flow=FLOW, comparison={"within": ["Site"]}, selection={"since": "2021-01-01"})
    assert study.findings.verdicts[0].given.p == study.result(SELECTION).headline.p
    assert "though Selection counts only decisions from 1 January 2021 on" in said(study)


def test_each_group_is_set_against_the_largest_with_holms_correction(applicants):
    rows = applicants.section_summary("findings")["groups"]
    assert [row["name"] for row in rows] == ["Asian", "Black"]
    p_values = [stats.fisher_exact([APPLIED[row["name"]], APPLIED["White"]]).pvalue for row in rows]
    assert [row["p"] for row in rows] == pytest.approx(p_values)
    assert [row["p_adjusted"] for row in rows] == pytest.approx(multipletests(p_values, method="holm")[1])
    assert rows[1]["ratio_to_best"] == pytest.approx((5 / 40) / (50 / 100))
    link = PAGE.exhibit(applicants, "groups").rows[0][0]
    assert applicants.changed(link.changes).pattern.p == pytest.approx(p_values[0])


def test_a_column_of_one_value_has_no_groups(roster):
    with pytest.raises(InputError, match="must hold from 2 to 20"):
        groups_of(study_of(roster, flow=FLOW, comparison={"each_of": "Hire Date"}))


def test_a_plain_name_goes_with_its_rule(applicants):
    named = applicants.changed({"comparison.group_names": "race: black = Black applicants"})
    assert said(named).startswith("Black applicants had 35 of 105 ")
    assert "Black" not in said(named.changed({"comparison.protected": {"Race": "Asian"}})).split(".")[0]


def test_a_list_says_that_it_cannot_obey_a_period(applicants):
    dated = applicants.changed({"comparison.since": "2021-01-01"})
    assert "These records give no dates" in said(dated)
    assert [one.code for one in dated.scope("selection").warnings] == ["period-without-dates"]


def test_a_table_of_the_numbers_who_applied_and_were_hired(tmp_path):
    lines = [f"{race},{sum(counts)},{counts[1]}" for race, counts in APPLIED.items()]
    (tmp_path / "a.csv").write_text("\n".join(["Race,Applied,Hired", *lines]))
    table = read_table(DataFile.at(tmp_path / "a.csv"), ReadSettings())
    guess = guess_selection(profile_columns(table), date.min)
    assert (guess["count"], guess["chosen"]) == ("Applied", "Hired")
    selection = {"file": "a.csv", "count": "Applied", "chosen": "Hired"}
    comparison = {"protected": {"Race": "Black"}, "reference": {"Race": "White"}, "each_of": "Race"}
    study = study_of(tmp_path / "a.csv", selection=selection, comparison=comparison)
    with pytest.raises(InputError, match="counts a good outcome") as refusal:
        study.result(SELECTION)
    hiring = study.changed(refusal.value.notice.remedy.changes)
    found = hiring.summary()["findings"]
    assert found["pattern"]["verdict"] == found["verdicts"][0]["verdict"] == "disadvantage"
    assert found["pattern"]["shortfall"] == pytest.approx(55 * 40 / 140 - 5)
    assert found["groups"][1]["four_fifths_ratio"] == pytest.approx(0.25)
    assert said(hiring).startswith("Applicants whose Race is Black had 5 of 55 offers")
    assert len(PAGE.exhibit(hiring, "groups").rows) == 2
    with pytest.raises(InputError, match="more than the number of people on lines"):
        hiring.changed({"selection.count": "Hired", "selection.chosen": "Applied"}).result(SELECTION)
