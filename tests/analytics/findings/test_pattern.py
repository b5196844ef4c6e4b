"""The finding on the whole group, whatever the records."""

import itertools

import numpy as np
import pytest
from scipy import stats

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.stats.exact_counts import fisher_test, matching_ratio
from analytics.stats.two_by_two import informative


def typed(*tables):
    return Study(Analysis.parse({"selection": {"tables": tables}}), {}, Engine())


def test_typed_tables_have_a_pattern():
    found = typed([12, 8, 5, 15], [0, 0, 1, 2]).section_summary("findings")
    assert found["background"] is None
    pattern, table = found["pattern"], [[12, 8], [5, 15]]
    assert (pattern["observed"], pattern["expected"], pattern["shortfall"]) == (12, 8.5, 3.5)
    assert pattern["p"] == pytest.approx(stats.fisher_exact(table).pvalue)
    assert pattern["odds_ratio"] == pytest.approx(stats.contingency.odds_ratio(table).statistic)
    assert pattern["verdict"] == "not significant"
    assert pattern["lower"] < 1  # Woolf's interval starts at 1.17, against the verdict


def test_at_each_limit_the_exact_test_is_about_to_reject():
    ratio = matching_ratio(np.array([[4, 362, 4, 70]]), 0.95)

    def p_at(odds_ratio):
        chances = stats.nchypergeom_fisher(440, 366, 8, odds_ratio).pmf(np.arange(9))
        return chances[chances <= chances[4]].sum()

    assert p_at(ratio.low * 0.999) < 0.05 <= p_at(ratio.low * 1.001)
    assert p_at(ratio.high * 1.001) < 0.05 <= p_at(ratio.high * 0.999)


def test_the_interval_leaves_out_one_exactly_when_the_test_is_significant():
    tables = np.array(list(itertools.product([0, 2, 7], [0, 1, 9], [0, 1, 5], [0, 6, 30])))
    for table in tables[informative(tables)]:
        ratio = matching_ratio(table[None], 0.95)
        assert ratio.low <= ratio.value <= ratio.high
        assert (not ratio.low <= 1 <= ratio.high) == (fisher_test(table).p_two_sided < 0.05), table


def test_a_test_that_could_show_nothing_gives_no_verdict():
    pattern = typed([2, 1, 0, 3]).pattern
    assert (pattern.lean, pattern.p, pattern.headline.observed) == (None, None, 2)
    assert "no outcome could have shown" in pattern.note
