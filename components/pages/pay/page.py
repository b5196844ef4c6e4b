"""The Pay page: one gap, and folded away below it, that gap taken apart and estimated four ways."""

from contextlib import suppress

from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.claim.columns import guess_pay
from analytics.errors import InputError
from analytics.methods.pay.analyse import HIDES_GAP
from analytics.methods.pay.design import Group
from analytics.methods.pay.method import PAY, day_taken
from analytics.methods.pay.result import PayResult
from analytics.methods.pay.settings import periods_as_typed
from analytics.notices import Notice, Seriousness
from analytics.records.row_notes import joined
from cache.engine import NotReady
from components.pages.pay import breakdowns, figures, tables, words
from components.pages.pay.finding import contribute, picture
from components.ui import rule_editor as rules
from components.ui import wording
from components.ui.blocks import (
    Block,
    Card,
    Cards,
    Details,
    Figure,
    Lead,
    Note,
    Prompt,
    Text,
    cautions,
    rows_set_aside,
)
from components.ui.controls import Controls, button, group, row, significance_box
from components.ui.page import MethodPage
from components.ui.reading_controls import reading_controls
from components.ui.view import View


def answer(study: Study) -> list[Block]:
    """The gaps in words, with a card for each group and the warnings; or how to set the page up."""
    if not _is_set_up(study):
        return _setting_up(study)
    result = study.result(PAY)
    cards = [_card(result, number, one) for number, one in enumerate(result.groups)]
    undefined = [
        Notice("estimator-undefined", f"{words.METHOD_NAMES[name]} regression. {method.note}")
        for name, method in result.methods.items()
        if not method.gaps and result.controls.qualifications
    ]
    both_ways = [Text(one) for one in result.notes if one.code == HIDES_GAP]
    return [Lead(words.lead(result)), Cards(cards), *both_ways, *cautions([*result.warnings, *undefined])]


def exhibits(study: Study) -> list[Block]:
    """The picture and the plaintiffs, with all the rest folded away; none until the page is set up."""
    if not _is_set_up(study):
        return []
    result = study.result(PAY)
    records = study.table(result.settings.replace(as_of=result.day))
    explaining: list[Block] = (
        [_steps(result), breakdowns.explained(result), breakdowns.peters_belson(result)]
        if result.has_qualifications
        else []
    )
    methods: list[Block] = [
        *([_forest(result)] if result.is_pooled else []),
        *([_sweep(result), _scatter(result)] if result.moments else []),
        tables.comparison(result),
    ]
    folded: dict[str, list[Block]] = {
        "Each plaintiff's comparators": breakdowns.comparators(result),
        "Date by date" if result.dates else "Starting pay": breakdowns.by_date(result),
        "Unit by unit": breakdowns.by_unit(result) if result.units else [],
        "What explains the gap": explaining,
        words.dated("Direct, reverse and orthogonal regression", result): methods,
        words.dated("Coefficients", result): tables.coefficients(result),
        words.dated("Residuals and influence", result): [*_residuals(result), tables.influential(result)],
        words.dated("Employees", result): [
            tables.everyone(result, records),
            *rows_set_aside(result.set_aside),
        ],
    }
    notes = [one for one in result.notes if one.code != HIDES_GAP]
    how_read = Notice("how-pay-was-read", *joined(words.basis(result), notes), Seriousness.NOTE)
    return [
        picture(result, "over-time") if result.is_pooled else _forest(result),
        *breakdowns.plaintiffs(result),
        Note(how_read),
        *(Details(title, blocks) for title, blocks in folded.items() if blocks),
    ]


