"""Controls for the side panel. Each takes its label, limits and value from its setting."""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component
from pydantic.fields import FieldInfo

from analytics.case.analysis import SECTIONS, Analysis
from analytics.json_values import json_value
from analytics.records.formats.limits import MAX_BYTES
from components.ui import wording
from components.ui.blocks import Changes

Options = Mapping[Any, str] | Iterable[str]  # value to label, or values that are their own labels


class Controls:
    """The controls of one section: `Controls(view.analysis, "surface").slider("roughness", log=True)`."""

    def __init__(self, analysis: Analysis, section: str) -> None:
        self._section = section
        self._values = getattr(analysis, section).model_dump(mode="json")

    def slider(
        self,
        name: str,
        step: float | None = None,
        log: bool = False,
        ends: tuple[str, str] = ("", ""),
        limits: tuple[float, float] | None = None,
        automatic: float | None = None,
        named: tuple[str, str] | None = None,
    ) -> Component:
        """A slider that acts while dragged, with a box for an exact value.

        `automatic` is where it rests when unset. `named` is a title for the slider other than the setting's,
        and the word that then says what the number in the box is.
        """
        low, high = limits or self._limits(name)
        value = self._values[name]
        scale = math.log10 if log else float
        position = scale(next(v for v in (value, automatic, low) if v is not None))
        track = dcc.Input(
            type="range",
            min=scale(low),
            max=scale(high),
            step=step or (0.02 if log else (high - low) / 100),
            value=position,
        )
        box = self._input(name, "number", "" if automatic is None else f"{automatic:.4g}")
        title, unit = named or (self._field(name).title, "")
        head = [
            html.Span(title, className="label"),
            html.Span(unit, className="note") if unit else None,
            html.Label([html.Span(f"{title}, exact value", className="unseen"), box]),
        ]
        children = [
            html.Div(head, className="slider-head"),
            html.Label([html.Span(title, className="unseen"), track]),
            html.Div([html.Span(end) for end in ends], className="slider-ends") if any(ends) else None,
        ]
        return self._wrapped(name, children, scale="log" if log else "linear")

    def number(self, name: str, placeholder: str = "") -> Component:
        """A labelled box for a numeric setting."""
        return self._labelled(name, self._input(name, "number", placeholder))

    def text(self, name: str, placeholder: str = "", shown: str | None = None) -> Component:
        """A labelled box for a setting that is typed as words. `shown` spells out one that is not text."""
        return self._labelled(name, self._input(name, "text", placeholder, shown))

    def numbers(self, name: str, placeholder: str = "") -> Component:
        """A box for a list of numbers, typed as text."""
        return self._typed(name, ", ".join(f"{value:g}" for value in self._values[name]), placeholder)

    def pairs(self, name: str, placeholder: str = "") -> Component:
        """A box for texts by their keys, typed as “key = text; key = text”."""
        typed = "; ".join(f"{key} = {text}" for key, text in self._values[name].items())
        return self._typed(name, typed, placeholder)

    def by_date(self, name: str, placeholder: str = "") -> Component:
        """A box for entries of a date and a number, typed as “date = number; date = number”."""
        typed = "; ".join(" = ".join(map(str, entry.values())) for entry in self._values[name])
        return self._typed(name, typed, placeholder)

    def _typed(self, name: str, text: str, placeholder: str) -> Component:
        box = dcc.Input(text, id=self._id(name, "text"), type="text", placeholder=placeholder, debounce=True)
        return self._labelled(name, box)

    def date(self, name: str) -> Component:
        """A labelled date picker for a setting."""
        return self._labelled(name, date_box(self._values[name]))

    def select(
        self, name: str, options: Options, placeholder: str = "Choose…", multi: bool = False
    ) -> Component:
        """A labelled dropdown. With `multi`, the setting is a tuple in the order of choosing."""
        dropdown = dcc.Dropdown(
            labelled_options(options),
            self._values[name],
            id=self._id(name, "choice"),
            multi=multi,
            placeholder=placeholder,
            clearable=multi or self._field(name).default is None,
        )
        return self._labelled(name, dropdown)

    def radio(self, name: str, options: Options) -> Component:
        """A set of radio buttons, under the setting's title."""
        buttons = dcc.RadioItems(labelled_options(options), self._values[name], id=self._id(name, "choice"))
        group = html.Fieldset([html.Legend(self._field(name).title, className="label"), buttons])
        return self._wrapped(name, [group])

    def toggle(self, name: str) -> Component:
        """A checkbox for a setting that is on or off."""
        options = labelled_options({"on": self._field(name).title or name})
        box = dcc.Checklist(options, ["on"] if self._values[name] else [], id=self._id(name, "toggle"))
        return self._wrapped(name, [box])

    def reset(self, label: str = "Reset to the defaults") -> Component:
        """A button that clears every setting of the section."""
        fields = SECTIONS[self._section].model_fields
        return button(label, {f"{self._section}.{name}": None for name in fields})

    def _field(self, name: str) -> FieldInfo:
        return SECTIONS[self._section].model_fields[name]

    def _limits(self, name: str) -> tuple[float, float]:
        bounds = self._field(name).metadata
        low, high = (next(getattr(b, side) for b in bounds if hasattr(b, side)) for side in ("ge", "le"))
        return low, high

    def _id(self, name: str, kind: str) -> dict[str, str]:
        return {"setting": f"{self._section}.{name}", "kind": kind}

    def _input(self, name: str, kind: Any, placeholder: str = "", shown: str | None = None) -> Component:
        # Without min and max: the server names the limit, where the browser would silently drop the value.
        return dcc.Input(
            id=self._id(name, kind),
            type=kind,
            value=shown or self._values[name],
            placeholder=placeholder,
            debounce=True,
        )

    def _labelled(self, name: str, control: Component) -> Component:
        return self._wrapped(name, [labelled(self._field(name).title or name, control)])

    def _wrapped(self, name: str, children: Sequence[Component | None], **marks: str) -> Component:
        help_text = html.P(self._field(name).description, className="help")
        attributes = data(setting=f"{self._section}.{name}", **marks)
        return html.Div([*children, help_text], className="control", **attributes)


