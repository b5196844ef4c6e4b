import pytest
from pytest import approx

from analytics.case.study import Study
from analytics.engine import Engine
from analytics.methods.curves.method import CURVES
from tests.prerequisites import CASES


@pytest.fixture(scope="module")
def case_k(shared):
    return Study.load(CASES / "reference" / "curves-k.toml", Engine()).result(CURVES)


def test_case_k_has_the_counts_of_table_1(case_k):
    counts = case_k.cumulative.counts
    assert counts.involuntary.sum(axis=1).tolist() == [17, 79]
    assert counts.other.sum(axis=1).tolist() == [53, 47]


def test_the_age_model_of_case_w_matches_r(shared):
    # R survival 3.5-3: coxph from day 1000, with tt = completed years above 40.
    study = Study.load(CASES / "reference" / "surface-w-held.toml", Engine())
    age = study.changed({"curves.cox_from": "1992-03-02"}).result(CURVES).regressions.age
    assert (age.terminations, age.coefficient, age.se) == approx((26, 0.04821371, 0.0253267), abs=1e-7)
