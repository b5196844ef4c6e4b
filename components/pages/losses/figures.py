"""One total year by year, and how far each assumption moves it."""

from datetime import timedelta

from analytics.methods.losses.result import STEPS, Loss
from components.pages.losses import words
from components.ui import wording
from components.ui.blocks import Figure
from components.ui.plotting.common import ACCENT, MUTED, PROTECTED, Plot, axis, faded, figure, guide_line

LOOKS = {
    "back_pay": {"color": ACCENT},
    "interest": {"color": PROTECTED},
    "front_pay": {"color": faded(ACCENT, 0.35), "pattern": {"shape": "/"}},
}
ROW_PIXELS = 28


def by_year(loss: Loss, subject: str) -> Figure:
    """Stacked bars of back pay, its interest and front pay."""
    years = loss.priced.by(loss.priced.year, loss.share)
    bars = [
        {"type": "bar", "name": name, "x": years.index.tolist(), "y": years[part].round().tolist()}
        | {"marker": LOOKS[part], "hovertemplate": "%{x}: %{y:,}"}
        for part, name in words.PARTS.items()
        if years[part].any()
    ]
    plot = figure(
        bars,
        260,
        barmode="relative",
        showlegend=True,
        margin={"l": 60, "r": 20, "t": 8, "b": 56},
        xaxis=axis(type="category"),
        yaxis=axis(tickformat=",", rangemode="tozero"),
    )
    description = f"In all {words.money(loss.money.total)}: {words.in_parts(loss)}."
    note = "Interest stands with the year of the pay that earns it. Front pay is at its present value."
    return Figure("by-year", f"Year by year: {subject}", plot, description, note, half=True)


def swings(loss: Loss, subject: str) -> Figure:
    """A bar from the total to where each assumption takes it, the weightiest on top."""
    total, found = loss.money.total, loss.swings
    names = [f"{words.label(one.setting)} ± {_step(one.setting)}" for one in found]

    def bars(name: str, colour: str, ends: list[float]) -> Plot:
        look = {"type": "bar", "orientation": "h", "name": name, "marker": {"color": colour}}
        hover = {"customdata": list(map(words.money, ends)), "hovertemplate": "%{customdata}"}
        return look | hover | {"y": names, "base": total, "x": [end - total for end in ends]}

    lower = bars("Lower or earlier", faded(MUTED, 0.45), [one.lower for one in found])
    higher = bars("Higher or later", ACCENT, [one.higher for one in found])
    plot = figure(
        [lower, higher],
        max(260, 70 + ROW_PIXELS * len(found)),
        barmode="overlay",
        margin={"l": 20, "r": 20, "t": 8, "b": 56},
        xaxis=axis(tickformat="~s", nticks=5),
        yaxis=axis(autorange="reversed", showgrid=False),
        shapes=[guide_line(total, "x")],
    )
    description = "No assumption moves this total."
    if found:
        ends = wording.span(*map(words.money, sorted((found[0].lower, found[0].higher))))
        description = f"“{words.label(found[0].setting)}” moves it most, from {ends}."
    note = (
        "Each is moved alone, by the step shown. The steps are for comparison, and are no estimate of doubt."
    )
    return Figure("swings", f"What moves {subject}", plot, description, note, half=True)


def _step(name: str) -> str:
    step = STEPS[name]
    return "1 year" if isinstance(step, timedelta) else wording.counted(round(100 * step), "point")
