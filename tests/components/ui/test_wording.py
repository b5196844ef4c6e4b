import math

import pytest

from analytics.stats.ratio import Ratio
from components.ui import wording


@pytest.mark.parametrize(
    ("chance", "text"),
    [
        (1, "over 99%"),
        (0.996, "over 99%"),
        (0.99, "99%"),
        (0.785, "78%"),
        (0.004, "under 1%"),
        (0, "under 1%"),
    ],
)
def test_a_probability_is_never_certain(chance, text):
    assert wording.probability(chance) == text


@pytest.mark.parametrize(
    ("p", "text"),
    [
        (0, "p < 0.0001"),
        (7e-25, "p < 0.0001"),
        (0.0525, "p = 0.0525"),
        (0.049996, "p = 0.049996"),
        (0.5, "p = 0.500"),
    ],
)
def test_a_p_value_is_never_zero_nor_rounded_onto_five_percent(p, text):
    assert wording.p_equals(p) == text


@pytest.mark.parametrize(
    "write",
    [
        wording.number,
        wording.significant,
        wording.ratio,
        wording.percent,
        wording.probability,
        wording.p_value,
    ],
)
def test_no_nan_is_printed(write):
    assert write(math.nan) == write(None) == wording.UNDEFINED


def test_a_shown_number_keeps_its_full_value():
    shown = wording.percent(-0.123456, signed=True)
    assert (shown, shown.value) == ("−12.3%", -0.123456)
    assert wording.number(-0.001) == "0.00"


def test_the_article_follows_the_sound():
    assert [wording.a_probability(p) for p in (0.79, 0.85, 0.11, 1)] == [
        "a 79% probability",
        "an 85% probability",
        "an 11% probability",
        "a probability of over 99%",
    ]


@pytest.mark.parametrize(
    ("logs", "words"),
    [
        ((0.8459, 0.1133, 1.5728), "2.33 (1.12 to 4.82)"),
        ((math.inf, 0.1133, math.inf), "∞ (1.12 or more)"),
        ((-math.inf, -math.inf, 1.5728), "0.00 (4.82 or less)"),
        ((0, -math.inf, math.inf), "1.00 (unbounded)"),
    ],
)
def test_an_interval_gives_only_the_limits_that_it_has(logs, words):
    assert wording.with_limits(Ratio.of_logs(*logs, 0.95)) == words


def test_an_interval_names_its_level_and_kind():
    assert (
        wording.interval(Ratio(2, 1, 4, 0.975, "credible").power(2)) == "97.5% credible interval 1.00 to 16.0"
    )


@pytest.mark.parametrize(
    ("numbers", "words", "limits"),
    [
        ((1e90, 6e60, 1e120), "at least 1,000", "1,000 or more"),
        ((3915, 3.5, 4409099), "at least 3.50", "3.50 or more"),
        ((0.001, 1e-6, 0.4), "at most 0.40", "0.40 or less"),
        ((1, 1e-6, 1e6), "undetermined", "unbounded"),
        ((2000, 500, 8000), "2,000", "500 to 8,000"),
        ((9, 0.5, 200), "9.00", "0.50 to 200"),
    ],
)
def test_a_credible_limit_that_only_the_prior_sets_is_not_printed(numbers, words, limits):
    ratio = Ratio(*numbers, 0.9, "credible")
    assert (wording.ratio(ratio), wording.limits(ratio)) == (words, limits)


def test_an_enormous_upper_confidence_limit_loses_its_digits():
    assert wording.limits(Ratio.wald(6.26, 2.52, 0.95)) == "3.75 to over 1,000"
