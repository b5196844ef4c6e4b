"""What happened to the protected group as a whole, as the first screen of Findings tells it."""

from collections.abc import Sequence
from dataclasses import dataclass

from analytics.claim.comparison import GroupName
from analytics.claim.outcome import Outcome
from analytics.methods.headline import Headline
from analytics.notices import Notice
from analytics.records.row_notes import RowNote
from analytics.records.words import capitalised
from analytics.stats.ratio import Ratio
from components.ui import wording
from components.ui.blocks import Brief, Figure, Link
from components.ui.plotting.common import (
    INK,
    MUTED,
    PROTECTED,
    REFERENCE,
    axis,
    escape,
    faded,
    figure,
    room_for,
)

PICTURE = "finding"


@dataclass(frozen=True)
class Overall:
    """One analysis's account of the protected group as a whole."""

    happened: Sequence[str | Link]  # in counts
    size: Sequence[str | Link]  # of the gap, among people who are alike
    picture: Figure | None
    warnings: Sequence[Notice] = ()
    set_aside: Sequence[RowNote] = ()


@dataclass(frozen=True)
class GroupCounts:
    """A headline in words and as a picture: the protected group's part of all who were chosen."""

    page: str
    names: tuple[GroupName, GroupName]  # reference, protected
    outcome: Outcome
    headline: Headline
    total: int  # chosen in both groups, among those whom the headline counts

    def sentence(self, opening: str = "") -> list[str | Link]:
        """The protected group's count, against what would be expected."""
        observed, expected = self.headline.observed or 0, self.headline.expected
        had = f"{wording.count(observed)} of {wording.counted(self.total, self.outcome.noun)}"
        ending = "."
        if expected is not None:
            where = f", where {_about(expected)} would be expected"
            ending = Brief(f"{where}.", f"{where} if the groups were treated alike.")
        return [capitalised(f"{opening}{self.names[1].phrase} had "), Link(had, self.page), ending]

    def picture(self) -> Figure | None:
        """Each group's count as a bar, over a bar for what would be expected; None if nothing is."""
        if self.headline.expected is None:
            return None
        observed, fair_share = self.headline.observed or 0, self.headline.expected
        labels = [name.label for name in self.names[::-1]]
        actual, expected = ([part, self.total - part] for part in (observed, fair_share))
        colours = [PROTECTED, REFERENCE]
        bars = {"type": "bar", "orientation": "h", "y": [0, 1], "hoverinfo": "skip", "showlegend": False}
        bars |= {"textposition": "outside", "cliponaxis": False}
        outline = {"color": [faded(colour) for colour in colours], "line": {"color": colours, "width": 1}}
        told = [f"{_about(count)} expected" for count in expected]
        traces = [
            bars
            | {"x": actual, "text": [f"<b>{wording.count(count)}</b>" for count in actual]}
            | {"marker": {"color": colours}, "textfont": {"size": 15, "color": INK}},
            bars
            | {"x": expected, "text": told}
            | {"marker": outline, "textfont": {"size": 13, "color": MUTED}},
        ]
        short = [escape(label if len(label) <= 26 else label[:25] + "…") for label in labels]
        plot = figure(
            traces,
            height=165,
            margin={"l": 10, "r": room_for(told), "t": 4, "b": 4},
            bargap=0.25,
            xaxis=axis(visible=False, range=[0, max(*actual, *expected)], fixedrange=True),
            yaxis=axis(tickvals=[0, 1], ticktext=short, range=[1.5, -0.5], fixedrange=True)
            | {"showgrid": False, "ticklabelstandoff": 8},
        )
        description = " ".join(
            f"{label}: {wording.count(count)}, against {_about(fair)} expected."
            for label, count, fair in zip(labels, actual, expected, strict=True)
        )
        return Figure(PICTURE, capitalised(self.outcome.nouns), plot, description, half=True)

    def size(self, alike: str, unadjusted: Ratio | None) -> list[str | Link]:
        """The sentence that gives the odds ratio among those who are `alike`; empty without a ratio."""
        ratio = self.headline.ratio
        if ratio is None or not (times := wording.ratio(ratio))[-1].isdigit():
            return []
        beside = [] if ratio.one_sided else [wording.interval(ratio)]
        if alike and unadjusted:
            beside.append(f"unadjusted {wording.ratio(unadjusted)}")
        return [
            f"{capitalised(alike) or 'Unadjusted'}, their odds were ",
            Link(f"{times} times", self.page),
            f" the others' ({'; '.join(beside)})." if beside else " the others'.",
        ]


def by_chance(p: float) -> str:
    """The sentence that says how often chance gives a gap, with a space before it."""
    often = wording.frequency(p)
    return Brief(
        f" Chance gives that {often}.",
        f" If the groups were treated alike, chance would give a gap this large, in either direction, "
        f"{often} ({wording.p_equals(p)}).",
    )


def _about(expected: float) -> str:
    return wording.number(expected, 1) if expected >= 0.1 else wording.significant(expected, 1)
