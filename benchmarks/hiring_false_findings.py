"""How often a difference is found at simulated employers that are blind to race and to age."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from analytics.case.study import Study
from analytics.claim.comparison import Comparison
from analytics.claim.parties import Plaintiff
from analytics.decisions.hiring import as_pooled, each_stage
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.findings.clustering import REPEATS_COULD_EXPLAIN
from analytics.findings.judgement import Lean
from analytics.findings.pattern import exact_headline, pattern_of
from analytics.records.applicants.log import draft_log
from analytics.records.applicants.settings import ApplicantSettings
from analytics.records.flow import CENSORED
from analytics.records.table import Contents, Table
from analytics.simulated_hiring import STAGES, simulated_log
from benchmarks.measuring import show, sized

EMPLOYERS, SIGNIFICANCE = sized(300, 1), 0.05
COMPARISON = Comparison.parse(
    {
        "outcome": "hiring",
        "protected": {"Race": "Black"},
        "reference": {"Race": "White"},
        "within": ["Requisition"],
    }
)
READING = ApplicantSettings(
    id_column="Applicant ID",
    requisition_column="Requisition",
    date_column="",
    birth_column="",
    stage_column="Last Stage",
    stages=STAGES,
    withdrawn={"Disposition": ("Withdrew",)},
    row_per_step=False,
)
REGULARS = {"nobody applies twice": 0, "40 people make half the applications": 40}
TESTS = ("the plain exact test", "the pattern", "the pattern, allowing for experience", "the interview stage")
BY_AGE = """
[applicants]
file = "log.csv"

[comparison]
protected_age = 40
within = ["Requisition"]

[surface]

[chance]
"""
OF_A_PLAINTIFF = ("a plaintiff, by the replays alone", "a plaintiff's finding")


def p_values(seed: int, regulars: int) -> list[float | None]:
    frame = simulated_log(2_000, 80, seed, regulars=regulars, unrecorded_merit=1.5).astype("str")
    log = draft_log(Contents((Table(frame, np.arange(len(frame)) + 2, ""),)), READING).finished
    pools = Pools(as_pooled(log, COMPARISON), COMPARISON)
    adjusted = Pools(pools.records, COMPARISON.replace(adjust_for=["Experience"]))
    interviews = list(each_stage(log, COMPARISON))[STAGES.index("Interview")]
    plain = exact_headline(pools.decisions.tables, is_adverse=False)
    return [plain.p, *(pattern_of(each, 1 - SIGNIFICANCE).p for each in (pools, adjusted, interviews))]


def plaintiff_findings(seed: int, regulars: int) -> list[bool]:
    """Whether a difference is found for a random rejected application of somebody aged 50 or over."""
    with tempfile.TemporaryDirectory() as folder:
        log = simulated_log(2_000, sized(80, 8), seed, regulars=regulars, unrecorded_merit=1.5)
        log.to_csv(Path(folder, "log.csv"), index=False)
        Path(folder, "case.toml").write_text(BY_AGE)
        study = Study.load(Path(folder, "case.toml"), Engine())
        flow = study.flow
        ages = flow.age_on(flow.exit)
        row = np.random.default_rng(seed).choice(np.flatnonzero((ages >= 50) & (flow.cause == CENSORED)))
        plaintiff = Plaintiff(
            name="A", id=log["Applicant ID"][row], date=flow.window.date(flow.exit[row]), age=int(ages[row])
        )
        study = replace(study, analysis=study.analysis.replace(plaintiffs=[plaintiff]))
        (found,) = study.given_by("surface")
    is_found = found.lean in (Lean.WORSE, Lean.BETTER)
    return [is_found or found.note == REPEATS_COULD_EXPLAIN, is_found]


def main() -> None:
    for name, regulars in REGULARS.items():
        found = np.array([p_values(seed, regulars) for seed in range(EMPLOYERS)], float) < SIGNIFICANCE
        by_age = [plaintiff_findings(seed, regulars) for seed in range(EMPLOYERS)]
        shares = np.hstack([found, by_age]).mean(axis=0)
        for test, share in zip((*TESTS, *OF_A_PLAINTIFF), shares, strict=True):
            show(f"{name}: {test}", share)


if __name__ == "__main__":
    main()
