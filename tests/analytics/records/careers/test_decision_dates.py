from datetime import date

import numpy as np
import pytest

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.findings.comparators import comparators_of
from analytics.records.source import DataFile

WINDOW = {"start": date(2020, 1, 1), "end": date(2020, 12, 31), "involuntary": ["Layoff"]}
HEAD = "Employee ID,Date of Birth,Hire Date,Termination Date,Reason"
PEOPLE = [
    "1,1960-01-15,2010-03-15,2020-06-30,Layoff",
    "2,1970-01-15,2011-03-15,2020-07-31,Layoff",
    "3,1980-01-15,2012-03-15,2020-08-31,Resigned",
    "4,1990-01-15,2013-03-15,2021-01-29,Layoff",
    "5,1991-01-15,2014-03-15,,",
]
NOTICES = ["2020-06-01", "", "2020-08-03", "2020-12-01", ""]
DECIDED = {"1": "2020-06-01", "4": "2020-12-01"}


def roster(name="Notice Date", notices=NOTICES):
    return [f"{name},{HEAD}", *(f"{notice},{row}" for notice, row in zip(notices, PEOPLE, strict=True))]


@pytest.fixture
def study_of(tmp_path):
    def make(*tables, flow=None, **parts):
        names = [f"table{number}.csv" for number in range(len(tables))]
        for name, lines in zip(names, tables, strict=True):
            (tmp_path / name).write_text("\n".join(lines) + "\n")
        analysis = Analysis.parse({"flow": {"files": names, **WINDOW, **(flow or {})}, **parts})
        return Study(analysis, {name: DataFile.at(tmp_path / name) for name in names}, Engine())

    return make


def decided(study):
    flow = study.flow
    ids = flow.columns[flow.id_column]
    return {
        ids[at]: str(flow.window.date(flow.decided[at])) for at in np.flatnonzero(~np.isnan(flow.decided))
    }


@pytest.mark.parametrize(
    "name",
    [
        "Notified",
        "Date of Notice",
        "Selection Date",
        "RIF Notification Dt",
        "Termination Notice Date",
        "NOTICE_START",
        "Communication Date",
        "Termination Letter Date",
    ],
)
def test_the_column_is_guessed_and_never_taken_for_the_exit_or_hire(study_of, name):
    study = study_of(roster(name))
    read = study.intake.settings
    assert (read.decision_column, read.hire_column, read.exit_column) == (
        name,
        "Hire Date",
        "Termination Date",
    )
    assert decided(study) == DECIDED
    assert not [one for one in study.intake.warnings if name in one]


@pytest.mark.parametrize("name", ["Resignation Notice Date", "Notice End Date", "Hiring Decision Date"])
def test_a_notice_of_something_else_is_not_guessed(study_of, name):
    assert study_of(roster(name)).flow.decided is None


def test_the_assumptions_count_the_blanks_and_the_notices_of_other_exits(study_of):
    (dating,) = study_of(roster()).flow.assumptions
    assert "“Notice Date”" in dating
    assert "1 of 3 terminations" in dating
    assert "1 exit of another kind" in dating


def test_unusable_dates_name_their_rows(study_of):
    study = study_of(roster(notices=["2020-07-01", "2009-06-15", "2020-08-03", "2020-13-45", "2020-06-15"]))
    said = " ".join(study.intake.warnings)
    assert "after the exit, and was not used (line 2)" in said
    assert "before the hire, and was not used (line 3)" in said
    assert "cannot be read, and was not used (line 5)" in said
    assert "no exit date; taken as still employed (line 6)" in said
    assert decided(study) == {}


def test_a_guessed_window_takes_in_the_decisions_behind_its_exits(study_of):
    study = study_of(roster(), flow={"start": None, "end": None, "read_on": date(2020, 12, 15)})
    assert (study.flow.window.start, study.flow.window.end) == (date(2020, 6, 1), date(2020, 12, 1))
    assert study.timeline.totals["involuntary"] == 3


def test_a_named_column_must_exist(study_of):
    with pytest.raises(InputError, match="Told"):
        _ = study_of(roster(), flow={"decision_column": "Told"}).flow


EXITS = ["Employee ID,Notified,Termination Date,Reason"] + [
    f"{row[0]},{notice},{row.split(',', 3)[3]}" for row, notice in zip(PEOPLE[:4], NOTICES, strict=False)
]
HIRES = ["Employee ID,Date of Birth,Hire Date", *(row.rsplit(",", 2)[0] for row in PEOPLE)]
HISTORY = ["Employee ID,Date of Birth,Notice Date,Effective Date,Action,Reason"]
for row, notice in zip(PEOPLE, NOTICES, strict=True):
    who, born, hired, left, reason = row.split(",")
    HISTORY.append(f"{who},{born},,{hired},Hire,")
    HISTORY += [f"{who},{born},{notice},{left},Termination,{reason}"] if left else []


