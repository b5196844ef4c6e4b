"""Whether the rows that were set aside lean to one group, which would bias what is left."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analytics.arrays import Integers, Mask
from analytics.notices import Notice, Remedy, Seriousness

ALPHA = 0.05
IMBALANCE = "set-aside-imbalance"  # the code of the warning


@dataclass(frozen=True)
class Imbalance:
    """Whether the rows set aside lean to one group, in words."""

    sentence: Notice  # empty where nothing was set aside
    is_marked: bool = False  # more than chance readily explains, and so a warning


def lean_of(
    set_aside: Mask,
    member: Mask,
    known: Mask,
    who: str,
    people: Integers | None = None,
    rows: str = "The rows set aside",
) -> Imbalance:
    """How the members' share of the rows set aside compares with their share of the rest, by Fisher's test.

    Only the `known` rows count, each as one or as its `people`. `who` names the members, as in "employees
    aged 40 and over", and `rows` opens the sentence.
    """
    if not set_aside.any():
        return _unmarked("")
    weights = known if people is None else np.where(known, people, 0)
    ours, aside, theirs, rest = (
        int(weights[part].sum()) for part in (set_aside & member, set_aside, ~set_aside & member, ~set_aside)
    )
    if not (aside and rest):
        return _unmarked(f"{rows} may or may not lean towards {who}: the file does not say.")
    p = _fisher_p(ours, aside, ours + theirs, aside + rest)
    shown = "p < 0.001" if p < 0.001 else "p > 0.99" if p > 0.99 else f"p = {p:.2g}"
    counts = f"{ours:,} of {aside:,}, against {theirs:,} of the other {rest:,} (exact test, {shown})"
    if p >= ALPHA:
        return _unmarked(f"{rows} show no clear lean towards or away from {who}: {counts}.")
    way = "towards" if ours * rest > theirs * aside else "away from"
    fact = f"{rows} lean {way} {who}: {counts}. The result may be biased."
    remedy = Remedy("ask for what is missing.", joined_by=": ")
    return Imbalance(Notice(IMBALANCE, fact, remedy, Seriousness.SERIOUS), is_marked=True)


def _unmarked(fact: str) -> Imbalance:
    return Imbalance(Notice("set-aside-balance", fact, seriousness=Seriousness.NOTE))


def _fisher_p(seen: int, drawn: int, members: int, everyone: int) -> float:
    """Fisher's exact test, two-sided: the hypergeometric mass of the counts no more likely than the one seen.

    `analytics.stats` builds on the records and cannot be imported here, and `scipy.stats` is slow to load.
    """
    mean = drawn * members / everyone
    reach = 50 + 10 * mean**0.5  # nothing beyond this could show in three decimals
    first = max(0, drawn + members - everyone, int(mean - reach))
    counts = np.arange(first, min(drawn, members, int(mean + reach)) + 1)
    if not first <= seen <= counts[-1]:
        return 0.0
    cells = np.array([counts, drawn - counts, members - counts, everyone - drawn - members + counts])
    logs = -special.gammaln(cells + 1).sum(axis=0)
    mass = np.exp(logs - logs.max())
    return float(mass[mass <= mass[seen - first] * (1 + 1e-7)].sum() / mass.sum())