def controls(view: View) -> list[Component]:
    """The panel for the model, the variance ratio, the footing of pay, the uncertainty and the rows."""
    study, settings = view.study, view.analysis.of(PAY)
    panel, columns = Controls(view.analysis, "pay"), rules.columns_of(study, "pay")
    numeric = [name for name, column in columns.items() if column.kind == "numbers"]
    others = [name for name in columns if name != settings.pay]
    slider = panel.slider("variance_ratio", log=True, ends=("Reverse", "Direct"), limits=figures.RATIOS)
    explanations = (*study.case_comparison.adjust_for, *settings.qualifications)
    codes = [name for name in explanations if name in numeric]
    can_lead = not study.is_about_pay and settings.pay and study.answers_claim("pay")
    return [
        group(
            "Model",
            rules.column_select(study, "pay.pay", numeric, "Choose a column…"),
            rules.column_select(study, "pay.qualifications", others),
            rules.column_select(study, "pay.categories", codes) if settings.categories else None,
            *_dating(study, panel, others),
            rules.rule_editor(study, "pay.protected", columns),
            panel.toggle("log"),
            button("Make pay the case's claim", {"findings.verdict_from": "pay"}) if can_lead else None,
        ),
        group("Orthogonal regression", slider),
        group(
            "Part time and hourly pay",
            rules.column_select(study, "pay.fte_column", [n for n in numeric if n in others], "Detected"),
            panel.select(
                "part_time_pay", {"pro rata": "Pro rata", "full-time rate": "A full-time rate"}, "Detected"
            ),
            rules.column_select(study, "pay.period_column", [n for n in others if columns[n].has_few_values]),
            panel.text("periods", "Detected", periods_as_typed(settings.periods)),
            is_open=bool(settings.fte_column or settings.period_column or settings.periods),
        ),
        group(
            "Uncertainty",
            panel.radio("errors", {"classical": "Classical", "HC1": "Robust (HC1)", "HC3": "Robust (HC3)"}),
            rules.column_select(study, "pay.cluster_by", others),
            significance_box(view.analysis),
            row(panel.number("resamples"), panel.number("seed")),
            is_open=False,
        ),
        rules.row_choice(study, "pay", columns),
        *filter(None, [reading_controls(view, "pay")]),
    ]


def _dating(study: Study, panel: Controls, columns: list[str]) -> list[Component]:
    """The controls for days of the careers, or else for the column that dates a table's rows."""
    settings = study.settings(PAY)
    is_on_a_day = bool(settings.as_of or settings.dates)
    if study.has_flow:
        with suppress(InputError, NotReady):
            is_on_a_day |= bool(day_taken(study, settings))
    if not is_on_a_day:
        return [rules.column_select(study, "pay.date_column", columns)]
    dates = ", ".join(when.isoformat() for when in settings.dates)
    return [panel.date("as_of"), panel.text("dates", "None", dates)]


def _is_set_up(study: Study) -> bool:
    return bool(study.settings(PAY).pay and (study.settings(PAY).protected or rules.has_claim(study)))


def _setting_up(study: Study) -> list[Block]:
    study.table(study.settings(PAY))  # says so if there is no table, or if it cannot be read
    blocks: list[Block] = [
        Lead(Prompt("Choose the pay column, the qualifications and a protected group in the panel."))
    ]
    columns = rules.columns_of(study, "pay")
    if guess := guess_pay(columns, rules.default_age_date(study)):
        qualifications = wording.listed(f"“{name}”" for name in guess["qualifications"]) or "nothing"
        groups = ", compared by " + wording.listed(f"“{name}”" for name in guess["protected"])
        if rules.can_follow(study, study.settings(PAY)):
            guess, groups = guess | {"protected": {}}, ""
        blocks += rules.offer("pay", guess, f"“{guess['pay']}”, explained by {qualifications}{groups}.")
    elif not any(column.kind == "numbers" and column.is_named("pay") for column in columns.values()):
        blocks.append(Text(Prompt("If this table has no pay in it, add a pay file on the Case page.")))
    return blocks


def _card(result: PayResult, number: int, one: Group) -> Card:
    gap, orthogonal = result.gaps[one.column], result.orthogonal.gaps.get(one.column)
    lines = [
        f"{wording.interval_name(result.settings.level)} {words.limits(gap)}; two-sided "
        f"{wording.p_equals(gap.p_two_sided)}."
    ]
    if orthogonal and not result.is_pooled:  # or it would be of another date than the number
        interval = f" ({words.limits(orthogonal)})" if orthogonal.low else ""
        ratio = result.settings.variance_ratio
        lines.append(f"Orthogonal, at ratio {ratio:g}: {words.percent(orthogonal)}{interval}.")
    lines.append(words.verdict(result, one))
    several = len(result.groups) > 1
    counts = (
        f"{wording.count(result.group(one.column).employees)} of {wording.count(result.leading.employees)}"
    )
    return Card(
        f"{words.label(result, number)} ({counts})",
        words.percent(gap),
        f"by direct regression, or {words.money(gap.money, result, signed=True)} for the average member",
        lines,
        choose={"pay.shown_group": number} if several else None,
        chosen=several and number == result.shown_group,
    )


