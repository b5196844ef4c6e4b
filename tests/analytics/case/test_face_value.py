"""Files whose values do not mean what they seem to, from their bytes to the counts."""

from datetime import date

import pandas as pd
import pyreadstat
import pytest

from analytics.case.analysis import Analysis
from analytics.case.recognition import Kind, recognise
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.pay.method import PAY
from analytics.methods.selection.method import SELECTION
from analytics.records.careers.production.snapshots import day_in_name
from analytics.records.formats.read import read_table, read_tables
from analytics.records.source import DataFile, ReadSettings
from analytics.records.values.dates import parse_dates
from tests.analytics.text_tables import table_of
from tests.prerequisites import CASES

WOMEN = {"adverse": {"Result": "Laid off"}, "protected": {"Sex": "F"}}


def study_of(folder, files, section, settings, **more):
    for name, text in files.items():
        (folder / name).write_text(text.replace(";", "\n") + "\n", encoding="utf-8")
    if section == "selection":
        settings = settings | {"sweep_to": 40}
    analysis = Analysis.parse({section: {"files": list(files), **settings}, **more})
    return Study(analysis, {name: DataFile.at(folder / name) for name in files}, Engine())


def counts(study):
    pooled = study.result(SELECTION).pooled
    return pooled.protected_adverse, pooled.protected_total, pooled.others_adverse, pooled.others_total


@pytest.mark.parametrize(
    "rows",
    [
        "F,Laid off,8;F,Kept,12;F,Staff,20;M,Laid off,5;M,Kept,25;M,Staff,30",
        "F,Laid off,8;F,All employees,20;M,Laid off,5;M,All employees,30",
        "F,Laid off,8;F,Kept,12;M,Laid off,5;M,Kept,25;Both sexes,Laid off,13;Both sexes,Kept,37",
        "F,Laid off,8;F,All,20;All,Laid off,13;All,All,50",
    ],
)
def test_totals_among_head_counts_add_nobody(tmp_path, rows):
    files = {"counts.csv": f"Sex,Result,Count;{rows}"}
    assert counts(study_of(tmp_path, files, "selection", WOMEN | {"count": "Count"})) == (8, 20, 5, 30)


def test_a_mark_that_the_reference_names_is_a_value(tmp_path):
    files = {"list.csv": "Race,Result;B,Laid off;B,Kept;NA,Kept;NA,Laid off;NA,Kept;W,Kept;B/W,Kept"}
    comparison = {"protected": {"Race": "B"}, "reference": {"Race": "NA"}}
    study = study_of(tmp_path, files, "selection", {"adverse": WOMEN["adverse"]}, comparison=comparison)
    assert counts(study) == (1, 3, 1, 3)


@pytest.mark.parametrize(
    "files",
    [
        "Title,Age,Selected,Notes;A,50,Yes,;A,55,Yes,Took the VSP;A,52,No,;A,30,Yes,;A,31,No,",
        "Title,Age,Selected;A,50,Yes;A,55,Voluntary;A,52,No;A,30,Yes (involuntary);A,31,No",
        "Title,Age,Status;A,50,Involuntary;A,55,Volunteered;A,52,Retained;A,30,Involuntary;A,31,Retained",
        "Title,Age,Selected,Not selected,Volunteered;A,50,X,,;A,55,,,X;A,52,,X,;A,30,X,,;A,31,,X,",
        "Title,Age,Selected,Volunteer?;A,50,Y,N;A,55,Y,Y;A,52,N,N;A,30,Y,N;A,31,N,N",
        "Title,Age,No. selected,Of whom voluntary,No. not selected;A,50,2,1,1;A,30,1,0,1",
        "Title,Age,Involuntary,Voluntary,Not selected;A,50,1,0,1;A,55,0,1,0;A,30,1,0,1",
        "Title,Age,Selected,Involuntary;A,50,Y,Y;A,55,Y,N;A,52,N,N;A,30,Y,Y;A,31,N,N",
        "Title,Age,Selected,Reason;A,50,Y,RIF;A,55,Y,Resigned;A,52,N,;A,30,Y,RIF;A,31,N,",
        "Title,Age,Selected,Separation;A,50,Y,Involuntary;A,55,Y,Voluntary;A,52,N,;A,30,Y,Involuntary;A,31,N,",
        "Title,Age,Selected;A,50,Yes;A,55,Yes*;A,52,No;A,30,Yes;A,31,No;;* Volunteered",
        "Title,Age,Selected,Opt-in;A,50,Y,N;A,55,Y,Y;A,52,N,;A,30,Y,N;A,31,N,",
        "Title,Age,Selected,Buyout;A,50,Y,Declined;A,55,Y,Yes - accepted;A,52,N,;A,30,Y,;A,31,N,",
        "Title,Age,Retained,Volunteered;A,50,N,N;A,55,N,Y;A,52,Y,N;A,30,N,N;A,31,Y,N",
        {"selected.csv": "Title,Age,Took Buyout;A,50,N;A,55,Y;A,30,N", "kept.csv": "Title,Age;A,52;A,31"},
        "Title,Ages selected,Ages of volunteers,Ages not selected;A,50 30,55,52 31;B,,,",
        {
            "selected.csv": "Title,Age;A,50;A,30",
            "volunteers.csv": "Title,Age;A,55",
            "not selected.csv": "Title,Age;A,52;A,31",
        },
    ],
)
def test_volunteers_are_set_apart_and_can_be_counted(tmp_path, files):
    files = files if isinstance(files, dict) else {"list.csv": files}
    study = study_of(tmp_path, files, "selection", {"source": "disclosure"})
    assert counts(study) == (1, 2, 1, 2)
    [notice] = [one for one in study.result(SELECTION).warnings if one.code == "volunteers"]
    assert "2 of 3 in the protected group" in notice
    assert counts(study.changed(notice.remedy.changes)) == (2, 3, 1, 2)


