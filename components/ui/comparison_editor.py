"""The case's comparison on a page: the line that states it, and the one editor that changes it."""

from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from analytics.case.verdict import primary_of
from analytics.claim.columns import Column
from analytics.claim.comparison import STATUTORY_AGE, Comparison, name_of
from analytics.claim.outcome import OUTCOMES, PROMOTION
from analytics.claim.plain_names import usual_name
from analytics.errors import InputError
from analytics.records.words import quoted
from cache.engine import NotReady
from components.ui.controls import Controls, button, data, group, row, significance_box
from components.ui.rule_editor import column_select, columns_of, rule_editor
from components.ui.view import View

ANALYSES = {
    "surface": "The surface, against chance",
    "selection": "The stratified test",
    "explanations": "Like with like",
    "cox": "Cox regression",
    "pay": "The pay regression",
}
NAMES = "comparison.group_names"
SHAPES = {"straight": "As lines and bands", "flexible": "As curves"}


def comparison_line(view: View) -> Component:
    """The line at the top of every page of a case, with a way to the editor."""
    change = html.A("Change", href=view.link("case"), title="Change the comparison", **data(keeps_view=""))
    words: list[Component | str] = [html.Strong("Comparison: "), f"{view.study.claim.statement}. "]
    return html.P([*words, None if view.address.page == "case" else change], className="comparison")


def verdict_editor(view: View) -> Component:
    """The controls for the case's significance level, and for the analysis that gives the verdict."""
    automatic = ANALYSES[primary_of(view.analysis, view.study.claim)]
    source = Controls(view.analysis, "findings").select("verdict_from", ANALYSES, automatic)
    return group("The finding", significance_box(view.analysis), source)


def _forms(comparison: Comparison, c: Controls) -> list[Component]:
    """The settings for how explanations enter, each shown only where it could matter."""
    controls = []
    if comparison.has_covariates or comparison.shape == "flexible":
        controls.append(c.radio("shape", SHAPES))
    if comparison.lag_days or (comparison.words.has_careers and (comparison.within or comparison.adjust_for)):
        controls.append(c.number("lag_days"))
    return controls


def _plain_names(view: View, c: Controls, columns: dict[str, Column]) -> list[Component]:
    """The box for the groups' names, with a button for the usual ones. Groups by age need none."""
    comparison = view.analysis.comparison
    if comparison.is_by_age and not comparison.group_names:
        return []
    controls = [c.pairs("group_names", f"{name_of(comparison.protected).label} = …")]
    groups = [comparison.protected, comparison.reference]
    for column in filter(None, map(columns.get, comparison.protected)):
        if len(column.values) == 2:  # the other value then names the others
            groups += [{column.name: (value,)} for value in column.values]
    usual = {
        name_of(rules).label: name
        for rules in groups
        if (name := usual_name(rules, comparison.words.people)) and not comparison.plain_name(rules)
    }
    if usual:
        offer = button(f"Call them {quoted(usual.values())}", {NAMES: comparison.group_names | usual})
        controls.append(html.P(offer))
    return controls


def _promotions(view: View) -> list[Component]:
    """The controls for what counts as a promotion."""
    dated, actions = list[str](), list[str]()
    with suppress(InputError, NotReady):  # the page says why
        draft = view.study.draft
        dated, actions = list(draft.dated_columns), [one.text for one in draft.account.actions]
    return [
        column_select(view.study, "promotions.column", dated),
        column_select(view.study, "promotions.actions", actions, "Any rise in grade"),
        Controls(view.analysis, "promotions").number("min_days_in_grade"),
    ]


def comparison_editor(view: View, is_open: bool = False) -> Component:
    """The editor for a side panel. Like every control, it changes this view until an expert saves it."""
    study, comparison, c = view.study, view.analysis.comparison, Controls(view.analysis, "comparison")
    columns: dict[str, Column] = {}
    with suppress(NotReady, InputError):  # the rest of the panel should not wait for a large file
        columns = columns_of(study, "comparison")
        if study.has_flow:  # only those chosen have a decision date, so it would explain everything
            columns = {
                name: one for name, one in columns.items() if name != study.draft.settings.decision_column
            }
    protected = rule_editor(study, "comparison.protected", columns)
    if comparison.is_by_age:
        ages = (
            c.number("protected_age", str(STATUTORY_AGE)),
            c.number("reference_under", str(comparison.cutoff)),
        )
        groups = [row(*ages), protected]
    else:
        blanks = column_select(
            study, "comparison.blank_means_no", [*comparison.protected, *comparison.reference]
        )
        groups = [protected, rule_editor(study, "comparison.reference", columns), blanks]
    others = [name for name in columns if name not in (*comparison.protected, *comparison.reference)]
    has_log, has_careers = bool(view.analysis.applicants.file_names), comparison.words.has_careers
    outcomes = {
        name: one.title
        for name, one in OUTCOMES.items()
        if one.has_careers != has_log or one is comparison.words
    }
    units = [name for name in others if columns[name].values or (has_log and columns[name].kind != "dates")]
    return group(
        "The case's comparison",
        *([c.select("outcome", outcomes)] if len(outcomes) > 1 else []),
        *(_promotions(view) if comparison.words is PROMOTION else ()),
        *groups,
        *_plain_names(view, c, columns),
        *([c.date("since"), c.date("until")] if study.has_flow or comparison.has_period else []),
        column_select(study, "comparison.within", units, "Everyone"),
        column_select(
            study,
            "comparison.adjust_for",
            [name for name in others if columns[name].kind != "dates"],
            "Nothing",
        ),
        *([c.numbers("tenure_bands", "None")] if has_careers or comparison.tenure_bands else []),
        *_forms(comparison, c),
        column_select(study, "comparison.each_of", [name for name, one in columns.items() if one.values]),
        # Findings offers it where it finds a closure, so it is here only to be undone.
        *([column_select(study, "comparison.closures_of", others, "None")] if comparison.closures_of else []),
        is_open=is_open,
    )
