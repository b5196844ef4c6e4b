"""A file that is nearly one that the case uses: it is held back, and offered in that one's place."""

from collections.abc import Iterable
from contextlib import suppress

from dash import ALL, Input, ctx, html
from dash.development.base_component import Component

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.records.formats.read import read_tables
from analytics.records.near_copies import holds_near_copy
from analytics.records.source import ReadSettings
from analytics.records.table import Contents
from cache.engine import NotReady
from components.pages.case import uses
from components.pages.case.carrying import with_corrections
from components.ui import actions
from components.ui.address import Address
from components.ui.needs import Need, callback, current_view
from components.ui.view import View


def original_of(study: Study, contents: Contents) -> str | None:
    """The name of the file in use of which the contents are a near copy."""
    for name in study.analysis.file_names:
        with suppress(InputError, NotReady):
            if study.engine.compute(holds_near_copy, _contents(study, name), contents):
                return name
    return None


def _contents(study: Study, name: str) -> Contents:
    return study.engine.compute(read_tables, study.files[name], ReadSettings(), name)


def nearly(name: str, original: str) -> str:
    """The sentence that names a near copy."""
    return f"“{name}” has nearly the same rows as “{original}”. Using both would count people twice."


def offers(view: View, study: Study) -> list[Component]:
    """For an expert, a caution and a button for each unused file that is a near copy of one in use."""
    names, found = _names(view), list[Component]()
    for name in _unused(view) if view.is_expert else ():
        with suppress(InputError, NotReady):
            if original := original_of(study, _contents(study, name)):
                identity = {"near-copy": names.index(name), "of": names.index(original)}
                button = html.Button(f"Use it in place of “{original}”", id=identity, type="button")
                text = f"{nearly(name, original)} It is not used so far. "
                found.append(html.P([text, button], className="caution"))
    return found


def _names(view: View) -> list[str]:
    return sorted(view.revision.files)


def _unused(view: View) -> Iterable[str]:
    return (name for name in _names(view) if name not in view.revision.analysis.file_names)


@callback(Need.EXPERT, Input({"near-copy": ALL, "of": ALL}, "n_clicks"))
def replace_with_copy(clicks: list[int | None]) -> None:
    """Saves the case with the near copy in the place of its original."""
    if any(clicks):
        view = current_view()
        name, old = (_names(view)[ctx.triggered_id[part]] for part in ("near-copy", "of"))
        saved, action = view.revision, f"Replaced “{old}” with “{name}”"
        edited = uses.replaced(uses.without(saved, name), old, name, saved.files[name])
        number = view.workspace.cases.save(view.case.id, with_corrections(view, edited), view.user, action)
        actions.go(Address(uses.page_of(saved.analysis, old), view.case.id, number).url, f"{action}.")