def disclosure(folder, files, **more):
    files = files if isinstance(files, dict) else {"list.csv": files}
    return study_of(folder, files, "selection", {"source": "disclosure"}, **more)


def notices(study, code):
    return [one for one in study.result(SELECTION).warnings if one.code == code]


def with_column(heading, yes="Y", no="N"):
    """A list in which one of the three selected, aged 55, has `yes` under the heading."""
    return f"Title,Age,Selected,{heading};A,50,Y,{no};A,55,Y,{yes};A,52,N,;A,30,Y,{no};A,31,N,"


@pytest.mark.parametrize(
    "files",
    [
        with_column("Accepted Offer"),
        with_column("Accepted Separation Package", "1", "0"),
        with_column("Took Package", "T", "Not eligible"),
        with_column("Date accepted", "2024-03-01", "Declined"),
        with_column("Notes", "Took the package", "Did not accept offer"),
        "Title,Age,No. selected,No. who accepted,Total;A,50,2,1,3;A,30,1,0,2",
        "Title,Age,Total,Retained,Volunteered;A,50,3,1,1;A,30,2,1,0",
        "Title,Ages selected,Ages accepted,Ages not selected;A,50 55 30,55,52 31;B,,,",
        {"selected.csv": "Title,Age,Accepted;A,50,;A,55,X;A,30,", "kept.csv": "Title,Age;A,52;A,31"},
    ],
)
def test_those_who_took_an_offer_count_as_listed_and_can_be_set_aside(tmp_path, files):
    study = disclosure(tmp_path, files)
    [notice] = notices(study, "possible-volunteers")
    assert counts(study) == (2, 3, 1, 2) and "Without them, 1 of 2 in the protected group" in notice
    without = study.changed(notice.remedy.changes)
    [back] = notices(without, "possible-volunteers")
    assert counts(without) == (1, 2, 1, 2) and "With them, 2 of 3 in the protected group" in back
    assert counts(without.changed(back.remedy.changes)) == (2, 3, 1, 2)


@pytest.mark.parametrize(
    "heading", ["Elected COBRA", "Accepted Transfer Offer", "Offer not accepted", "% accepted"]
)
def test_other_things_that_people_accept_raise_no_doubt(tmp_path, heading):
    assert not notices(disclosure(tmp_path, with_column(heading)), "possible-volunteers")


def test_volunteers_stay_aside_while_the_others_who_accepted_are_in_doubt(tmp_path):
    text = "Title,Age,Selected,VSP,Accepted;A,50,Y,Y,Y;A,55,Y,N,Y;A,56,Y,N,N;A,52,N,,;A,30,Y,N,N;A,31,N,,"
    study = disclosure(tmp_path, text)
    each = [counts(study.changed({"selection.count_volunteers": way}))[0] for way in (True, None, False)]
    assert each == [3, 2, 1] and "marks 1 person" in notices(study, "possible-volunteers")[0]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (with_column("Accepted Offer", no="Y"), "the employer chose nobody"),
        ("Title,Age,Selected,Accepted;A,55,Y,Y;A,30,Y,N;A,31,N,", "the groups cannot be compared"),
    ],
)
def test_no_other_way_is_offered_where_it_leaves_no_comparison(tmp_path, text, said):
    [notice] = notices(disclosure(tmp_path, text), "possible-volunteers")
    assert said in notice and not notice.remedy


