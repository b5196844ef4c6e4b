"""Small applicant logs worked by hand, in each form that a log takes."""

import numpy as np
import pytest
from scipy import stats

from analytics.case.recognition import Kind, recognise
from analytics.case.study import Study
from analytics.decisions.pools import Pools
from analytics.decisions.repeats import design_effect
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.findings import hiring
from analytics.findings.at_issue import breakdown_of, pattern_ratio_of_selection
from analytics.findings.challenges import challenges_summary
from analytics.findings.clustering import REPEATS_COULD_EXPLAIN
from analytics.findings.comparators import comparators_of
from analytics.findings.judgement import Lean
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.selection.method import SELECTION
from analytics.records.applicants.guessing import suggests_offer
from analytics.records.formats.read import read_tables
from analytics.records.source import DataFile, ReadSettings

BY_SEX = '[comparison]\nprotected = { Sex = "F" }\nreference = { Sex = "M" }\nwithin = ["Req"]\n'
FURTHEST = """Applicant ID,Req,Applied,Sex,Stage,Disposition
1,R1,2021-01-04,F,Application,Not selected
2,R1,2021-01-11,F,Interview,Not selected
3,R1,2021-02-01,M,Hired,Hired
4,R1,2021-02-15,M,Interview,Withdrew
5,R2,2021-03-01,F,Offer,Offer declined
6,R2,2021-03-02,M,Application,Not selected
"""
STEPS = """Applicant ID,Req,Date,Sex,Step,Disposition
1,R1,2021-01-04,F,Application,Not selected
2,R1,2021-01-20,,Interview,Not selected
2,R1,2021-01-11,F,Application,
3,R1,2021-02-01,M,Application,
3,R1,2021-02-08,M,Interview,
3,R1,2021-02-09,M,Offer,
4,R1,2021-02-15,M,Application,
4,R1,2021-02-16,M,Interview,Withdrew
5,R2,2021-03-01,F,Application,
5,R2,2021-03-09,F,Offer,Offer declined
6,R2,2021-03-02,M,Application,Not selected
"""
COLUMNS = """Applicant ID,Req,Applied,Sex,Interview Date,Offered,Disposition
1,R1,2021-01-04,F,,N,
2,R1,2021-01-11,F,2021-01-20,N,
3,R1,2021-02-01,M,2021-02-08,Y,
4,R1,2021-02-15,M,2021-02-16,N,Withdrew
5,R2,2021-03-01,F,,Y,
6,R2,2021-03-02,M,,N,
"""


def study_of(folder, settings=BY_SEX, **files):
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text)
    names = [f"{name}.csv" for name in files]
    (folder / "case.toml").write_text(f"[applicants]\nfiles = {names}\n{settings}")
    return Study.load(folder / "case.toml", Engine())


RESULTS = """Applicant ID,Req,Applied,Sex,Interview,Offer Date,Hire Date,Disposition
1,R1,2021-01-04,F,,,,
2,R1,2021-01-11,F,Fail,,,
3,R1,2021-02-01,M,Pass,2021-02-09,2021-03-01,
4,R1,2021-02-15,M,Pass,,,Withdrew
5,R2,2021-03-01,F,,2021-03-09,,
6,R2,2021-03-02,M,,,,
"""
NUMBERED = STEPS.replace("Applicant ID", "Application ID")
NEW_HIRE = FURTHEST.replace("Hired,", "New Hire,")


@pytest.mark.parametrize("text", [FURTHEST, STEPS, COLUMNS, RESULTS, NUMBERED, NEW_HIRE])
def test_each_form_of_log_gives_the_same_stages(tmp_path, text):
    study = study_of(tmp_path, log=text)
    log = study.log
    assert log.totals == {"applications": 6, "applicants": 6, "offers": 2, "withdrawals": 1}
    assert log.reached.tolist() == [0, 1, 2, 1, 2, 0]
    assert log.flow.exit.tolist() == [1, 8, 29, 43, 57, 58]
    # R1 passes 3 of 4 and then 1 of 2, without the man who withdrew. R2 passes its one woman.
    assert [row.headline.expected for row in hiring.stages_of(study).rows] == pytest.approx([2, 1.5])
    assert study.pattern.headline.expected == pytest.approx(2 / 3 + 1 / 2)


