"""What the Chance page says, and the share on the Surface page."""

import pytest

from analytics.methods.chance.method import CHANCE
from analytics.methods.surface.classwide.method import CLASS
from components.pages.chance.page import PAGE
from components.pages.methods import METHOD_PAGES
from components.pages.surface.page import PAGE as SURFACE_PAGE
from components.ui import wording
from components.ui.blocks import Cards, Caution, Figure, Problem, text_of
from tests.components.pages.test_surface import study  # noqa: F401


def test_the_page_counts_the_replays_that_it_draws(study):  # noqa: F811
    blocks, chance = PAGE.blocks(study), study.result(CHANCE).plaintiffs[0]
    assert not [block for block in blocks if isinstance(block, Problem)]
    assert "ignored age, and also let Plaintiff A go, would show" in text_of(blocks[0].text)
    histogram = next(block for block in blocks if isinstance(block, Figure))
    as_high, lower = (trace["y"].sum() for trace in histogram.figure["data"])
    assert (as_high + lower, (1 + as_high) / 2001) == (2000, pytest.approx(chance.share))
    assert histogram.description.startswith(f"{as_high} of 2,000 replays")
    assert "if at most 49 do" in histogram.description  # 50 in 2,001 is under 2.5%, and 51 is not


def test_the_share_stands_beside_the_probability_of_the_free_baseline_only(study):  # noqa: F811
    def first_line(study):
        return (
            next(block for block in SURFACE_PAGE.answer(study) if isinstance(block, Cards)).cards[1].lines[0]
        )

    share = study.result(CHANCE).plaintiffs[1].share
    assert first_line(study) == f"Chance alone would show as much {wording.frequency(share, 2000)}."
    smooth = study.changed({"surface.baseline": "smooth"})
    assert "Chance" not in first_line(smooth)
    assert any("free baseline" in each.text for each in PAGE.answer(smooth) if isinstance(each, Caution))


def test_the_other_pages_give_each_probability_its_own_share(study):  # noqa: F811
    result = study.result(CHANCE)
    rise = result.of_class(study.result(CLASS))[1]
    shares = {
        "sensitivity": result.plaintiffs,
        "bands": result.by_bands,
        "questions": (result.class_average, rise),
    }
    for page in (each for each in METHOD_PAGES if each.slug in shares):
        cards = next(block for block in page.answer(study) if isinstance(block, Cards)).cards
        for card, chance in zip(cards, shares.pop(page.slug), strict=True):
            assert card.value == wording.probability(chance.probability)
            assert wording.frequency(chance.share, 2000) in card.lines[0]
    assert not shares
    assert rise.quick[0] == pytest.approx(rise.probability, abs=0.05)


@pytest.mark.parametrize(
    ("share", "words", "brief"),
    [
        (1 / 2001, "in none of 2,000 replays", "0 in 2,000"),
        (2 / 2001, "about 1 time in 1,000", "1 in 1,000"),
        (0.2, "about 1 time in 5", "1 in 5"),
        (0.68, "about 7 times in 10", "7 in 10"),
        (1, "almost every time", "almost every time"),
    ],
)
def test_a_share_is_worded_as_a_frequency(share, words, brief):
    assert (wording.frequency(share, 2000), wording.frequency(share, 2000, brief=True)) == (words, brief)