@pytest.mark.parametrize(
    "tables",
    [
        [HIRES, EXITS],
        [[HEAD, *PEOPLE], ["Employee ID,Notice Date", "1,06/01/2020", "4,12/01/2020", "3,08/23/2020"]],
        [roster()[:3], [roster("Notified")[0], *roster()[3:]]],
        [HISTORY],
        [HIRES, HISTORY],
    ],
    ids=["with the exits", "a table of its own", "stacked", "history", "roster and history"],
)
def test_the_column_is_found_in_any_table_and_a_confirmed_reading_repeats_it(study_of, tables):
    study = study_of(*tables)
    assert decided(study) == DECIDED
    assert decided(study_of(*tables, flow=study.intake.settings.model_dump())) == DECIDED


def test_each_spell_of_a_rehire_has_its_own_notice(study_of):
    earlier = "2005-05-16,1,1960-01-15,2001-03-15,2005-06-30,Layoff"
    study = study_of([*roster(), earlier])
    assert decided(study) == DECIDED
    assert not [one for one in study.intake.warnings if "decision" in one]


def test_a_blank_falls_back_to_its_round(study_of):
    study = study_of(roster()).changed({"rounds": [{"date": "2020-05-20", "until": "2020-08-31"}]})
    assert decided(study) == DECIDED | {"2": "2020-05-20"}


def test_rounds_that_overlap_are_named():
    rounds = [{"date": "2020-06-30"}, {"name": "Spring", "date": "2020-05-20", "until": "2020-06-30"}]
    with pytest.raises(InputError, match=r"“Spring” \(20 May 2020.*overlaps the round of 30 June 2020"):
        Analysis.parse({"rounds": rounds})


@pytest.mark.parametrize("older", [1, 2])
def test_an_older_analysis_does_not_start_to_use_the_column(study_of, older):
    study = study_of(roster(), format=older)
    assert study.flow.decided is None
    assert decided(study.changed({"flow.decision_column": None})) == DECIDED


@pytest.mark.parametrize("by_round", [False, True])
def test_a_filter_keeps_a_termination_in_the_unit_that_decided_it(study_of, by_round):
    moves = ["Employee ID,Effective Date,Unit", *(f"{who},2015-01-01,Shop" for who in "1345")]
    moves += ["2,2015-01-01,Office", "1,2020-06-02,Redeployment", "2,2020-06-02,Shop", "3,2020-08-10,Office"]
    notices = ["2020-06-01", "2020-06-01", "2020-08-03", "", ""]
    unit = {"filter_column": "Unit", "filter_values": ["Shop"], "decision_column": "" if by_round else None}
    study = study_of(roster(notices=notices), moves, flow=unit)
    if by_round:
        assert study.pattern.headline.observed == 1  # the wrong one, until the round is known
        study = study.changed({"rounds": [{"date": "2020-06-01", "until": "2020-08-31"}]})
    assert decided(study) == {"1": "2020-06-01"}
    # One who resigns is followed only until the transfer, whatever notice they gave.
    assert study.flow.window.date(study.flow.exit[1]) == date(2020, 8, 9)


def test_a_list_of_notices_need_not_have_everyone(study_of):
    study = study_of([HEAD, *PEOPLE], ["Employee ID,Notice Date", "1,2020-06-01", "4,2020-12-01"])
    assert decided(study) == DECIDED
    assert "employees-not-in-table" not in [one.code for one in study.intake.warnings]


def test_terminations_that_took_effect_after_the_window_are_accounted_for(study_of):
    assert "include 1 termination that took effect after" in " ".join(study_of(roster()).flow.assumptions)


def test_a_plaintiff_known_by_the_exit_is_not_confused_with_another_chosen_that_day(study_of):
    rows = [f"{HEAD},Notice Date,Unit", "1,1960-01-15,2010-03-15,2020-06-30,Layoff,2020-06-01,Shop"]
    rows += ["2,1960-02-15,2011-03-15,2020-07-31,Layoff,2020-06-01,Office"]
    rows += [
        f"{who},1990-01-15,2014-03-15,,,,{unit}" for who, unit in enumerate(["Shop", "Office", "Office"], 3)
    ]
    plaintiff = {"name": "A", "date": "2020-07-31", "age": 60}
    exact = {"verdict_from": "selection"}
    study = study_of(rows, comparison={"within": ["Unit"]}, plaintiffs=[plaintiff], findings=exact)
    assert study.plaintiff_findings[0].test.comparators == 2


def test_a_notice_years_before_the_exit_is_pointed_out(study_of):
    study = study_of(roster(notices=["2012-06-01", *NOTICES[1:]]))
    assert ["over a year before the exit" in one for one in study.intake.warnings].count(True) == 1