def test_an_older_case_is_told_of_those_who_took_an_offer(tmp_path):
    older = disclosure(tmp_path, with_column("Accepted Offer"), format=2)
    [offer] = notices(older, "better-reading")
    assert counts(older) == (2, 3, 1, 2)
    assert notices(older.changed(offer.remedy.changes), "possible-volunteers")


@pytest.mark.parametrize(
    "text",
    [
        "Job Title\tAge\tSex\tSelected;Clerk\t50\tF\tYes;Clerk\t52\tM\tNo;Clerk\t30\tF\tYes;Clerk\t31\tM\tNo",
        "Job Title Age Sex Status;Tax Clerk 50 F Selected;Cook 52 M Not;Cook 30 F Selected;Cook 31 M Not",
        "Job Title\tAge\tSelected\tNot;Clerk\t50\t1\t1;Clerk\t30\t1\t1",
        "Clerk\t50\tSelected;Clerk\t52\tNot selected;Clerk\t30\tSelected;Clerk\t31\tNot selected",
        "Tax Clerk 50 Selected;Tax Clerk 52 Not Selected;Cook 30 Selected;Cook 31 Not",
        "Tax Clerk 50 F Selected;Tax Clerk 52 M Not;Cook 30 F Selected;Cook 31 M Not",
        "Ops,Clerk,50,Selected;Ops,Cook,52,Retained;Ops,Cook,30,Selected;Ops,Clerk,31,Retained",
        "Title,Age,Selected;Cook,5.0E+01,Y;Cook,5.2E+01,N;Cook,3.9E+01,Y;Cook,3.1E+01,N",
    ],
)
def test_a_pasted_list_is_recognised_and_counted(tmp_path, text):
    study = study_of(tmp_path, {"pasted": text}, "selection", {"source": "disclosure"})
    assert (
        recognise({"pasted": read_tables(study.files["pasted"], ReadSettings())})["pasted"] is Kind.DISCLOSURE
    )
    assert counts(study) == (1, 2, 1, 2)


@pytest.mark.parametrize(("yes", "no"), [("Y", "N"), ("X", "")])
def test_bare_marks_are_taken_as_selected_with_a_warning(tmp_path, yes, no):
    files = {"pasted": f"Clerk\t50\t{yes};Clerk\t52\t{no};Cook\t30\t{yes};Cook\t31\t{no};Cook\t33\t{no}"}
    study = study_of(tmp_path, files, "selection", {"source": "disclosure"})
    assert counts(study) == (1, 2, 1, 3)
    assert "marks-as-selected" in [one.code for one in study.result(SELECTION).warnings]


@pytest.mark.parametrize(
    ("marks", "reason"), [("YNYY", "most of its rows"), ("YYNN", "40 or over"), ("1010", "marks or counts")]
)
def test_doubtful_marks_ask_for_their_headings(tmp_path, marks, reason):
    files = {"pasted": "Clerk\t50\t{};Clerk\t52\t{};Cook\t30\t{};Cook\t31\t{}".format(*marks)}
    study = study_of(tmp_path, files, "selection", {"source": "disclosure"})
    assert (
        recognise({"pasted": read_tables(study.files["pasted"], ReadSettings())})["pasted"] is Kind.DISCLOSURE
    )
    with pytest.raises(InputError, match=f"no row of headings.*{reason}"):
        study.result(SELECTION)


@pytest.mark.parametrize(("name", "kind"), [("New hires.csv", Kind.APPLICANTS), ("staff.csv", Kind.FLOW)])
def test_a_list_named_for_hires_is_about_hiring(tmp_path, name, kind):
    study = study_of(tmp_path, {name: "Employee ID,Hire Date,Sex;1,2020-01-15,F;2,2020-03-15,M"}, "flow", {})
    assert recognise({name: read_tables(study.files[name], ReadSettings(), name)}) == {name: kind}


def rosters(name, year_column=False):
    """1 stays and moves to Sales, 2 is last seen in 2019, 3 is laid off in 2021, and 4 stays."""
    listed = {2019: {1: "Ops", 2: "Ops", 3: "Ops", 4: "Ops"}, 2020: {1: "Sales", 3: "Ops", 4: "Ops"}}
    listed[2021] = {1: "Sales", 4: "Ops"}
    return {
        name.format(year): ";".join(
            ["Employee ID,Birth Date,Hire Date,Department" + (",Year" if year_column else "")]
            + [
                f"{who},197{who}-01-15,201{who}-01-15,{unit}" + (f",{year}" if year_column else "")
                for who, unit in people.items()
            ]
        )
        for year, people in reversed(listed.items())
    }


