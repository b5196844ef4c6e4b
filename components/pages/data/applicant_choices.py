"""The controls for reading an applicant log: its columns, the order of its stages, and its dispositions."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from analytics.errors import InputError
from analytics.records.applicants.guessing import MOST_DISPOSITIONS
from analytics.records.applicants.log import LogDraft
from analytics.records.applicants.settings import ROLES, ApplicantSettings
from analytics.records.source import Sources
from analytics.records.words import folded
from components.pages.data.controls import DATE_ORDERS, unsaved_reading
from components.ui import wording
from components.ui.controls import Controls, button, group, holding_lists, list_edit, row, table
from components.ui.reading_controls import reading_controls
from components.ui.view import View

ENTERED = ("availability", "availability_source")  # which no guess could bring back


def controls(view: View) -> list[Component]:
    """The panel for the columns, the labour market and how the file is read."""
    reading = reading_controls(view, "applicants")
    try:
        draft = view.study.log_draft
    except InputError:
        return [reading] if reading else []
    # The controls show the guesses as their values, so that a change starts from them.
    settings = draft.settings
    fields = Controls(view.analysis.replace(applicants=settings), "applicants")
    names = {name: name for name in draft.columns}
    kept = (*Sources.model_fields, *ENTERED)
    guessed = {f"applicants.{name}": None for name in ApplicantSettings.model_fields if name not in kept}
    parts = [
        unsaved_reading(view, draft.log is not None),
        group(
            "Columns",
            *(fields.select(f"{role}_column", names | {"": "None"}, "None") for role in ROLES),
            None if settings.stage_column else fields.select("stage_columns", names, "None", multi=True),
            fields.toggle("row_per_step") if settings.stage_column else None,
            fields.select("date_order", DATE_ORDERS, "As the dates show"),
            is_open=not settings.only_hires,
        ),
        group(
            "The labour market",
            fields.text(
                "availability", "From the table" if draft.market_columns else "None", _typed(settings)
            ),
            fields.select("availability_column", draft.market_columns) if draft.market_columns else None,
            fields.select("unit_column", names, "Found from its values") if settings.unit_column else None,
            fields.text("availability_source"),
            fields.toggle("only_hires"),
            is_open=bool(settings.only_hires or settings.availability or draft.market_columns),
        ),
        reading,
        row(button("Guess everything again", guessed)),
    ]
    return [part for part in parts if part is not None]


def _typed(settings: ApplicantSettings) -> str | None:
    given = settings.availability
    if isinstance(given, dict):
        return "; ".join(f"{unit} = {100 * share:.10g}%" for unit, share in given.items())
    return None if given is None else f"{100 * given:.10g}%"


def stage_chooser(draft: LogDraft) -> Component:
    """The table of the stage column's values, with buttons that order them or count one as another."""
    stages, others = list(draft.settings.stages or ()), draft.settings.same_stage
    counts = {folded(text): rows for text, rows in draft.stages.items()}

    def change(label: str, about: str, stages: list[str], others: dict[str, str]) -> Component:
        return _named(button(label, {"applicants.stages": stages, "applicants.same_stage": others}), about)

    rows: list[tuple[Any, ...]] = []
    for place, stage in enumerate(stages):
        moves = []
        if place:
            before, rest = stages[place - 1], [one for one in stages if one != stage]
            merged = {text: before if own == stage else own for text, own in others.items()} | {stage: before}
            moves.append(change("Move up", stage, [*rest[: place - 1], stage, *rest[place - 1 :]], others))
            moves.append(change("Count with the one above", stage, rest, merged))
        meaning = "The offer" if place == len(stages) - 1 else f"Stage {place + 1}"
        rows.append((stage, wording.count(counts.get(folded(stage), 0)), meaning, row(*moves)))
    known = set(map(folded, stages))
    for text in [text for text in draft.stages if folded(text) not in known][:MOST_DISPOSITIONS]:
        own = next((stage for value, stage in others.items() if folded(value) == folded(text)), None)
        rest_of = {value: stage for value, stage in others.items() if folded(value) != folded(text)}
        add = change("Add as the last stage", text, [*stages, text], rest_of)
        rows.append((text, wording.count(draft.stages[text]), own or "On no list: please decide", row(add)))
    note = "Put them in the order in which applicants pass them. To reach the last counts as an offer."
    return _chooser(
        "The stages", note, table(("Value", "Rows", "Counts as", "Change"), rows, (False, True, False, False))
    )


def disposition_chooser(draft: LogDraft) -> Component:
    """The table of dispositions, with buttons that class each as a withdrawal, an offer or neither."""
    settings, column = draft.settings, draft.settings.column("disposition")
    classes = {"withdrawn": "Withdrew"}
    if settings.chosen or not (settings.stage_column or settings.stage_columns):
        classes["chosen"] = "Offer"
    listed = {
        name: [
            text
            for own, texts in (getattr(settings, name) or {}).items()
            if folded(own) == folded(column)
            for text in texts
        ]
        for name in classes
    }

    def choice(text: str, side: str, label: str) -> Component:
        current = next((name for name in classes if folded(text) in map(folded, listed[name])), "")
        spellings = [one for texts in listed.values() for one in texts if folded(one) == folded(text)]
        removes = {f"applicants.{name}": {column: [text, *spellings]} for name in classes}
        marks = list_edit({f"applicants.{side}": {column: [text]}} if side else {}, removes)
        marks["aria-pressed"] = str(current == side).lower()
        return _named(html.Button(label, type="button", **marks), text)

    options = {"": "Passed over" if "chosen" in classes else "The employer decided"} | classes
    rows = [
        (text, wording.count(count), row(*(choice(text, side, label) for side, label in options.items())))
        for text, count in list(draft.dispositions.items())[:MOST_DISPOSITIONS]
    ]
    note = "Who withdrew is a legal judgement. They count at each stage that they passed, and no further."
    lists = {f"applicants.{name}": {column: texts} if texts else {} for name, texts in listed.items()}
    listing = table((column, "Rows", "Counts as"), rows, (False, True, False))
    return _chooser("The dispositions", note, html.Div(listing, **holding_lists(lists)))


def _named(control: Any, about: str) -> Component:
    setattr(control, "aria-label", f"{about}: {control.children}")
    return control


def _chooser(title: str, note: str, listing: Component) -> Component:
    return html.Div([html.H2(title), html.P(note, className="reading"), listing], className="exhibit reasons")
