"""What the sections that share the flow data get, where that is several tables."""

import pytest

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.pay.method import PAY
from analytics.records.source import DataFile, Source

ROSTER = "ID,Born,Hired,Left,Reason\n1,1960-01-01,2000-01-01,2020-06-30,Layoff\n2,1990-01-01,2015-01-01,,\n"
RAISES = "ID,Effective Date,Salary\n1,2019-01-01,100\n2,2019-01-01,50\n2,2020-09-01,60\n2,2021-02-01,70\n"
CODES = "Code,Meaning,Site,Opened,Floor\n" + "".join(
    f"C{n},Unit {n},North,19{n},{n}\n" for n in range(50, 60)
)


def study_of(folder, files, **parts):
    for name, text in files.items():
        (folder / name).write_text(text)
    analysis = Analysis.parse(
        {"flow": {"files": list(files), "start": "2020-01-01", "end": "2020-12-31"}} | parts
    )
    return Study(analysis, {name: DataFile.at(folder / name) for name in files}, Engine())


@pytest.mark.parametrize(("as_of", "salaries"), [(None, ["60"]), ("2020-06-30", ["100", "50"])])
def test_pay_has_those_employed_on_its_day_with_the_pay_then_in_force(tmp_path, as_of, salaries):
    study = study_of(tmp_path, {"raises.csv": RAISES, "roster.csv": ROSTER}, pay={"as_of": as_of})
    assert study.table(study.settings(PAY)).column("Salary").tolist() == salaries


def test_a_day_outside_the_window_is_refused(tmp_path):
    study = study_of(tmp_path, {"raises.csv": RAISES, "roster.csv": ROSTER}, pay={"as_of": "2021-03-01"})
    with pytest.raises(InputError, match="must lie in the window"):
        study.table(study.settings(PAY))


def test_a_table_that_is_not_used_is_not_shared(tmp_path):
    study = study_of(tmp_path, {"codes.csv": CODES, "roster.csv": ROSTER})
    assert study.table(Source()).column("ID").tolist() == ["1", "2"]


def test_the_reason_read_from_a_history_is_not_offered_as_an_explanation(tmp_path):
    rows = [f"{n},19{50 + n}-01-01,2010-01-01,HIR,,{'AB'[n % 2]}\n" for n in range(1, 41)]
    rows += [
        f"{n},19{50 + n}-01-01,2020-05-05,TER,{'Layoff' if n % 2 else 'Resigned'},\n" for n in range(1, 41, 3)
    ]
    study = study_of(tmp_path, {"jobs.csv": "ID,DOB,EFFDT,ACTION,REASON,Unit\n" + "".join(rows)})
    assert [column.name for column in study.result(EXPLANATIONS).candidates] == ["Unit"]