def test_a_hire_with_no_offer_date_had_an_offer(tmp_path):
    log = RESULTS + "7,R2,2021-03-03,M,Pass,2021-03-09,2021-04-01,\n8,R2,2021-03-03,M,Pass,,2021-04-01,\n"
    found = study_of(tmp_path, log=log).log
    assert (found.totals["offers"], found.stages[-1]) == (4, "Offer")
    assert any("no offer on record" in one and "line 9" in one for one in found.warnings)


@pytest.mark.parametrize(("column", "applications"), [("Application ID", 3), ("Batch", 2)])
def test_steps_without_requisitions_are_told_apart_or_warned_of(tmp_path, column, applications):
    log = f"Applicant ID,{column},Step\n1,A,Applied\n1,B,Applied\n1,B,Offer\n2,C,Applied\n"
    found = study_of(tmp_path, "", log=log).log
    assert found.totals["applications"] == applications
    assert ("applications-merged" in [one.code for one in found.warnings]) is (applications == 2)


@pytest.mark.parametrize(
    ("disposition", "is_offer"),
    [
        ("Offer Rejected by Candidate", True),
        ("Declined offer: accepted another job", True),
        ("More qualified candidate selected", False),
        ("Position filled - internal hire", False),
        ("Withdrew before offer", False),
    ],
)
def test_an_offer_is_one_made_to_this_applicant(disposition, is_offer):
    assert suggests_offer(disposition) is is_offer


def test_other_tables_are_stacked_or_joined_and_a_hire_with_no_application_is_named(tmp_path):
    files = {
        "first": "Applicant ID,Req\n1,R1\n2,R1\n3,R1\n",
        "second": "Applicant ID,Req\n5,R2\n6,R2\n",
        "hires": "Applicant ID,Start Date\n003,2021-05-03\n9,2021-05-03\n",
        "survey": "Applicant ID,Sex\n1,F\n2,F\n3,M\n5,F\n6,M\n",
    }
    study = study_of(tmp_path, **files)
    assert study.log.reached.tolist() == [0, 0, 1, 0, 0]
    assert study.log.warnings == ("1 row set aside: a hire with no application (line 3 of “hires.csv”).",)
    assert hiring.idle_pools_of(study) == hiring.IdlePools(pools=2, one_group=0, no_choice=1, offers=0)
    contents = {name: read_tables(DataFile.at(tmp_path / name), ReadSettings(), name) for name in study.files}
    assert set(recognise(contents).values()) == {Kind.APPLICANTS}
    assert recognise(contents, has_flow=True)["first.csv"] is None


def test_logs_from_two_systems_are_matched_by_what_their_columns_are_for(tmp_path):
    heading, *rows = FURTHEST.splitlines(keepends=True)
    newer = "Candidate No,Posting,Submitted,Sex,Last Step,Outcome\n" + "".join(rows[4:])
    log = study_of(tmp_path, old=heading + "".join(rows[:4]), new=newer).log
    assert log.reached.tolist() == [0, 1, 2, 1, 2, 0]
    assert "“Posting” as “Req”" in log.warnings[0]
    log = study_of(tmp_path, old=heading + "".join(rows[:4]), new=newer.replace("Sex", "Gender")).log
    assert "“new.csv” has no column “Sex”, so that is blank on its 2 rows." in " ".join(log.warnings)


def test_applications_with_no_step_got_no_further(tmp_path):
    applications = "".join(",".join(row.split(",")[:4]) + "\n" for row in FURTHEST.splitlines())
    steps = """Applicant ID,Req,Date,Step,Disposition
2,R1,2021-01-20,Interview,Not selected
3,R1,2021-02-08,Interview,
3,R1,2021-02-09,Offer,
4,R1,2021-02-16,Interview,Withdrew
5,R2,2021-03-09,Offer,Offer declined
"""
    study = study_of(tmp_path, applications=applications, steps=steps)
    assert sorted(zip(study.flow.exit.tolist(), study.log.reached.tolist(), strict=True)) == list(
        zip([1, 8, 29, 43, 57, 58], [0, 1, 2, 1, 2, 0], strict=True)
    )
    assert study.pattern.headline.expected == pytest.approx(2 / 3 + 1 / 2)
    confirmed = study.changed({f"applicants.{name}": one for name, one in study.reading.model_dump().items()})
    assert confirmed.log.totals == study.log.totals


