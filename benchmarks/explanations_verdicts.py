"""How often the Explanations page's verdicts are wrong, on simulated employers. Argument: employers a row."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analytics.claim.factors import factors_of
from analytics.decisions.pools import Pools
from analytics.methods.explanations.estimate import estimate
from analytics.methods.explanations.regression import ConditionalLogit
from analytics.methods.explanations.ties import screen
from analytics.methods.explanations.units import unit_by_unit
from analytics.records.flow import Flow
from benchmarks.confounded import UNADJUSTED, allowing_for, confounded_employer
from benchmarks.measuring import ARGUMENTS, sized

ALIKE = allowing_for()
FACTORS = factors_of(ALIKE)


def one_unfair_unit(seed: int) -> Flow:
    """Five departments that ignore age, and a sixth in which the odds ratio is 6."""
    fair = confounded_employer(seed=seed, employees=750, departments=5).flow
    unfair = confounded_employer(("rating", "tenure"), np.log(6), seed + 10**6, employees=150).flow
    joined: dict[str, Any] = {
        name: np.append(getattr(fair, name), getattr(unfair, name))
        for name in ("birth", "hire", "exit", "cause")
    }
    columns = pd.concat([fair.columns, unfair.columns.assign(Department="D6")], ignore_index=True)
    return replace(fair, person=np.arange(900), lines=np.arange(900) + 2, columns=columns, **joined)


def patterns(runs: int) -> None:
    employers = {
        "Ignores age, 6 units": lambda seed: confounded_employer(seed=seed).flow,
        "Ignores age, 40 units": lambda seed: confounded_employer(seed=seed, departments=40).flow,
        "Odds ratio 2.2 in all 6": lambda seed: confounded_employer(age_effect=np.log(2.2), seed=seed).flow,
        "Odds ratio 6 in one of 6": one_unfair_unit,
    }
    for name, make in employers.items():
        found = [
            one for seed in range(runs) if (one := unit_by_unit(Pools(make(seed), ALIKE), FACTORS, 0.95))
        ]
        print(name, dict(Counter(one.pattern for one in found)))
        for kind in ("leaning", "significant"):
            seen, said = np.mean([list(vars(getattr(one, kind)).values()) for one in found], axis=0)
            print(f"  units {kind}: {seen:.3f} on average, where the page says that chance gives {said:.3f}")


def named_columns(runs: int) -> None:
    for confounders, effect in (
        ((), 0),
        ((), np.log(2.2)),
        (("department",), 0),
        (("rating",), 0),
        (("tenure",), 0),
    ):
        named = Counter[str]()
        for seed in range(runs):
            suspects = screen(
                Pools(confounded_employer(confounders, effect, seed).flow, UNADJUSTED),
                ("Termination Reason",),
            )
            named.update(one.name for one in suspects)
            named["any other"] += any(one.name.lower() not in confounders for one in suspects)
        print(
            f"Confounded by {confounders or 'nothing'}, odds ratio {np.exp(effect):.1f}: named", dict(named)
        )


def small_cases(runs: int) -> None:
    """Employers of 50 that ignore age, with rating and tenure allowed for."""
    comparison, seen = allowing_for(("rating", "tenure")).replace(protected_age=40), Counter[str]()
    for seed in range(runs):
        flow = confounded_employer(("rating", "tenure"), seed=seed, employees=50, years=2).flow
        if flow.totals["involuntary"]:
            people = Pools(flow, comparison).decisions
            found = estimate(ConditionalLogit.of(people, people.covariates), 0.95)
            kind = "finite" if found.se else "one limit" if found.ratio else "no odds ratio"
            seen.update([kind, f"{kind}, significant"] if found.lean else [kind])
    print("Small cases", dict(seen))


if __name__ == "__main__":
    count = int(ARGUMENTS[0]) if ARGUMENTS else sized(200, 1)
    patterns(count)
    named_columns(count)
    small_cases(2 * count)
