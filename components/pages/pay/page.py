"""The Pay page: one gap, estimated four ways."""

from contextlib import suppress

from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.claim.columns import guess_pay
from analytics.errors import InputError
from analytics.methods.pay.design import Group
from analytics.methods.pay.method import PAY
from analytics.methods.pay.result import PayResult
from analytics.notices import Notice, Seriousness
from analytics.records.row_notes import joined
from cache.engine import NotReady
from components.pages.pay import figures, tables, words
from components.pages.pay.finding import contribute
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
from components.ui.controls import Controls, group, row, significance_box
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
        if not method.gaps and result.has_qualifications
    ]
    blocks = [Lead(words.lead(result)), Cards(cards), *cautions([*result.warnings, *undefined])]
    if notes := [*_day_taken(study), *result.notes]:
        blocks.append(Note(Notice("how-pay-was-read", *joined("", notes), Seriousness.NOTE)))
    return blocks


def _is_on_a_day(study: Study) -> bool:
    """Whether only those employed on one day count. A plain roster is taken whole unless one is set."""
    settings = study.settings(PAY)
    if study.has_flow and not settings.file:
        with suppress(InputError, NotReady):
            return bool(settings.as_of) or study.is_production
    return False


def _day_taken(study: Study) -> list[Notice]:
    if not _is_on_a_day(study):
        return []
    flow = study.flow
    who = f"These are the people employed on {wording.day(study.settings(PAY).as_of or flow.window.end)}"
    if flow.dated:
        fact = f"{who}, with the dated values then in force."
    else:
        fact = f"{who}. The file's values are undated, and may be from a later day."
    return [Notice("pay-day", fact, seriousness=Seriousness.NOTE)]


def exhibits(study: Study) -> list[Block]:
    """The gaps by each method, the coefficients, the residuals and the employees; none until set up."""
    if not _is_set_up(study):
        return []
    result = study.result(PAY)
    employees = [
        tables.everyone(result, study.table(result.settings)),
        *rows_set_aside(result.set_aside),
    ]
    return [
        _forest(result),
        *([_steps(result)] if result.has_qualifications else []),
        *([_sweep(result), _scatter(result)] if result.moments else []),
        tables.comparison(result),
        Details("Coefficients", tables.coefficients(result)),
        Details("Residuals and influence", [*_residuals(result), tables.influential(result)]),
        Details("Employees", employees),
    ]


def controls(view: View) -> list[Component]:
    """The panel for the variance ratio, the model, its uncertainty, the rows and the file."""
    study, settings = view.study, view.analysis.of(PAY)
    panel, columns = Controls(view.analysis, "pay"), rules.columns_of(study, "pay")
    numeric = [name for name, column in columns.items() if column.kind == "numbers"]
    slider = panel.slider("variance_ratio", log=True, ends=("Reverse", "Direct"), limits=figures.RATIOS)
    return [
        group("Orthogonal regression", slider),
        group(
            "Model",
            rules.column_select(study, "pay.pay", numeric, "Choose a column…"),
            panel.date("as_of") if _is_on_a_day(study) or settings.as_of else None,
            rules.column_select(
                study, "pay.qualifications", [name for name in columns if name != settings.pay]
            ),
            rules.rule_editor(study, "pay.protected", columns),
            rules.column_select(
                study, "pay.categories", [n for n in settings.qualifications if n in numeric]
            ),
            panel.toggle("log"),
        ),
        group(
            "Uncertainty",
            panel.radio("errors", {"classical": "Classical", "HC1": "Robust (HC1)", "HC3": "Robust (HC3)"}),
            rules.column_select(study, "pay.cluster_by", [name for name in columns if name != settings.pay]),
            significance_box(view.analysis),
            row(panel.number("resamples"), panel.number("seed")),
            is_open=False,
        ),
        rules.row_choice(study, "pay", columns),
        *filter(None, [reading_controls(view, "pay")]),
    ]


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
    direct, orthogonal = result.direct.gaps[one.column], result.orthogonal.gaps.get(one.column)
    lines = [
        f"{wording.interval_name(result.settings.level)} {words.limits(direct)}; two-sided "
        f"{wording.p_equals(direct.p_two_sided)}."
    ]
    if orthogonal:
        interval = f" ({words.limits(orthogonal)})" if orthogonal.low else ""
        ratio = result.settings.variance_ratio
        lines.append(f"Orthogonal, at ratio {ratio:g}: {words.percent(orthogonal)}{interval}.")
    several = len(result.groups) > 1
    return Card(
        f"{one.label} ({wording.count(one.employees)} of {wording.count(len(result.employees.pay))})",
        words.percent(direct),
        f"by direct regression, or {words.money(direct.money, result, signed=True)} for the average member",
        [*lines, words.verdict(result, one)],
        choose={"pay.shown_group": number} if several else None,
        chosen=several and number == result.shown_group,
    )


def _forest(result: PayResult) -> Figure:
    spans = [
        f"from {words.percent(bounds.low)} to {words.percent(bounds.high)} for “{one.label}”"
        for one in result.groups
        if (bounds := result.bounds.get(one.column))
    ]
    description = (
        f"Each method's gap in percent and in money, with its {wording.interval_name(result.settings.level)}."
    )
    if spans:
        description += f" The shading is the bounds: {wording.listed(spans)}."
    note = (
        f"{words.METHODS_EXPLAINED} The published orthogonal fit is the paper's own formula, and no second "
        "opinion."
    )
    return Figure("forest", "The gap by each method", figures.gap_forest(result), description, note)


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
    title = "The gap as each qualification enters"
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
        "sweep", "From the reverse to the direct result", figures.ratio_sweep(result), description, note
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
    plot = figures.distance_panels(result)
    return Figure(
        "scatter", "Pay against qualifications", plot, description, note + _sampling(result), personal=True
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
