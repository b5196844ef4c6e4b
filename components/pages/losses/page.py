"""The Losses page: the totals under live assumptions, with their rows folded away below."""

from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.claim.outcome import PROMOTION
from analytics.errors import InputError
from analytics.methods.losses.method import LOSSES, prices_gap_alone
from analytics.methods.losses.result import Loss, LossResult
from analytics.methods.losses.settings import Kind
from analytics.methods.pay.method import PAY
from analytics.notices import Notice
from cache.engine import NotReady
from components.pages.losses import figures, tables, words
from components.pages.losses.typed_pay import forms
from components.pages.losses.workbook import SECTIONS
from components.ui import rule_editor as rules
from components.ui import wording
from components.ui.blocks import (
    Block,
    Brief,
    Card,
    Cards,
    Details,
    Lead,
    Link,
    Note,
    Prompt,
    Text,
    Widget,
    cautions,
    spaced,
)
from components.ui.controls import Controls, button, data, group
from components.ui.finding import Contribution
from components.ui.page import MethodPage
from components.ui.view import View

NOTHING_TO_PRICE = (
    "There is nothing to price: this case has no plaintiff, no gap in pay and no dated decisions."
)
PURPOSE = Brief("This page works out what was lost if liability is found.", "No loss has been worked out.")


def answer(study: Study) -> list[Block]:
    """The totals, and why any is missing."""
    result = study.result(LOSSES)
    missing = words.what_is_missing(result)
    faulty: dict[Notice, list[Kind]] = {}
    for kind, why in result.withheld.items():
        if why.fault:
            faulty.setdefault(why.fault, []).append(kind)
    faults = cautions(fault.about(f"{words.no_total(result, kinds)} ") for fault, kinds in faulty.items())
    if not result.withheld and not result.losses:
        return [Lead(NOTHING_TO_PRICE), Text([Link(Prompt("Add a plaintiff on the Case page."), "case")])]
    if not result.losses:
        asked = [Text([*missing, Prompt(" Set them in the panel.")])] if missing else []
        return [Lead([PURPOSE]), *asked, *faults]
    return [
        Lead(words.lead(result)),
        Cards([_card(result, loss) for loss in result.losses.values()]),
        *faults,
        *cautions(result.warnings),
        Note(spaced([*words.together(result), *missing, words.LIMITS])),
    ]


def _card(result: LossResult, loss: Loss) -> Card:
    lines = []
    if loss.basis:
        interval = wording.interval_name(loss.basis.level)
        lines = [f"The finding's {interval} gives {words.range_of(loss)}."] if loss.range else []
    several = len(result.losses) > 1
    return Card(
        words.TITLES[loss.kind],
        words.money(loss.money.total),
        words.in_parts(loss),
        lines,
        choose={"losses.shown": loss.kind} if several else None,
        chosen=several and loss is result.shown,
    )


def main_figures(study: Study, _flat: bool = False) -> list[Block]:
    """The chosen total by year, and what moves it."""
    result = study.result(LOSSES)
    if not (loss := result.shown):
        return []
    subject = words.subject(result, loss.kind)
    return [figures.by_year(loss, subject), figures.swings(loss, subject)]


def exhibits(study: Study) -> list[Block]:
    """The figures, the totals and the workbook, and each total's rows; none without a total."""
    result = study.result(LOSSES)
    if not result.losses:
        return []
    download = html.Button("Download the workbook, with formulas", type="button", **data(report="losses"))
    return [
        *main_figures(study),
        tables.totals(result),
        Widget(html.Div(download, className="button-row")),
        Details("The assumptions", [tables.assumptions(result)]),
        *(
            Details(
                f"The rows of {words.subject(result, kind)}", tables.rows_of(result, loss, study.claim.words)
            )
            for kind, loss in result.losses.items()
        ),
    ]


def controls(view: View) -> list[Component]:
    """The dates and rates, with the records' own rates offered beside them."""
    study, settings, panel = view.study, view.analysis.of(LOSSES), Controls(view.analysis, "losses")
    own: dict[str, float] = {}
    with suppress(InputError, NotReady):  # the answer says why
        own = study.result(LOSSES).own_rates

    def rate(name: str, most: float, step: float) -> list[Component]:
        slider = panel.slider(name, step, limits=(0, most))
        if name not in own:
            return [slider]
        offer = button(
            f"Use the records' {wording.percent(own[name])}", {f"losses.{name}": round(own[name], 3)}
        )
        return [slider, html.Div(offer, className="button-row")]

    if prices_gap_alone(study):
        return [
            group("Dates", panel.date("since"), panel.date("through")),
            group("Interest", *rate("interest", 0.15, 0.001), panel.by_date("interest_table", "None")),
        ]
    is_in_use = settings.interest_table or settings.offset_years or settings.class_pay
    usual_column = study.analysis.of(PAY).pay
    columns = rules.columns_of(study, "losses")
    numeric = [name for name, column in columns.items() if column.kind == "numbers"]
    return [
        group("Dates", panel.date("since"), panel.date("through"), panel.date("front_pay_until")),
        group(
            "Rates",
            *rate("growth", 0.1, 0.001),
            *rate("benefits", 0.6, 0.01),
            *rate("interest", 0.15, 0.001),
            *rate("discount", 0.15, 0.001),
        ),
        group(
            "How long the job would have lasted",
            *rate("exit_rate", 0.6, 0.001),
            *(rate("mitigation", 0.95, 0.01) if study.claim.words is not PROMOTION else ()),
        ),
        group(
            "Pay, and interest by date",
            rules.column_select(study, "losses.pay_column", numeric, usual_column or "None"),
            panel.number("class_pay", "From the records"),
            panel.by_date("interest_table", "None"),
            panel.toggle("offset_years"),
            is_open=bool(is_in_use or not usual_column),
        ),
    ]


PAGE = MethodPage.of(
    LOSSES,
    words.NOTE,
    sections=SECTIONS,
    answer=answer,
    exhibits=exhibits,
    main_figures=main_figures,
    controls=controls,
    forms=forms,
    contribute=lambda _: Contribution(),  # what a finding is worth is no evidence for it
    needs="dates and rates",
    has_other_sources=True,
    activity="Adding up the pay",
)
