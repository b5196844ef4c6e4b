"""The verdicts under many priors at once, against the same priors set one at a time."""

import pytest

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.findings.challenges import TO_DECISIONS, State
from analytics.methods.chance.method import CHANCE
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.records.source import DataFile
from analytics.simulation import INVOLUNTARY_REASONS, WINDOW, simulated_employer

FLOW = {"file": "roster.csv", "start": WINDOW.start, "end": WINDOW.end, "involuntary": INVOLUNTARY_REASONS}
QUICK = {"surface": {"period_days": 91, "band_years": 4}, "chance": {"replays": 400}}
(PRIOR,) = (one for one in TO_DECISIONS if one.code == "prior")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path, employer = tmp_path_factory.mktemp("priors") / "roster.csv", simulated_employer(400, age_effect=1.3)
    employer.roster.to_csv(path, index=False)
    analysis = Analysis.parse({"flow": FLOW, "plaintiffs": employer.plaintiffs()} | QUICK)
    return Study(analysis, {"roster.csv": DataFile.at(path)}, Engine())


def test_the_shares_under_many_priors_are_those_of_each_prior_alone(study):
    sceptical = [one for one in study.result(SENSITIVITY).priors if "slope_sd" in one.changes][::19]
    together = study.result(CHANCE).under([one.posterior for one in sceptical], [1])[1]
    assert len({one.share for one in together}) > 3
    for prior, found in zip(sceptical, together, strict=True):
        alone = study.changed({f"surface.{name}": value for name, value in prior.changes.items()})
        assert found.quick == pytest.approx(alone.result(CHANCE).plaintiff(1).quick, abs=0.002)


@pytest.mark.parametrize("anisotropy", ["preferred", 3.0])
def test_the_checklist_gives_the_range_and_leads_to_a_prior_that_changes_the_verdict(study, anisotropy):
    study = study.changed({"surface.anisotropy": anisotropy})
    check = PRIOR.tried(study, None)
    assert check.state is State.IN_DOUBT
    place = check.changes["surface.plaintiff"] - 1
    assert study.result(SENSITIVITY).robustness[place].range_in_words in check.sentence
    assert (
        study.changed(check.changes).given_by("surface")[place].lean != study.given_by("surface")[place].lean
    )


def test_without_its_section_no_other_prior_is_tried(study):
    bare = Study(study.analysis, study.files, study.engine, all_flow_methods=False)
    assert PRIOR.tried(bare, None).state is State.OPEN
    assert SENSITIVITY.section not in bare._results