@pytest.mark.parametrize("hired", [0, 20])
def test_a_table_of_numbers_alone_is_no_log(tmp_path, hired):
    study = study_of(tmp_path, counts=f"Req,Sex,Applied,Hired\nR1,F,40,1\nR1,M,60,{hired}\n")
    with pytest.raises(InputError, match="“Applied” holds numbers of applicants"):
        study.log  # noqa: B018
    contents = read_tables(DataFile.at(tmp_path / "counts.csv"), ReadSettings(), "counts.csv")
    assert recognise({"counts.csv": contents}) == {"counts.csv": Kind.DECISIONS}


def test_a_pool_shares_a_day_and_keeps_each_age_across_a_leap_day(tmp_path):
    text = """Applicant ID,Req,Applied,Born,Hired
1,R1,2020-02-27,1980-02-28,N
2,R1,2020-02-28,1980-02-28,N
3,R1,2020-03-01,1980-03-01,N
4,R1,2021-06-30,1990-01-01,Y
5,R1,2021-06-30,,N
"""
    parties = '[[plaintiffs]]\nname = "A"\ndate = 2020-02-28\nage = 40\n'
    study = study_of(tmp_path, f'[comparison]\nwithin = ["Req"]\n{parties}', log=text)
    timeline = study.timeline
    assert len(set(timeline.exit)) == 1 and timeline.age_on(timeline.exit).tolist() == [39, 40, 40, 31]
    assert "1 application (line 6)" in timeline.assumptions[0]
    assert [(one.lines, one.warnings) for one in study.plaintiff_records(study.claim)] == [((3,), ())]
    assert str(study.judged_plaintiffs[0].date) == "2021-06-30"


def test_the_period_at_issue_goes_by_each_applications_own_day(tmp_path):
    study = study_of(tmp_path, f"{BY_SEX}since = 2021-01-05\n", log=FURTHEST)
    assert study.pattern.headline.expected == pytest.approx(1 / 2 + 1 / 2)


def test_the_undisclosed_are_placed_at_both_extremes(tmp_path):
    study = study_of(
        tmp_path, log=FURTHEST + "7,R1,2021-02-02,Declined,Offer,\n8,R1,2021-02-02,,Application,\n"
    )
    found = hiring.undisclosed_of(study)
    # R1 then has two offers among five, and three women either way. R2's woman is half an offer ahead.
    assert (found.least.shortfall, found.most.shortfall) == pytest.approx((1.2 - 1 - 0.5, 1.2 - 0.5))


def test_copying_every_application_doubles_the_variance(tmp_path):
    random = np.random.default_rng(1)
    people = list(
        enumerate(zip(random.choice(["F", "M"], 300), random.choice(["Y", "N"], 300), strict=True), 1)
    )
    rows = [f"{number},{req},{sex},{hired}\n" for req in ("R1", "R2") for number, (sex, hired) in people]
    once, twice = (
        study_of(tmp_path, log="Applicant ID,Req,Sex,Hired\n" + "".join(some)).pattern.headline
        for some in (rows[:300], rows)
    )
    assert (once.design_effect, twice.design_effect) == pytest.approx((1, 2), abs=0.03)
    assert twice.standard_deviations == pytest.approx(once.standard_deviations, rel=0.01)
    study = Study.load(tmp_path / "case.toml", Engine())
    assert design_effect(Pools(study.timeline, study.claim).decisions, np.arange(100)) == 1
    assert hiring.repeats_of(study).startswith("300 people made 600 of the 600 applications.")