def test_comparators_are_ranked_by_what_a_column_means(study_of):
    rows = [f"{HEAD},Job Code,Rating", "1,1960-01-15,2010-03-15,2020-06-30,Layoff,1010,3"]
    others = [(1020, 3), (9000, 3), (1010, 99), (1010, 5), (1010, 1), (1010, 4)]
    rows += [f"{who},1990-01-15,2014-03-15,,,{job},{rating}" for who, (job, rating) in enumerate(others, 2)]
    study = study_of(
        rows,
        comparison={"adjust_for": ["Job Code", "Rating"]},
        columns={"kinds": {"Job Code": "category"}, "unknown": {"Rating": [99]}},
        plaintiffs=[{"name": "A", "date": "2020-06-30", "age": 60}],
    )
    assert "".join(comparators_of(study, 0).frame["Id"]) == "1756234"


def test_a_rif_date_is_the_decision_only_beside_a_column_of_exits(study_of):
    assert decided(study_of(roster("RIF Date"))) == DECIDED
    alone = study_of(HIRES, ["Employee ID,RIF Date,Reason", "1,2020-06-30,Layoff", "2,2020-07-31,Layoff"])
    assert (alone.intake.settings.exit_column, alone.flow.decided) == ("RIF Date", None)


MARCH, SEPTEMBER = "2020-03-02", "2020-09-01"
CHOSEN = {"1": MARCH, "2": MARCH, "3": MARCH, "4": SEPTEMBER, "5": SEPTEMBER}
LEFT = {MARCH: "2020-04-30,Layoff", SEPTEMBER: "2020-10-30,Layoff", None: ","}
STAFF = [HEAD, *(f"{who},1970-01-15,2010-03-15,{LEFT[CHOSEN.get(str(who))]}" for who in range(1, 41))]


def considered(day, chosen="Y", kept="N"):
    pool = [str(who) for who in range(1, 41) if CHOSEN.get(str(who), day) >= day]
    return [f"{who},{day},{chosen if CHOSEN.get(who) == day else kept}" for who in pool]


@pytest.mark.parametrize(
    ("heading", "marks"),
    [
        ("Selected", ("Y", "N")),
        ("Retained", ("No", "Yes")),
        ("Outcome", ("Selected", "Not selected")),
        ("RIF", ("X", "")),
    ],
)
def test_a_list_of_everyone_considered_dates_only_those_marked_as_chosen(study_of, heading, marks):
    head = f"Employee ID,Selection Date,{heading}"
    march, september = considered(MARCH, *marks), considered(SEPTEMBER, *marks)
    assert decided(study_of(STAFF, [head, *march])) == dict.fromkeys("123", MARCH)
    assert decided(study_of(STAFF, [head, *march], [head, *september])) == CHOSEN
    study = study_of(STAFF, [head, *march, *september])
    assert decided(study) == CHOSEN
    assert [one.code for one in study.intake.warnings] == ["parts-guessed"]
    assert (
        decided(study_of(STAFF, [head, *march, *september], flow=study.intake.settings.model_dump()))
        == CHOSEN
    )


def test_the_marks_may_stand_in_the_roster(study_of):
    cells = [row.split(",", 1)[1] for row in ["Id,Selection Date,Selected", *considered(MARCH)]]
    study = study_of([f"{row},{more}" for row, more in zip(STAFF, cells, strict=True)])
    assert decided(study) == dict.fromkeys("123", MARCH)


def test_a_mark_that_the_exits_belie_is_no_mark_of_being_kept(study_of):
    flags = ["Layoff Flag", "Y", "N", "N", "N", "N"]
    assert decided(study_of([f"{row},{flag}" for row, flag in zip(roster(), flags, strict=True)])) == DECIDED


def test_a_date_that_most_outlasted_is_set_aside_if_nothing_marks_the_chosen(study_of):
    study = study_of(STAFF, ["Employee ID,Selection Date", *(f"{who},{MARCH}" for who in range(1, 41))])
    assert decided(study) == {}
    (warning,) = (one for one in study.intake.warnings if one.code == "only-considered")
    assert "on 40 rows, dated 2 March 2020" in warning
    with_round = study.changed({"rounds": [{"date": MARCH, "until": "2020-04-30"}]})
    assert decided(with_round) == dict.fromkeys("123", MARCH)


def test_a_notice_is_used_while_most_of_its_exits_may_be_still_to_come(study_of):
    study = study_of(STAFF, ["Employee ID,Notice Date", *(f"{who},{SEPTEMBER}" for who in range(4, 41))])
    assert decided(study) == {"4": SEPTEMBER, "5": SEPTEMBER}


def test_a_closure_announced_over_a_year_ahead_keeps_its_date(study_of):
    closed = [f"{who},1970-01-15,2010-03-15,2021-06-30,Layoff,{MARCH}" for who in range(1, 16)]
    study = study_of([f"{HEAD},Notice Date", *closed, "16,1970-01-15,2010-03-15,,,"])
    assert list(decided(study).values()) == [MARCH] * 15


def test_the_date_may_be_split_over_columns(study_of):
    parts = [",".join(notice.split("-")) if notice else ",," for notice in NOTICES]
    split = roster("Told Year,Told Month,Told Day", parts)
    assert decided(study_of(split, flow={"decision_column": "Told Month + Told Day + Told Year"})) == DECIDED
