"""What the pay regression gives to Findings."""

from analytics.case.study import Study
from analytics.methods.pay.analyse import HIDES_GAP
from analytics.methods.pay.method import PAY
from analytics.methods.pay.result import PayResult
from analytics.notices import Notice
from components.pages.pay import words
from components.pages.pay.figures import dates_forest, gap_forest
from components.ui import wording
from components.ui.blocks import Brief, Figure, Link
from components.ui.finding import Contribution, Finding
from components.ui.overall import PICTURE, Overall, by_chance


def contribute(study: Study) -> Contribution:
    """Each group's gap in pay."""
    result = study.result(PAY)
    return Contribution(overall=_gaps(result), warnings=_warnings(study), notes=result.notes)


def _warnings(study: Study) -> tuple[Notice, ...]:
    """The result's, after any that it is not limited to the period at issue."""
    return (*filter(None, [study.scope(PAY.section).undated]), *study.result(PAY).warnings)


def _gaps(result: PayResult) -> list[Finding]:
    found = []
    for place, (group, headline) in enumerate(zip(result.groups, result.headlines, strict=True)):
        size = f"two-sided {wording.p_equals(headline.p)}"
        if bounds := result.leading_bounds.get(group.column):
            size += f"; reverse regression gives {words.percent(result.reverse_gaps[group.column])}"
            if bounds.spans_zero:
                size += ", so the bounds span zero"
        number, label = Link(wording.percent(headline.gap, signed=True), "pay"), words.label(result, place)
        others = result.names[0].in_brief if result.names else group.others
        what = " ".join(filter(None, ("Gap in pay", words.when(result))))
        groups = ", ".join(filter(None, (f"{label} against {others}", result.controls.in_words)))
        method = "the pay regression" + (f" for {label}" if len(result.groups) > 1 else "")
        found.append(Finding("pay", method, what, groups, number, size, place))
    return found


def picture(result: PayResult, key: str) -> Figure:
    """The gap over time where there are several dates, or else by each method."""
    gaps = wording.listed(
        f"{words.percent(result.gaps[group.column])} for {words.phrase(result, place)}"
        for place, group in enumerate(result.groups)
    )
    if not result.is_pooled:
        return Figure(key, "The gap in pay", gap_forest(result), f"By direct regression, {gaps}.")
    interval = wording.interval_name(result.settings.level)
    description = f"Over all dates together, the gap is {gaps}. Each line is a {interval}."
    return Figure(key, "The gap in pay over time", dates_forest(result), description)


def overall(study: Study) -> Overall:
    """How many are in each group, and its gap with how often chance gives that."""
    result = study.result(PAY)
    groups = wording.listed(
        f"{wording.count(result.group(one.column).employees)} {words.phrase(result, place)}"
        for place, one in enumerate(result.groups)
    )
    everyone = Link(wording.counted(result.leading.employees, "employee"), "pay")
    size = [words.lead(result)]
    if len(result.groups) == 1 and (p := result.headlines[0].p) is not None:
        money = words.money(abs(result.gaps[result.groups[0].column].money), result)
        in_money = f" For the group's average member, that is {money} in the records' own units of pay."
        size += [Brief("", in_money), by_chance(p)]
    size += [part for one in result.notes if one.code == HIDES_GAP for part in (" ", one)]
    happened: list[str | Link] = ["The pay analysis covers ", everyone, f", including {groups}."]
    return Overall(happened, size, picture(result, PICTURE), _warnings(study), result.set_aside)
