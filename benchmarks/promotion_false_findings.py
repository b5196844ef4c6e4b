"""How often Findings is wrong about simulated employers that promote without regard to sex."""

from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from analytics import simulated_promotions
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.findings.judgement import Lean
from benchmarks.measuring import show, sized

EMPLOYERS, STAFF = sized(200, 2), 300
ANALYSIS = f"""
[flow]
files = ["employees.csv", "history.csv"]
start = {simulated_promotions.WINDOW.start}
end = {simulated_promotions.WINDOW.end}
involuntary = []

[comparison]
outcome = "promotion"
protected = {{ Sex = "F" }}

[promotions]
column = "Grade"
min_days_in_grade = {simulated_promotions.LEAST_DAYS_IN_GRADE}
"""
COMPARISONS = {
    "all grades in one pool": {},
    "within grades": {"comparison.within": ["Grade"]},
    "within grades, allowing for rating": {
        "comparison.within": ["Grade"],
        "comparison.adjust_for": ["Rating"],
    },
}


def main() -> None:
    found: Counter[tuple[str, Lean | None]] = Counter()
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.toml").write_text(ANALYSIS)
        for seed in range(EMPLOYERS):
            employer = simulated_promotions.promoting_employer(STAFF, seed, odds_ratio=1)
            employer.employees.to_csv(folder / "employees.csv", index=False)
            employer.history.to_csv(folder / "history.csv", index=False)
            study = Study.load(folder / "case.toml", Engine())
            study.draft  # noqa: B018  Read once, for all the comparisons.
            for comparison, changes in COMPARISONS.items():
                pattern = study.changed(changes).pattern
                found[comparison, pattern.lean if pattern else None] += 1
    for comparison in COMPARISONS:
        for lean in (Lean.WORSE, Lean.BETTER):
            show(f"Share with a significant {lean.value}, {comparison}", found[comparison, lean] / EMPLOYERS)


if __name__ == "__main__":
    main()