def regulars():
    """The same 20 women and 20 men meet the same fate in four requisitions, and one more has a lone woman."""
    people = [("F", 55, n < 4) for n in range(20)] + [("M", 30, n < 9) for n in range(20)]
    rows = [
        f"{n},R{req},All,{sex},{age},{'NY'[is_hired]}\n"
        for req in range(4)
        for n, (sex, age, is_hired) in enumerate(people, 1)
    ]
    return "Applicant ID,Req,Site,Sex,Age,Hired\n" + "".join(rows) + "99,R9,All,F,55,Y\n"


@pytest.mark.parametrize("claim", [BY_SEX, '[comparison]\nprotected_age = 50\nwithin = ["Req"]\n'])
def test_repeats_are_allowed_for_wherever_the_whole_group_is_judged(tmp_path, claim):
    study = study_of(tmp_path, claim + "[selection]\n[explanations]\n", log=regulars())
    pattern, selection = study.pattern.headline, study.result(SELECTION)
    assert selection.exact.p_two_sided < 0.01 < 0.05 < pattern.p == pytest.approx(selection.summary()["p"])
    assert pattern_ratio_of_selection(study) == pattern.ratio
    assert "uninformative-strata" not in [one.code for one in selection.warnings]
    assert not any(step.estimate.lean for step in study.result(EXPLANATIONS).combinations)
    assert "in doubt" not in [one["state"] for one in challenges_summary(study) if one["code"] != "reading"]


def test_a_clustered_interval_agrees_with_its_test(tmp_path):
    p = study_of(tmp_path, log=regulars()).pattern.p
    for bar in (round(p - 0.001, 3), round(p + 0.001, 3)):
        study = study_of(tmp_path, f"{BY_SEX}[findings]\nsignificance = {bar}\n", log=regulars())
        assert (study.pattern.headline.ratio.high < 1) == (p < bar)


def test_selections_own_strata_pool_the_applications_again(tmp_path):
    log = FURTHEST.replace("\n", ",All\n").replace("Disposition,All", "Disposition,Site")
    study = study_of(tmp_path, BY_SEX + '[selection]\nstrata = ["Site"]\n', log=log)
    assert study.result(SELECTION).headline.expected == pytest.approx(2 * 3 / 5)


OPEN_FOR_YEARS = """Applicant ID,Req,Applied,Sex,Hired
1,R2,2022-06-01,F,N
1,R1,2021-01-04,F,N
2,R1,2021-01-11,F,Y
3,R1,2021-02-01,M,N
4,R1,2022-06-01,M,Y
5,R1,2022-06-01,F,N
6,R2,2022-06-01,M,Y
"""


def test_a_pool_that_is_open_for_years_is_cut_by_the_dates_of_applying(tmp_path):
    plaintiff = '[[plaintiffs]]\nname = "A"\nid = "1"\ndate = 2021-01-04\nage = 40\n'
    study = study_of(tmp_path, BY_SEX + plaintiff, log=OPEN_FOR_YEARS)
    years = [(row.name, row.pool, row.chosen) for row in breakdown_of(study, "year").rows]
    assert years == [("2021", (2, 1), (1, 0)), ("2022", (2, 2), (0, 2))]
    own = study.plaintiff_findings[0].test
    assert (str(own.dates[1]), own.headline.expected) == ("2021-04-05", 0.5)
    assert comparators_of(study, 0).others == 4  # in R1, though their other pool closed on the same day


@pytest.mark.parametrize("are_the_same_people", [False, True])
def test_a_plaintiffs_finding_is_withheld_if_repeats_could_explain_it(tmp_path, are_the_same_people):
    """In each of 12 requisitions, 6 of 10 younger applicants get an offer and 3 of 11 older ones."""
    pool = [(30, "Y")] * 6 + [(30, "N")] * 4 + [(45, "Y"), (55, "Y"), (55, "Y")] + [(45, "N"), (55, "N")] * 4
    rows = [
        f"{n if are_the_same_people else n + 100 * req},R{req},2021-{req:02}-05,{age},{hired}\n"
        for req in range(1, 13)
        for n, (age, hired) in enumerate(pool, 1)
    ]
    settings = """[comparison]\nwithin = ["Req"]\n[surface]\nperiod_days = 91\n[chance]\n[bands]
[[plaintiffs]]\nname = "A"\ndate = 2021-06-05\nage = 55\n"""
    study = study_of(tmp_path, settings, log="Applicant ID,Req,Applied,Age,Hired\n" + "".join(rows))
    for found in (study.findings.of(analysis, 0) for analysis in ("surface", "bands")):
        assert found.share < 0.01
        expected = (None, REPEATS_COULD_EXPLAIN) if are_the_same_people else (Lean.WORSE, None)
        assert (found.lean, found.note) == expected