def stacked(heading, day="{}"):
    """The same rosters as one table, in which `heading` names the column of their days."""
    rows = [
        f"{row},{day.format(year)}" for year, text in rosters("{}").items() for row in text.split(";")[1:]
    ]
    return {"staff.csv": ";".join([f"Employee ID,Birth Date,Hire Date,Department,{heading}", *rows])}


@pytest.mark.parametrize(
    "files",
    [
        rosters("staff_{}1231.csv"),
        rosters("{}.csv", True),
        stacked("Year"),
        stacked("Roster Year", "FY{}"),
        stacked("Year End", "{}-12-31"),
    ],
)
@pytest.mark.parametrize(
    "layoffs",
    [
        "Employee ID,Term Date,Term Reason;3,2021-01-31,Layoff",
        "Employee ID,Birth Date,Hire Date,Term Date,Term Reason;3,1973-01-15,2013-01-15,2021-01-31,Layoff",
    ],
)
def test_yearly_rosters_follow_people_until_last_seen(tmp_path, files, layoffs):
    window = {"start": "2019-01-01", "end": "2021-12-31", "involuntary": ["Layoff"]}
    study = study_of(tmp_path, files | {"layoffs.csv": layoffs}, "flow", window)
    flow = study.flow
    assert flow.totals["person_days"] == 1096 + 365 + 762 + 1096 and flow.totals["involuntary"] == 1
    episodes = flow.in_force(["Department"])
    moved = (episodes.columns["Department"] == "Sales").to_numpy()
    assert episodes.window.dates(episodes.start[moved]).tolist() == [date(2020, 12, 31)]
    confirmed = Study(study.analysis.replace(flow=study.intake.settings), study.files, Engine())
    assert confirmed.flow.totals == flow.totals


def test_stacked_years_beside_everyones_careers_only_add_values(tmp_path):
    exits = {1: ",", 2: "2020-01-31,Resigned", 3: "2021-01-31,Layoff", 4: ","}
    careers = [f"{who},197{who}-01-15,201{who}-01-15,{end}" for who, end in exits.items()]
    files = {"all.csv": ";".join(["Employee ID,Birth Date,Hire Date,Term Date,Term Reason", *careers])}
    window = {"start": "2019-01-01", "end": "2021-12-31", "involuntary": ["Layoff"]}
    study = study_of(tmp_path, files | stacked("Plan Year"), "flow", window)
    assert study.flow.totals["person_days"] == 1096 + 396 + 762 + 1096 and "Department" in study.flow.dated
    confirmed = Study(study.analysis.replace(flow=study.intake.settings), study.files, Engine())
    assert confirmed.flow.totals == study.flow.totals and "Department" in confirmed.flow.dated


IN_OPS = {"start": "2019-01-01", "end": "2021-12-31", "filter_column": "Unit", "filter_values": ["Ops"]}


def years(heading="Year", day="{}", stays=""):
    """Each year's rows: 1 moves to Sales for 2021, 2 is laid off in 2020, and 3 and 4 stay in Ops."""
    units = {2019: "Ops Ops Ops Ops", 2020: "Ops Ops Ops Ops", 2021: "Sales - Ops Ops"}
    exits = {(2020, 2): "2020-01-31,Layoff"}
    rows = {
        year: [
            f"{who},197{who}-01-15,201{who}-01-15,"
            f"{exits.get((year, who), stays + ',')},{unit},{day.format(year)}"
            for who, unit in enumerate(text.split(), 1)
            if unit != "-"
        ]
        for year, text in units.items()
    }
    return f"Employee ID,Birth Date,Hire Date,Term Date,Term Reason,Unit,{heading}", rows


def alone(folder, header, rows, **more):
    text = ";".join([header, *(row for each in rows.values() for row in each)])
    return study_of(folder, {"staff.csv": text}, "flow", IN_OPS | {"involuntary": ["Layoff"]}, **more)


def days_in_ops(study):
    """Those of the employee who moves."""
    return study.flow.totals["person_days"] - 396 - 2 * 1096