def _forest(result: PayResult) -> Figure:
    spans = [
        f"from {words.percent(bounds.low)} to {words.percent(bounds.high)} for {words.named(result, place)}"
        for place, one in enumerate(result.groups)
        if (bounds := result.bounds.get(one.column))
    ]
    description = (
        f"Each method's gap in percent and in money, with its {wording.interval_name(result.settings.level)}."
    )
    if spans:
        description += f" The shading is the bounds: {wording.listed(spans)}."
    note = (
        f"{words.METHODS_EXPLAINED} The published orthogonal fit is a formula from the literature that "
        "nearly repeats the direct result."
    )
    return Figure(
        "forest", words.dated("The gap by each method", result), figures.gap_forest(result), description, note
    )


def _steps(result: PayResult) -> Figure:
    first, last = result.steps[0].gaps, result.steps[-1].gaps
    moves = wording.listed(
        f"from {words.percent(first[one.column])} to {words.percent(last[one.column])} for “{one.label}”"
        for one in result.groups
    )
    note = (
        "Each line adds to those above it, for the same employees, with its "
        f"{wording.interval_name(result.settings.level)}. A qualification that the employer sets, such as a "
        "grade, can itself carry the gap at issue."
    )
    title = words.dated("The gap as each qualification enters", result)
    return Figure("steps", title, figures.steps_forest(result), f"The direct gap goes {moves}.", note)


def _sweep(result: PayResult) -> Figure:
    gaps = [f"{words.percent(result.orthogonal.gaps[one.column])} for “{one.label}”" for one in result.groups]
    description = (
        f"At ratio {result.settings.variance_ratio:g} (the diamond), the gap is {wording.listed(gaps)}."
    )
    note = (
        "The ratio is the variance of the error in pay over that in the qualification index. The data cannot "
        "reveal it; 1 treats the two alike."
    )
    if result.resampled:
        note += f" Shading is the {wording.setting_percent(result.settings.level)} bootstrap interval."
    return Figure(
        "sweep",
        words.dated("From the reverse to the direct result", result),
        figures.ratio_sweep(result),
        description,
        note,
    )


def _scatter(result: PayResult) -> Figure:
    one = result.groups[result.shown_group]
    gaps = [f"{words.percent(result.methods[name].gaps[one.column])} ({name})" for name in figures.PANELS]
    description = (
        "Each method draws the lines that make its own kind of distance smallest. The height between the two "
        f"lines is the gap for “{one.label}”: {wording.listed(gaps)}."
    )
    note = (
        "Distances are drawn for a few employees. The slanted ones are at right angles when the ratio is 1."
    )
    if len(result.groups) > 1:
        note += " Pay is shown net of the other groups' gaps."
    if result.controls.within:
        note += " Each unit's own level of pay is taken out."
    plot = figures.distance_panels(result)
    return Figure(
        "scatter",
        words.dated("Pay against qualifications", result),
        plot,
        description,
        note + _sampling(result),
        personal=True,
    )


def _residuals(result: PayResult) -> list[Block]:
    residuals = result.employees.studentized
    far = wording.counted(int((abs(residuals) > 3).sum()), "employee")
    spread = (
        "A level, even band supports the model. A funnel calls for robust errors, a bend for another term."
    )
    shape = f"Points on the line follow a normal curve. Beyond three standard deviations: {far}."
    return [
        Figure(key, title, plot, description, _sampling(result).strip(), half=True, personal=True)
        for key, title, plot, description in (
            ("residuals", "Residuals of direct regression", figures.residual_plot(result), spread),
            ("normal", "Residuals against a normal curve", figures.normal_plot(result), shape),
        )
    ]


def _sampling(result: PayResult) -> str:
    if len(result.employees.pay) <= figures.MOST_DOTS:
        return ""
    return f" The dots are a random {figures.MOST_DOTS} employees and the most influential; the fits use all."


PAGE = MethodPage.of(
    PAY,
    words.NOTE,
    answer=answer,
    exhibits=exhibits,
    controls=controls,
    contribute=contribute,
    needs="a column of pay",
    activity="Fitting and resampling",
)