def test_castaneda_v_partida(tmp_path):
    jurors = "Number,Surname\n" + "".join(f"{n},{'Spanish' if n < 339 else 'Other'}\n" for n in range(870))
    settings = 'availability = "79.1%"\n[comparison]\nprotected = { Surname = "Spanish" }\n'
    found = hiring.benchmark_of(study_of(tmp_path, settings, jurors=jurors))
    total = found.total
    assert (total.expected, -total.shortfall / total.standard_deviations) == pytest.approx(
        (688.2, 12.0), abs=0.05
    )
    assert total.p_two_sided == pytest.approx(stats.binomtest(339, 870, 0.791).pvalue, rel=1e-6, abs=0)
    below, above = (stats.binomtest(339, 870, found.turning_point + step).pvalue for step in (-1e-4, 1e-4))
    assert above < 0.05 < below


HIRES = "Job Group,Sex\nClerks,F\nClerks,M\nDrivers,M\nDrivers,Declined\n"
WOMEN = '[comparison]\nprotected = { Sex = "F" }\n'


def test_availability_may_come_from_a_table(tmp_path):
    market = "Job Group,Availability,Source\nClerks,60%,A survey\nDrivers,10%,A survey\n"
    found = hiring.benchmark_of(study_of(tmp_path, WOMEN, hires=HIRES, market=market))
    assert (found.total.expected, found.unknown, found.source) == (pytest.approx(1.3), 1, "A survey")


@pytest.mark.parametrize(
    ("column", "protected", "is_another"),
    [
        ("Female Availability", 'Race = "Black"', True),
        ("Hispanic Availability", 'Race = "Black"', True),
        ("Male Availability", 'Sex = "F"', True),
        ("Availability of Women", 'Sex = "F"', False),
        ("Minority Availability", 'Race = ["Black", "Asian"]', False),
        ("Availability", 'Race = "Black"', False),
    ],
)
def test_the_availability_of_another_group_is_pointed_out(tmp_path, column, protected, is_another):
    hires = "Job Group,Sex,Race\nClerks,F,Black\nClerks,M,White\nClerks,M,Asian\n"
    settings, market = f"[comparison]\nprotected = {{ {protected} }}\n", f"Job Group,{column}\nClerks,60%\n"
    found = hiring.benchmark_of(study_of(tmp_path, settings, hires=hires, market=market))
    assert ("availability-of-another-group" in [one.code for one in found.warnings]) is is_another


@pytest.mark.parametrize(
    ("settings", "files", "message"),
    [
        (
            'stages = ["Application", "Offer"]\n',
            {"log": FURTHEST},
            "“Interview” and “Hired” on lines 3, 4 and 5",
        ),
        ("availability = { Clerks = 28 }\n", {"hires": HIRES}, "28 for “Clerks” is not a share"),
        (
            "availability = { Clerks = 0.3 }\n",
            {"hires": HIRES},
            r"for “Drivers” in “Job Group” \(lines 4 and 5",
        ),
        (
            "",
            {"hires": HIRES, "market": "Job Group,Availability\nClerks,0.6\nDrivers,10\n"},
            "“10” on line 3 of",
        ),
        (
            "",
            {"hires": HIRES, "market": "Job Group,Black Availability,Female Availability\nClerks,0.2,0.6\n"},
            "several columns of availability",
        ),
        ("", {"hires": HIRES}, "Nothing in the file says who got an offer"),
        ("", {"log": FURTHEST}, "gives nobody's age"),
    ],
)
def test_a_fault_is_named_with_its_rows(tmp_path, settings, files, message):
    with pytest.raises(InputError, match=message):
        study_of(tmp_path, settings, **files).timeline  # noqa: B018
