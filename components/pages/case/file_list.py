"""The Case page's list of files: what each is used for, and the ways to change that."""

from dash import ALL, Input, ctx, dcc, html
from dash.development.base_component import Component

from analytics.case.recognition import Kind
from analytics.records.words import quoted
from components.pages.case import uses
from components.pages.case.carrying import with_corrections
from components.pages.case.uploads import files_dropzone
from components.pages.case.uses import USES
from components.ui import actions
from components.ui.address import Address
from components.ui.controls import data, labelled_options, row, table
from components.ui.needs import Need, callback, current_view
from components.ui.view import View

UNUSED = "unused"
LABELS = {**{kind.value: use.label for kind, use in USES.items()}, UNUSED: "Not used"}


def file_list(view: View) -> Component:
    """The section that lists the case's files and, for an expert, changes them and takes more."""
    files = view.revision.files
    columns = ("File", "Used as", "SHA-256 begins")
    rows = [(name, _use(view, name), files[name][:16]) for name in _names(view)]
    if not view.is_expert:
        return html.Section([html.H2("Files"), table(columns, rows)], className="files")
    listing = table(
        (*columns, "Change"), [(*cells, _changes(position, cells[0])) for position, cells in enumerate(rows)]
    )
    parts = [
        html.H2("Files"),
        listing if rows else None,
        html.P("Earlier links and scenarios keep the files they were made on.", className="note"),
        *files_dropzone(Address("upload", view.case.id, view.revision.number).url, "Drop more files here."),
    ]
    return html.Section(parts, className="files")


def _names(view: View) -> list[str]:
    """A control names its file by its place here, since a name may hold any character."""
    return sorted(view.revision.files, key=str.casefold)


def _use(view: View, name: str) -> Component | str:
    first, *others = [kind.value for kind in uses.kinds_of(view.revision.analysis, name)] or [UNUSED]
    if not view.is_expert:
        return ", ".join(LABELS[each] for each in (first, *others))
    identity = {"use-of-file": _names(view).index(name)}
    choice = dcc.Dropdown(
        labelled_options(LABELS), first, id=identity, clearable=False, searchable=False, maxHeight=300
    )
    also = [html.Span(f"Also: {LABELS[each]}", className="note") for each in others]
    return html.Label([html.Span(f"Use of {name}", className="unseen"), choice, *also], className="field")


def _changes(position: int, name: str) -> Component:
    return row(
        html.Button("Replace…", type="button", title=f"Replace {name}", **data(replaces=name)),
        html.Button("Remove", id={"remove-file": position}, type="button", title=f"Remove {name}"),
    )


@callback(Need.EXPERT, Input({"use-of-file": ALL}, "value"))
def change_use(_: list[str]) -> None:
    """Saves the case with a file put to the chosen use."""
    if len(ctx.triggered) == 1 and (chosen := ctx.triggered[0]["value"]) in LABELS:
        view = current_view()
        use_files(
            view, [_names(view)[ctx.triggered_id["use-of-file"]]], None if chosen == UNUSED else Kind(chosen)
        )


def use_files(view: View, names: list[str], kind: Kind | None) -> None:
    """Saves the case with some files put to one use, or to none, and goes to that use's page."""
    edited = view.revision
    if all(uses.kinds_of(edited.analysis, name)[:1] == ([kind] if kind else []) for name in names):
        return  # Dash also calls back for a dropdown that has only just been drawn
    for name in names:
        edited = uses.used_as(edited, name, kind)
    action = f"Took {quoted(names)} as {USES[kind].phrase}" if kind else f"Stopped using {quoted(names)}"
    before = view.revision.analysis.file_names
    if displaced := [name for name in before if name not in (*edited.analysis.file_names, *names)]:
        action += f", in place of {quoted(displaced)}"
    number = view.workspace.cases.save(view.case.id, with_corrections(view, edited), view.user, action)
    actions.go(Address(USES[kind].page if kind else "case", view.case.id, number).url, f"{action}.")


@callback(Need.EXPERT, Input({"remove-file": ALL}, "n_clicks"))
def remove_file(clicks: list[int | None]) -> None:
    """Saves the case without the file whose button was clicked."""
    if any(clicks):
        view = current_view()
        name = _names(view)[ctx.triggered_id["remove-file"]]
        edited, action = uses.without(view.revision, name), f"Removed “{name}”"
        number = view.workspace.cases.save(view.case.id, with_corrections(view, edited), view.user, action)
        must_confirm = (
            edited.analysis.records.file_names and name in view.revision.analysis.records.file_names
        )
        actions.go(Address("data" if must_confirm else "case", view.case.id, number).url, f"{action}.")
