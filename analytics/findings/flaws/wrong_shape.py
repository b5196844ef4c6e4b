"""The wrong shape: what a line or a wide band leaves of an explanation falls on the groups."""

from collections.abc import Iterator
from dataclasses import replace

from analytics.claim.factors import TENURE
from analytics.findings.flaws.flaw import Examined, Flaw
from analytics.findings.pattern import model_of
from analytics.notices import Remedy
from analytics.records.words import listed
from analytics.stats.significance import chi_squared_p

# Lenient, since a misfit that is hard to prove can still move a finding, and only a moved one is withheld.
LEVEL = 0.1


def find(case: Examined) -> Iterator[Flaw]:
    """The flaw, if curves fit better by a likelihood-ratio test. Bands are nested in them only roughly."""
    adapter, comparison = case.adapter, case.adapter.comparison
    if comparison.shape == "flexible" or not comparison.has_covariates:
        return
    names = {
        key: "tenure" if key == TENURE else f"“{one.explanation.name}”"
        for key, one in adapter.decisions.covariates.items()
        if key == TENURE or (one.labels is None and len(one.terms) > 2)
    }
    if not names:
        return
    straight = model_of(adapter)
    flexible = model_of(replace(adapter, comparison=comparison.model_copy(update={"shape": "flexible"})))
    gain = flexible.maximum().log_likelihood - straight.maximum().log_likelihood
    if chi_squared_p(2 * gain / straight.design_effect, max(flexible.rank() - straight.rank(), 1)) < LEVEL:
        yield Flaw(
            "wrong-shape",
            "Shape",
            f"The decisions depend on {listed(names.values(), 'or')} in a way that lines or bands miss.",
            "With curves",
            Remedy("Let numbers and tenure enter as curves.", {"comparison.shape": "flexible"}),
            frozenset(names),
        )
