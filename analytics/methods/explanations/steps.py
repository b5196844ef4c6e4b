"""The odds ratio as each explanation enters, and under every combination of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from analytics import progress
from analytics.claim.comparison import GroupName
from analytics.claim.factors import Factor
from analytics.decisions.decisions import Adapter, Decisions
from analytics.decisions.risk_sets import TooLarge
from analytics.decisions.thinning import thinning_note
from analytics.methods.explanations.estimate import OddsEstimate, estimate
from analytics.methods.explanations.regression import ConditionalLogit, LikelihoodPoint
from analytics.notices import Notice
from analytics.records.row_notes import RowNote

MOST_COMBINED = 8
LARGEST_ERROR = 2.0  # of a log odds ratio; beyond it the outcome is nearly separated
FEWEST_A_TERM = 5  # chosen people for each term, under which estimates are commonly exaggerated


@dataclass(frozen=True)
class ExplanationStep:
    """The estimate under one set of explanations."""

    factors: tuple[Factor, ...]  # all that are allowed for, the newest last
    estimate: OddsEstimate

    def summary(self) -> dict[str, Any]:
        """The explanations by name, and the estimate, for the JSON."""
        return {"explanations": [factor.name for factor in self.factors]} | self.estimate.summary()


@dataclass(frozen=True, eq=False)
class Steps:
    """The estimate as each explanation enters, and the counts behind the last."""

    steps: tuple[ExplanationStep, ...]
    names: tuple[GroupName, GroupName]  # reference, protected
    chosen: int  # in both groups
    observed: int  # of the protected group, in the last step's risk sets
    expected: float  # there, at the other group's odds and with the explanations as fitted
    design_effect: float  # of the last step
    set_aside: tuple[RowNote, ...]
    warnings: tuple[Notice, ...]


def take_steps(adapter: Adapter, factors: tuple[Factor, ...], level: float) -> Steps:
    """The estimate with no explanation, and after each factor has entered."""
    decisions, steps = adapter.decisions, []
    for count in range(len(factors) + 1):
        progress.report(count / (len(factors) + 1))
        model = ConditionalLogit.of(decisions, [factor.key for factor in factors[:count]])
        best = model.maximum()
        steps.append(ExplanationStep(factors[:count], estimate(model, level, best)))
    last = steps[-1].estimate
    observed = int(decisions.chosen[decisions.protected].sum())
    thinned = [thinning_note(decisions.outcome)] if model.tally.is_thinned else []
    return Steps(
        steps=tuple(steps),
        names=decisions.names,
        chosen=int(decisions.chosen.sum()),
        observed=observed,
        expected=observed - protected_surplus(model, best, last),
        design_effect=model.design_effect,
        set_aside=tuple(decisions.rows.set_aside),
        warnings=(*decisions.rows.account, *_cautions_about(last, len(model.scale)), *thinned),
    )


def protected_surplus(model: ConditionalLogit, best: LikelihoodPoint, found: OddsEstimate) -> float:
    """The protected people chosen, less the number expected at the odds of like people in the other group."""
    expected = model.at(model.without_group(best, found.se is not None)).expected
    return float((model.tally.chosen - expected)[model.tally.protected].sum())


def _cautions_about(last: OddsEstimate, terms: int) -> Iterator[Notice]:
    if last.se and terms > 1 and last.compared < FEWEST_A_TERM * terms:
        yield Notice(
            "few-for-each-term",
            f"The last step fits {terms} terms to {last.compared:,} people who were chosen. With fewer than "
            f"{FEWEST_A_TERM} for each, an odds ratio tends to be exaggerated.",
        )
    if last.se and last.se > LARGEST_ERROR:
        yield Notice(
            "nearly-separated",
            "Very few people decide this odds ratio, so its size means little and its interval is rough.",
        )


def combine(adapter: Adapter, factors: tuple[Factor, ...], level: float) -> tuple[ExplanationStep, ...]:
    """The estimate under each subset of the first MOST_COMBINED factors. Any further ones are in them all."""
    varied, held = factors[:MOST_COMBINED], factors[MOST_COMBINED:]
    subsets = [(*some, *held) for count in range(len(varied) + 1) for some in combinations(varied, count)]
    steps: list[ExplanationStep] = []
    for subset in subsets:
        progress.report(len(steps) / len(subsets))
        steps.append(ExplanationStep(subset, estimate_under(adapter.decisions, subset, level)))
    return tuple(steps)


def estimate_under(decisions: Decisions, factors: Sequence[Factor], level: float) -> OddsEstimate:
    """The estimate under some factors; a model that is too large has only a note."""
    try:
        return estimate(ConditionalLogit.of(decisions, [factor.key for factor in factors]), level)
    except TooLarge as error:
        return OddsEstimate(0, note=error.notice)
