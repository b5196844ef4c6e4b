"""How often Findings is wrong about simulated employers that promote without regard to sex."""

from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from analytics import simulated_promotions
from analytics.case.study import Study
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.findings.judgement import Lean
from analytics.findings.pattern import Pattern, pattern_of
from benchmarks.measuring import show, sized

EMPLOYERS, STAFF = sized(200, 2), 200
ANALYSIS = f"""
[flow]
files = ["employees.csv", "history.csv"]
start = {simulated_promotions.WINDOW.start}
end = {simulated_promotions.WINDOW.end}
involuntary = []

[comparison]
outcome = "promotion"
protected = {{ Sex = "F" }}
within = ["Grade"]

[promotions]
column = "Grade"
min_days_in_grade = {simulated_promotions.LEAST_DAYS_IN_GRADE}
"""
COMPARISONS = {"within grades": (), "within grades, allowing for rating": ("Rating",)}


def main() -> None:
    """Simulated careers are independent, so one large history is read and then dealt into employers."""
    everyone = simulated_promotions.promoting_employer(EMPLOYERS * STAFF, odds_ratio=1)
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.toml").write_text(ANALYSIS)
        everyone.employees.to_csv(folder / "employees.csv", index=False)
        everyone.history.drop(columns="Salary").to_csv(folder / "history.csv", index=False)
        study = Study.load(folder / "case.toml", Engine())
        timeline = study.timeline
    found: Counter[tuple[str, Lean | None]] = Counter()
    for employer in range(EMPLOYERS):
        stays = np.flatnonzero(timeline.person % EMPLOYERS == employer)
        own = timeline.parts(stays, timeline.entry[stays] + 1, timeline.exit[stays])
        for name, explanations in COMPARISONS.items():
            headline = pattern_of(Pools(own, study.claim.replace(adjust_for=explanations)), 0.95)
            found[name, Pattern.of(name, headline, 0.05).lean] += 1
    for name in COMPARISONS:
        for lean in (Lean.WORSE, Lean.BETTER):
            show(f"Share with a significant {lean.value}, {name}", found[name, lean] / EMPLOYERS)


if __name__ == "__main__":
    main()
