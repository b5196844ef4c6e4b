"""The surface and its companions among people who are alike, against plain loops and exact answers."""

from collections import Counter
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.special import logsumexp

from analytics.claim.comparison import Comparison
from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.bands.analyse import analyse as analyse_bands
from analytics.methods.bands.settings import BandsSettings
from analytics.methods.surface.analyse import analyse
from analytics.methods.surface.classwide.analyse import analyse as analyse_class
from analytics.methods.surface.classwide.settings import ClassSettings
from analytics.methods.surface.grid import count_grid
from analytics.methods.surface.laplace import fit_path
from analytics.methods.surface.likelihood import GridCounts
from analytics.methods.surface.sensitivity.method import analyse as analyse_sensitivity
from analytics.methods.surface.sensitivity.settings import SensitivitySettings
from analytics.methods.surface.settings import GridSettings, SurfaceSettings
from analytics.records.flow import INVOLUNTARY, Flow, Window
from analytics.stats.conditional import Cells, conditional_likelihood
from benchmarks.confounded import UNADJUSTED, allowing_for, confounded_employer
from tests.analytics.methods.surface.small_employers import warns

ENGINE, COARSE = Engine(), {"period_days": 91, "band_years": 5}
BLIND = confounded_employer(["department", "rating"], seed=2).flow
PLAINTIFFS = [Plaintiff(name="A", date=date(2020, 7, 3), age=57)]
ALIKE = allowing_for()


def run(comparison=ALIKE, flow=BLIND, **settings):
    return analyse(flow, SurfaceSettings(**COARSE | settings), PLAINTIFFS, ENGINE, comparison)


def with_columns(**columns):
    return replace(BLIND, columns=BLIND.columns.assign(**columns).astype(str))


def restless_careers(people=150):
    """Up to four short episodes each, with transfers, blanks, rehires and birthdays inside periods."""
    random, window, rows = np.random.default_rng(3), Window(date(2020, 1, 1), date(2020, 4, 30)), []
    for person in range(people):
        birth = np.datetime64(f"{random.choice([1970, 1975, 1980])}-01-01") + random.integers(120)
        day = int(random.integers(1, 30))
        for _ in range(4):
            last, cause = min(day + int(random.integers(25)), window.days), random.choice([0, 0, 1, 2])
            values = random.choice(["a", "b"]), random.choice(["x", "y", "z", ""], p=[0.5, 0.3, 0.1, 0.1])
            rows += [(person, birth, day, last, cause, *values)] * (day <= last)
            day = last + 1 + int(random.integers(6)) * bool(cause)
    *arrays, unit, rating = map(
        np.array, zip(*(rows[at] for at in random.permutation(len(rows))), strict=True)
    )
    return Flow(window, *arrays, np.arange(len(rows)) + 2, pd.DataFrame({"Unit": unit, "Rating": rating}))


