"""How often the pattern finds a difference at simulated employers that are blind to race."""

import numpy as np

from analytics.claim.comparison import Comparison
from analytics.decisions.hiring import as_pooled, each_stage
from analytics.decisions.pools import Pools
from analytics.findings.pattern import exact_headline, pattern_of
from analytics.records.applicants.log import draft_log
from analytics.records.applicants.settings import ApplicantSettings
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


def p_values(seed: int, regulars: int) -> list[float | None]:
    frame = simulated_log(2_000, 80, seed, regulars=regulars, unrecorded_merit=1.5).astype("str")
    log = draft_log(Contents((Table(frame, np.arange(len(frame)) + 2, ""),)), READING).finished
    pools = Pools(as_pooled(log, COMPARISON), COMPARISON)
    adjusted = Pools(pools.records, COMPARISON.replace(adjust_for=["Experience"]))
    interviews = list(each_stage(log, COMPARISON))[STAGES.index("Interview")]
    plain = exact_headline(pools.decisions.tables, is_adverse=False)
    return [plain.p, *(pattern_of(each, 1 - SIGNIFICANCE).p for each in (pools, adjusted, interviews))]


def main() -> None:
    for name, regulars in REGULARS.items():
        found = np.array([p_values(seed, regulars) for seed in range(EMPLOYERS)], float) < SIGNIFICANCE
        for test, share in zip(TESTS, found.mean(axis=0), strict=True):
            show(f"{name}: {test}", share)


if __name__ == "__main__":
    main()