def significance_box(analysis: Analysis) -> Component:
    """The box for the case's one significance level, which also sets the confidence intervals."""
    return Controls(analysis, "findings").number("significance")


def data(**attributes: Any) -> dict[str, Any]:
    """data-* attributes for the scripts in assets/."""
    return {f"data-{name.replace('_', '-')}": value for name, value in attributes.items()}


def changing(changes: Changes) -> dict[str, Any]:
    """The attribute that makes a click on an element change settings."""
    return data(changes=json.dumps(json_value(dict(changes))))


def button(label: str, changes: Changes, chosen: bool | None = None) -> Component:
    """A button that changes several settings at once, as a preset does."""
    pressed: dict[str, Any] = {} if chosen is None else {"aria-pressed": str(chosen).lower()}
    return html.Button(label, type="button", **changing(changes), **pressed)


def holding_lists(lists: Changes) -> dict[str, Any]:
    """The attribute of the element around some `list_edit`s: the settings that they edit, as they are now."""
    return data(lists=json.dumps(json_value(dict(lists))))


def list_edit(adds: Changes, removes: Changes | None = None) -> dict[str, Any]:
    """The attributes that make a click add values to lists and remove others. A tick toggles its own.

    Unlike `changing`, it leaves in place what an earlier click did before the page could be redrawn.
    """
    return data(adds=json.dumps(json_value(dict(adds))), removes=json.dumps(json_value(dict(removes or {}))))


def date_box(value: str | None = None, **options: Any) -> Component:
    """The browser's own date input, holding an ISO date."""
    kind: Any = "date"  # browsers know it, and Dash's annotations do not
    return dcc.Input(value, type=kind, **options)


def labelled(label: str, control: Component) -> Component:
    """The control under a visible label."""
    return html.Label([html.Span(label, className="label"), control], className="field")


def row(*children: Component | None) -> Component:
    """A container that sets its children side by side."""
    return html.Div(list(children), className="row")


def group(title: str, *children: Component | None, is_open: bool = True) -> Component:
    """A titled part of a panel that can be folded away."""
    return html.Details([html.Summary(title), *children], open=is_open, className="group")


def labelled_options(options: Options) -> list[Any]:
    """Dash's options, from labels by value or from values that are their own labels."""
    pairs = options.items() if isinstance(options, Mapping) else ((value, value) for value in options)
    return [{"value": value, "label": label} for value, label in pairs]


def dropzone(
    url: str, invitation: str, note: str, max_bytes: int = MAX_BYTES, most_files: int = 1, max_total: int = 0
) -> Component:
    """An area that uploads dropped or chosen files, of `max_bytes` each and `max_total` together.

    The route at `url` answers {"go": address}, or raises InputError.
    """
    label: dict[str, Any] = {"aria-label": "Upload"}
    parts = [
        html.P(invitation),
        html.Button("Choose files…" if most_files > 1 else "Choose a file…", type="button"),
        html.P(note, className="note"),
        html.Progress(value="0", max=1, **label),
        html.P(className="upload-status", role="status"),
    ]
    marks = data(upload=url, max_bytes=max_bytes, most_files=most_files, max_total=max_total or max_bytes)
    return html.Div(parts, className="dropzone", **marks)


def table(columns: Sequence[Any], rows: Sequence[Sequence[Any]], numeric: Sequence[bool] = ()) -> Component:
    """An HTML table that can scroll. `numeric` says which columns are aligned as numbers."""
    kinds = ["numeric" if is_numeric else "" for is_numeric in numeric] or [""] * len(columns)
    head = html.Tr([html.Th(name, scope="col", className=k) for name, k in zip(columns, kinds, strict=True)])
    body = [html.Tr([html.Td(cell, className=k) for cell, k in zip(row, kinds, strict=True)]) for row in rows]
    return html.Div(html.Table([html.Thead(head), html.Tbody(body)]), className="scrolls", tabIndex=0)


def event_buttons(analysis: Analysis, setting: str, date_setting: str, chosen: int | None) -> list[Component]:
    """A button for each event of the case. Each clears the date, which would override it."""
    return [
        button(
            f"{event.name}, {wording.day(event.date)}",
            {setting: number, date_setting: None},
            number == chosen,
        )
        for number, event in enumerate(analysis.events, 1)
    ]