def test_the_risk_sets_are_those_of_a_plain_loop_over_people():
    flow = restless_careers()
    pools = Pools(flow, UNADJUSTED.replace(within=["Unit"], adjust_for=["Rating"]))
    grid, risk_sets = count_grid(pools, GridSettings(period_days=10)), {}
    for day in range(1, flow.window.days + 1):
        ages = flow.age_on(day)
        for row in np.flatnonzero((flow.entry < day) & (day <= flow.exit)):
            unit, rating = flow.columns.iloc[row]
            fired = bool(flow.cause[row] == INVOLUNTARY and flow.exit[row] == day)
            band = grid.band_of(ages[row]) or 0
            if rating:
                risk_sets.setdefault((unit, day), []).append((band, rating, fired))
    expected = [
        ((day - 1) // 10, Counter(members))
        for (_, day), members in sorted(risk_sets.items())
        if len({fired for *_, fired in members}) == 2 and len({each[:2] for each in members}) > 1
    ]
    alike, found = grid.risk_sets, {}
    for cell, risk_set in enumerate(alike.cells.risk_set):
        who = alike.group[cell], "xyz"[int(alike.terms[alike.pattern[cell]] @ [1, 2])]
        chosen, size = alike.cells.chosen[cell], alike.cells.size[cell]
        members = found.setdefault(risk_set, (alike.period[cell], Counter()))[1]
        members += Counter({(*who, True): chosen, (*who, False): size - chosen})
    assert len(expected) > 10
    assert list(found.values()) == expected
    assert alike.account.terminations == sum(fired for members in risk_sets.values() for *_, fired in members)


def test_thinned_pools_keep_every_bands_size_and_the_answer(monkeypatch):
    salary = np.random.default_rng(1).normal(50 + 0.5 * BLIND.age_on(1), 10).round(2)
    flow, comparison = with_columns(Salary=salary), UNADJUSTED.replace(adjust_for=["Salary"])
    whole = run(comparison, flow)
    monkeypatch.setattr("analytics.decisions.period_cells.MOST_EXACT_CELLS", 1_000)
    thin = analyse(flow, SurfaceSettings(**COARSE), PLAINTIFFS, Engine(), comparison)

    def band_sizes(result):
        sets = result.grid.risk_sets
        return pd.Series(sets.cells.size).groupby([sets.cells.risk_set, sets.group]).sum().to_dict()

    assert len(thin.grid.risk_sets.group) < 0.6 * len(whole.grid.risk_sets.group)
    assert band_sizes(thin) == band_sizes(whole)
    assert thin.plaintiffs[0].ratio.log == pytest.approx(whole.plaintiffs[0].ratio.log, abs=0.01)
    assert warns(thin, "evenly spaced sample") and not warns(whole, "evenly spaced sample")


def test_pairs_do_not_square_the_odds_ratio():
    """Of 400 pairs the older is chosen in 300: the conditional estimate is 3, where intercepts give 9."""
    older = np.arange(400) < 300
    chosen = np.column_stack([~older, older]).ravel().astype(np.int64)
    counts = GridCounts.plain(np.arange(800), np.ones(800, np.int64), chosen, np.arange(0, 801, 2))
    path = fit_path(counts, np.tile([[0.0], [1.0]], (400, 1)), np.array([1e-9]), np.ones(1))
    assert np.exp(path.means[0, 0]) == pytest.approx(3, abs=0.02)
    assert path.roots[0, 0, 0] == pytest.approx(np.sqrt(1 / 300 + 1 / 100), rel=0.01)


def test_the_fit_with_a_term_agrees_with_quadrature():
    random = np.random.default_rng(4)
    row, size = np.tile([0, 0, 1, 1], 25), random.integers(1, 4, 100)
    pattern = np.tile([0, 1], 50)
    size[row == pattern] += 1
    cells = Cells(np.arange(100) // 4, size, random.binomial(size, 0.1 + 0.15 * row + 0.2 * pattern))
    zero_one, smoothness = np.array([[0.0], [1.0]]), np.geomspace(30, 0.1, 6)
    counts = GridCounts(np.arange(2), size, cells.chosen, cells.starts, row, pattern, zero_one)
    path = fit_path(counts, zero_one, np.empty(0), smoothness)
    points = np.stack(np.meshgrid(*[np.linspace(-1.5, 3.5, 60)] * 2), axis=-1).reshape(-1, 2)
    heights = np.array([conditional_likelihood(cells, age * row + term * pattern)[0] for age, term in points])
    joint = heights - points[:, 1] ** 2 / 2 / 2.5**2
    joint = joint + (np.log(smoothness)[:, None] - np.outer(smoothness, points[:, 0] ** 2)) / 2
    evidence = logsumexp(joint, axis=1)
    weights = np.exp(joint - evidence[:, None])
    assert np.ptp(path.log_evidence - evidence) < 0.02
    assert path.means == pytest.approx(weights @ points, abs=0.01)
    assert path.roots[-1] @ path.roots[-1].T == pytest.approx(
        np.cov(points.T, aweights=weights[-1]), abs=0.005
    )


def test_every_companion_clears_an_age_blind_employer_that_unadjusted_looks_guilty():
    surface = run()
    bands = analyse_bands(BLIND, BandsSettings(period_days=91), PLAINTIFFS, (), ENGINE, ALIKE).summary()
    group = analyse_class(BLIND, ClassSettings(), surface, (), ENGINE).summary()
    for adjusted, unadjusted in (
        ((one := surface.summary()["plaintiffs"][0]), one["unadjusted"]),
        (bands["plaintiffs"][0], bands["plaintiffs"][0]["unadjusted"]),
        (group["overall"], group["unadjusted"]["overall"]),
    ):
        assert adjusted["lower"] < 1 < unadjusted["lower"]
        assert 0.5 < adjusted["odds_ratio"] < 1.5
    assert one["unadjusted"]["probability"] == run(UNADJUSTED).plaintiffs[0].probability
    assert [text for text in surface.warnings if "undated value" not in text] == []


def test_sensitivity_keeps_the_adjustment_in_every_alternative_and_in_the_pinned_setting():
    settings = SensitivitySettings(pinned=COARSE)
    summary = analyse_sensitivity(
        BLIND, settings, SurfaceSettings(**COARSE), PLAINTIFFS, ENGINE, ALIKE
    ).summary()
    assert summary["comparison"]["largest_gap"]["pinned"] == summary["comparison"]["largest_gap"]["current"]
    assert all(each["plaintiffs"][0]["lower"] < 1 for each in summary["alternatives"])
    assert summary["plaintiffs"][0]["unadjusted_probability"] > 0.999


def test_the_sampler_confirms_the_live_fit():
    result = run(allowing_for(["department", "rating"]), method="mcmc", draws=500, period_days=366)
    assert not result.gap.beyond_chance
    assert result.plaintiffs[0].unadjusted.probability > 0.999


def test_one_unit_and_a_constant_column_change_nothing_and_say_so():
    flow = with_columns(Firm="Acme", Country="US")
    same = UNADJUSTED.replace(within=["Firm"], adjust_for=["Country"])
    result = run(same, flow)
    assert result.probability == pytest.approx(result.unadjusted.probability, abs=1e-6)
    assert warns(result, "“Country” is the same for everyone")
    assert warns(result, "the same “Firm”")
    by_rule = Comparison(protected={"Site": "North"})
    for comparison in (same, by_rule.replace(within=["Firm"])):
        bands = analyse_bands(flow, BandsSettings(period_days=91), (), (), ENGINE, comparison)
        assert bands.curves.median == pytest.approx(bands.unadjusted.curves.median, abs=1e-5)


def test_the_units_of_a_number_do_not_matter():
    scores = np.random.default_rng(5).integers(0, 6, 900)
    flow = with_columns(Score=scores, Points=1e6 + 1000 * scores)
    one, other = (run(UNADJUSTED.replace(adjust_for=[name]), flow) for name in ("Score", "Points"))
    assert one.median == pytest.approx(other.median, abs=1e-5)


def test_terminations_with_nobody_to_compare_are_counted():
    loners = np.flatnonzero(BLIND.cause == INVOLUNTARY)[:7]
    flow = with_columns(Unit=np.where(np.isin(np.arange(900), loners), np.arange(900), -1))
    account = run(UNADJUSTED.replace(within=["Unit"]), flow).summary()["adjustment"]
    assert account == {"terminations": BLIND.totals["involuntary"], "uncompared": 7, "terms": 0}


def test_a_plaintiff_whose_whole_unit_was_closed_is_told_that_the_estimate_rests_on_other_dates():
    closed = (BLIND.cause == INVOLUNTARY) & (BLIND.exit // 7 == BLIND.window.day(PLAINTIFFS[0].date) // 7)
    comparison, flow = UNADJUSTED.replace(within=["Unit"]), with_columns(Unit=closed)
    assert warns(analyse_bands(flow, BandsSettings(), PLAINTIFFS, (), ENGINE, comparison), "on other dates")
    assert warns(run(comparison, flow, period_days=7, band_years=10), "A: No termination at that time")


def test_a_column_that_nearly_gives_the_age_is_pointed_out():
    flow = with_columns(Experience=BLIND.age_on(1) - 22 + np.arange(900) % 5)
    assert warns(run(UNADJUSTED.replace(adjust_for=["Experience"]), flow), "nearly be told from Experience")


@pytest.mark.parametrize(
    ("likeness", "settings", "message"),
    [
        ({"within": ["Employee ID"]}, {}, "Nobody who was terminated can be compared"),
        ({"adjust_for": ["employee id"]}, {}, "identifies employees"),
        ({"adjust_for": ["Name"]}, {}, "900 different values"),
        ({"adjust_for": ["Job", "Desk"]}, {}, "takes 79 terms"),
        ({"within": ["Department"]}, {"baseline": "smooth"}, "needs the free baseline"),
    ],
)
def test_a_comparison_that_cannot_be_made_is_explained(likeness, settings, message):
    texts = {
        name: [f"v{row % n}" for row in range(900)] for name, n in (("Name", 900), ("Job", 40), ("Desk", 41))
    }
    with pytest.raises(InputError, match=message):
        run(UNADJUSTED.replace(**likeness), with_columns(**texts), **settings)


def test_allowing_for_the_group_itself_is_refused():
    comparison = Comparison(protected={"Site": "North"}, adjust_for=["Site"])
    with pytest.raises(InputError, match="group can be told from Site"):
        analyse_bands(BLIND, BandsSettings(), (), (), ENGINE, comparison)