@pytest.mark.parametrize(
    ("form", "days"),
    [
        (("Year",), 731),
        (("Fiscal Year", "FY{}", "Active"), 731),
        (("Year", "{}", "2030-12-31"), 731),
        (("As Of", "12/31/{}"), 1095),
    ],
)
def test_stacked_years_alone_are_read_as_their_separate_files_are(tmp_path, form, days):
    header, rows = years(*form)
    files = {f"{year}.csv": ";".join([header, *each]) for year, each in rows.items()}
    apart = study_of(tmp_path, files, "flow", IN_OPS | {"involuntary": ["Layoff"]})
    study = alone(tmp_path, header, rows)
    assert days_in_ops(study) == days_in_ops(apart) == days
    assert (
        days_in_ops(Study(study.analysis.replace(flow=study.intake.settings), study.files, Engine())) == days
    )


def test_a_new_position_number_in_a_later_year_is_no_second_job(tmp_path):
    header, rows = years("Year,Position Number", "{0},P{0}")
    assert days_in_ops(alone(tmp_path, header, rows)) == 731
    older = alone(tmp_path, header, rows, format=2)
    confirmed = Study(older.analysis.replace(flow=older.intake.settings), older.files, Engine())
    [offer] = [one for one in confirmed.intake.warnings if one.code == "better-reading"]
    assert days_in_ops(confirmed.changed(offer.remedy.changes)) == 731


def test_stacked_years_with_few_who_stay_keep_each_years_values(tmp_path):
    header, rows = years()
    for year, each in rows.items():
        each += [f"{year}{who},1980-01-15,{year}-02-01,{year}-03-01,Quit,Shop,{year}" for who in range(12)]
    assert "Unit" in alone(tmp_path, header, rows).flow.dated


def passing_through(heading, day):
    """Three rosters of ten, of whom one stays throughout and the rest are hired on 22 December."""
    files = {}
    for year in (2019, 2020, 2021):
        rows = ["1,1970-01-15,2010-01-15", *(f"{year}{who},1980-01-15,{year}-12-22" for who in range(9))]
        lines = [f"Employee ID,Birth Date,Hire Date{heading}", *(row + day.format(year) for row in rows)]
        files[f"staff_{year}.csv"] = ";".join(lines)
    return files


def in_one_file(files):
    first, *rest = files.values()
    return {"staff.csv": ";".join([first, *(text.partition(";")[2] for text in rest)])}


@pytest.mark.parametrize(
    "files",
    [
        passing_through("", ""),
        passing_through(",Year", ",{}"),
        in_one_file(passing_through(",Year", ",{}")),
        in_one_file(passing_through(",Roster Date", ",{}-12-31")),
    ],
)
def test_heavy_turnover_keeps_nobody_employed_after_their_last_roster(tmp_path, files):
    files = files | {"layoffs.csv": "Employee ID,Term Date,Term Reason;20200,2021-01-31,Layoff"}
    window = {"start": "2019-01-01", "end": "2021-12-31", "involuntary": ["Layoff"]}
    study = study_of(tmp_path, files, "flow", window)
    confirmed = Study(study.analysis.replace(flow=study.intake.settings), study.files, Engine())
    assert study.flow.totals["person_days"] == confirmed.flow.totals["person_days"] == 1096 + 27 * 10 + 31

    older = study_of(tmp_path, files, "flow", window, format=2)
    assert older.flow.totals["person_days"] > 10_000
    [offer] = [one for one in older.intake.warnings if "still employed" in one]
    assert older.changed(offer.remedy.changes).flow.totals == study.flow.totals


def test_lists_of_different_people_are_not_cut_short_at_their_extracts(tmp_path):
    files = passing_through(",As Of", ",{}-12-31")
    files = {name: text.replace(";1,", f";{name[6:10]},") for name, text in files.items()}
    files["layoffs.csv"] = "Employee ID,Term Date,Term Reason;20200,2021-01-31,Layoff"
    study = study_of(tmp_path, files, "flow", {"start": "2019-01-01", "end": "2021-12-31"})
    assert (study.flow.exit < 1096).sum() == 1


def test_stacked_years_are_lent_whole_to_a_section_that_picks_a_year(tmp_path):
    study = alone(tmp_path, *years())
    assert "Unit" in study.flow.dated and len(study.table(study.settings(PAY)).frame) == 11


