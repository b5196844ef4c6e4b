"""How often Findings is wrong about untidy simulated employers, with its checks and without them.

A finding is wrong if it is significant either way where the employer ignores age, or if it is anything but a
disadvantage where the employer is biased.
Arguments: the employers in each row, then the numbers of the kinds to run, from 0, if not all.
"""

import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from threadpoolctl import threadpool_limits

from analytics.case.study import Study
from analytics.engine import Engine
from analytics.findings.at_issue import judge_pattern
from analytics.findings.judgement import Lean
from benchmarks.measuring import ARGUMENTS, sized
from benchmarks.untidy_employers import EMPLOYERS, Workforce, write_case

COLUMNS = [
    f"{whose} {what}" for whose in ("group", "plaintiff") for what in ("wrong unchecked", "wrong", "withheld")
]


def errors(employer: Callable[[Workforce], None], is_biased: bool, seed: int) -> list[str]:
    """Those of COLUMNS that one employer counts towards."""
    with tempfile.TemporaryDirectory() as folder:
        study = Study.load(write_case(employer, is_biased, seed, Path(folder)), Engine())
        findings = {
            "group": (judge_pattern(study), study.pattern),
            "plaintiff": (study.given_by("surface")[0], study.verdict_by("surface").verdicts[0].given),
        }
    truth, found = Lean.WORSE if is_biased else Lean.UNCLEAR, []
    for whose, (unchecked, checked) in findings.items():
        assert unchecked and checked
        events = {
            "wrong unchecked": unchecked.lean not in (truth, None),
            "wrong": checked.lean not in (truth, None),
            "withheld": checked.lean is None,
        }
        found += [f"{whose} {what}" for what, happened in events.items() if happened]
    return found


if __name__ == "__main__":
    count, *kinds = [int(word) for word in ARGUMENTS] or sized([40], [1, 1])
    print(f"Of {count}: {', '.join(COLUMNS)}")
    with threadpool_limits(1):
        for row in kinds or range(len(EMPLOYERS)):
            employer = EMPLOYERS[row]
            for is_biased in (False, True):
                seeds = range(1000 * (2 * row + is_biased), 1000 * (2 * row + is_biased) + count)
                counts = Counter(event for seed in seeds for event in errors(employer, is_biased, seed))
                name = f"{employer.__name__}, {'biased' if is_biased else 'blind'}"
                print(f"{name:<28}", *(f"{counts[column]:4}" for column in COLUMNS), flush=True)
