from analytics.claim.comparison import AS_BY_STATUTE
from analytics.claim.outcome import TERMINATION
from analytics.methods.headline import Headline
from components.ui.overall import GroupCounts

WIDTH = 14 * 0.56 * 13  # about the pixels that those 14 letters take at size 13, in a wide font


def test_the_longest_bar_leaves_room_for_its_label():
    headline = Headline(allowed_for="", observed=150, expected=157.6)
    picture = GroupCounts("selection", AS_BY_STATUTE.names(), TERMINATION, headline, 200).picture()
    assert picture.figure["data"][1]["text"][0] == "157.6 expected"
    assert picture.figure["layout"]["margin"]["r"] >= WIDTH