@pytest.mark.parametrize(
    ("form", "more", "code", "days"),
    [
        (("Year",), {"format": 2}, "better-reading", 731),
        (("Plan Year",), {"format": 2}, "rows-not-dated", 731),
        (("Wave",), {}, "rows-not-dated", 731),
        (("Wave,Position Number", "{0},P{0}"), {}, "rows-not-dated", 731),
        (("Effective Date", "{}-12-31"), {}, "rosters-not-dated", 1095),
    ],
)
def test_stacked_years_that_are_not_read_so_are_offered_that_reading(tmp_path, form, more, code, days):
    study = alone(tmp_path, *years(*form), **more)
    [notice] = [one for one in study.intake.warnings if one.code == code]
    assert days_in_ops(study) != days == days_in_ops(study.changed(notice.remedy.changes))
    assert not more or days_in_ops(study) == 0  # by the last row, as an older case had it


def test_stacked_years_that_cannot_be_read_are_pointed_out(tmp_path):
    study = alone(tmp_path, *years("School Year", "{}/22"))
    assert any(one.code == "rows-not-dated" and "“2019/22”" in one for one in study.intake.warnings)


def test_an_empty_file_among_several_is_named(tmp_path):
    study = study_of(tmp_path, rosters("{}.csv") | {"2020.csv": ""}, "flow", {})
    with pytest.raises(InputError, match=r"“2020\.csv”: The file is empty"):
        study.flow  # noqa: B018


def test_effective_dates_that_may_be_those_of_rosters_are_pointed_out(tmp_path):
    files = stacked("Effective Date", "{}-12-31") | {
        "rif.csv": "Employee ID,Term Date,Reason;3,2021-01-31,Layoff"
    }
    study = study_of(tmp_path, files, "flow", {"start": "2019-01-01", "end": "2021-12-31"})
    [notice] = [one for one in study.intake.warnings if one.code == "rosters-not-dated"]
    assert study.changed(notice.remedy.changes).flow.totals["person_days"] == 1096 + 365 + 762 + 1096


@pytest.mark.parametrize(
    ("name", "day"),
    [
        ("roster-as-of-2019-06-30", date(2019, 6, 30)),
        ("Headcount 06-30-2019", date(2019, 6, 30)),
        ("staff_2019_06_30", date(2019, 6, 30)),
        ("Payroll June 2019", date(2019, 6, 30)),
        ("EE_06302019", date(2019, 6, 30)),
        ("staff 6.30.19", date(2019, 6, 30)),
        ("2019 Q2", date(2019, 6, 30)),
        ("FY19", date(2019, 12, 31)),
        ("Staff 2018-2022", None),
    ],
)
def test_a_rosters_name_gives_its_day(name, day):
    assert day_in_name(name) == day


@pytest.mark.parametrize(
    "name",
    ["job-code-as-number", "unknown-sex", "totals-among-counts", "disclosure-volunteers", "year-end-rosters"],
)
def test_an_older_case_keeps_its_reading_and_is_offered_the_better_one(name):
    study = Study.load(CASES / "exports" / f"{name}-a.toml", Engine())
    [section] = [part for part in ("flow", "pay", "selection") if study.analysis.has(part)]
    older = Study(Analysis.parse(study.analysis.given() | {"format": 2}), study.files, Engine())

    def outcome(one):
        if section == "flow":
            return one.flow.totals, one.intake.warnings
        result = one.result(PAY if section == "pay" else SELECTION)
        return result.direct.gaps if section == "pay" else counts(one), result.warnings

    numbers, warnings = outcome(older)
    [offer] = [
        one.remedy.changes for one in warnings if one.remedy and "columns.face_value" in one.remedy.changes
    ]
    assert numbers != outcome(study)[0] == outcome(older.changed(offer))[0]


@pytest.mark.parametrize(
    "text",
    [
        "24-FEB-19 12.00.00.000000000 AM",
        "24-FEB-2019 01.30.00,000000 PM -05:00",
        "24-FEB-19 12.00.00.000000 AM AMERICA/NEW_YORK",
        "24.02.2019 00.00.00",
        "Feb 24 2019 12:00:00:000AM",
    ],
)
def test_a_databases_time_of_day_is_dropped(text):
    assert parse_dates(table_of(Hired=[text]), "Hired").tolist() == [date(2019, 2, 24)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "mac-roman", "latin-1", "cp1252"])
def test_an_spss_file_opens_under_pythons_names_for_encodings(tmp_path, encoding):
    pyreadstat.write_sav(pd.DataFrame({"sex": ["F", "M"]}), tmp_path / "staff.sav")
    table = read_table(DataFile.at(tmp_path / "staff.sav"), ReadSettings(encoding=encoding))
    assert table.frame["sex"].tolist() == ["F", "M"]
