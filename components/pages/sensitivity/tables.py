"""The Sensitivity page's comparison with a pinned setting, and its table of alternatives."""

from typing import Any

from analytics.case.study import Study
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.result import SurfaceEstimate
from analytics.methods.surface.sensitivity.alternatives import Alternative, alternative_changes
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.methods.surface.sensitivity.pinned import PinnedContrast, about_another_setting
from analytics.methods.surface.sensitivity.result import SensitivityResult
from analytics.methods.surface.settings import PosteriorSettings
from analytics.notices import Notice
from components.pages.sensitivity.figures import difference_map, side_by_side
from components.pages.surface.likeness import allowing
from components.ui import wording
from components.ui.blocks import Block, Figure, Link, TableBlock, attempt, cautions


def pinned_beside_current(study: Study) -> list[Block]:
    """The two surfaces, their difference and the plaintiffs' numbers; nothing without a pin."""
    comparison, analysis = study.result(SENSITIVITY).pinned, study.judged_analysis
    if comparison is None:
        return []
    shows_ratio, outcome = analysis.of(SURFACE).map == "odds", comparison.current.grid.outcome
    what = "The odds ratio against" if shows_ratio else f"The probability of {outcome.worse} odds than"
    results, plots = (comparison.pinned, comparison.current), side_by_side(comparison, analysis)
    blocks: list[Block] = []
    for side, name in enumerate(("Pinned", "Current")):
        about = f"{what} {outcome.people} under {results[side].grid.reference_age}."
        description = f"{about} {_settings_in_words(comparison, side)}"
        blocks.append(Figure(name.lower(), f"{name} setting", plots[side], description, half=True))
    note = (
        f"Orange: higher under the current setting. Grey: nobody {outcome.in_pool}. Diamonds: the plaintiffs."
    )
    plot = difference_map(comparison, analysis)
    blocks.append(Figure("difference", "Difference, at protected ages", plot, _largest_gap(comparison), note))
    if comparison.current.plaintiffs:
        blocks.append(_plaintiffs_table(comparison))
    return [*blocks, *cautions(comparison.warnings)]


def _settings_in_words(comparison: PinnedContrast, side: int) -> str:
    fields = PosteriorSettings.model_fields
    parts = [
        f"{fields[name].title}: {_value(pair[side])}" for name, pair in comparison.changed_settings.items()
    ]
    return f"{'; '.join(parts)}." if parts else "The two settings are the same."


def _value(value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_value, value))
    if value is None:
        return "none"
    return f"{value:g}" if isinstance(value, float) else str(value)


def _largest_gap(comparison: PinnedContrast) -> str:
    gap = comparison.largest_gap
    if not comparison.changed_settings:
        return "The two settings are the same, so there is no difference."
    if gap is None:
        return "No age and date with anybody in it is protected under both settings."
    return (
        f"The probability differs most at age {gap.age} on {wording.day(gap.date)}: "
        f"{wording.probability(gap.pinned)} pinned and {wording.probability(gap.current)} current."
    )


def _plaintiffs_table(comparison: PinnedContrast) -> TableBlock:
    def points(pinned: SurfaceEstimate, current: SurfaceEstimate) -> str:
        if pinned.probability is None or current.probability is None:
            return wording.number(None)
        return wording.number(100 * (current.probability - pinned.probability), 1, signed=True)

    rows = [
        [
            pinned.name,
            *(wording.probability(each.probability, 1) for each in (pinned, current)),
            points(pinned, current),
            *(wording.ratio(each.ratio) for each in (pinned, current)),
        ]
        for pinned, current in zip(comparison.pinned.plaintiffs, comparison.current.plaintiffs, strict=True)
    ]
    columns = ["Probability, pinned", "Probability, current", "Change (points)", "Odds ratio, pinned"]
    return TableBlock(
        "pinned-plaintiffs", "Pinned and current", ["Plaintiff", *columns, "Odds ratio, current"], rows
    )


def alternatives(result: SensitivityResult) -> list[Block]:
    """The table of the other priors and models that are ready, and progress on the next."""
    ready: list[Alternative] = []

    def gather() -> list[Block]:
        for alternative in result.alternatives():
            ready.append(alternative)  # each row is kept if the next is not ready
        return []

    pending = attempt(gather, activity="Fitting the other models")
    if not ready:
        return pending
    names = [each.name for each in result.current.plaintiffs]
    rows: list[list[str | Link]] = [
        [_link(each), _grid(each), *_probabilities(each, len(names))] for each in ready
    ]
    smooth = "; a smooth one makes the surface carry it" if result.current.other_baseline else ""
    outcome = result.current.grid.outcome
    note = (
        f"Each plaintiff's probability of {outcome.worse} odds{allowing(result.current.pools.comparison)}, "
        f"by the live fit. A free baseline gives each day its own overall rate of {outcome.noun}{smooth}. A "
        "finer basis keeps 99% of the prior's variance. The paper is Woodworth and Kadane (2010)."
    )
    if missing := len(alternative_changes(result.current)) - len(ready):
        note += f" Still to come: {wording.counted(missing, 'row')}."
    table = TableBlock(
        "alternatives", "Other priors and models", ["Alternative", "Cells", *names], rows, note
    )
    return [table, *pending, *cautions(_new_warnings(ready, result))]


def _link(alternative: Alternative) -> Link:
    changes = {f"surface.{name}": value for name, value in alternative.changes.items()}
    return Link(alternative.name, "surface", changes | {"surface.method": "live"})


def _grid(alternative: Alternative) -> str:
    if alternative.result is None:
        return ""
    grid = alternative.result.grid
    return f"{wording.counted(grid.period_days, 'day')} × {wording.counted(grid.band_years, 'year')}"


def _probabilities(alternative: Alternative, count: int) -> list[str]:
    if alternative.result is None:
        return [wording.probability(None)] * count
    return [wording.probability(each.probability) for each in alternative.result.plaintiffs]


def _new_warnings(ready: list[Alternative], result: SensitivityResult) -> list[Notice]:
    """The warnings that the current setting lacks, each opened by the names of the rows that have it.

    A finer grid's are left out, since they would repeat the others with different counts.
    """
    rows: dict[Notice, list[str]] = {}
    for each in ready:
        if each.note:
            rows.setdefault(each.note, []).append(each.name)
        elif each.result and "period_days" not in each.changes:
            for notice in each.result.warnings:
                if notice not in result.current.warnings:
                    rows.setdefault(notice, []).append(each.name)
    return [about_another_setting(notice, f"{'; '.join(names)}: ") for notice, names in rows.items()]
