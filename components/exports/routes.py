"""Downloads. Each is a POST, since it is entered in the case's history (assets/exports.js sends them)."""

import io
import tempfile
from dataclasses import replace
from typing import IO

from flask import Response, abort, request, send_file
from plotly.io.json import to_json_plotly

from analytics.errors import InputError
from analytics.study import Study
from cache.engine import ServerEngine
from components.access.needs import Need, current_view, route
from components.address import Address
from components.blocks import Figure
from components.exports.appendices import Alternative
from components.exports.bundle import safe_name, write_bundle
from components.exports.document import Document, available_pages, document
from components.exports.html_report import as_html
from components.exports.spreadsheets import as_csv, as_excel
from components.exports.stamp import stamp
from components.exports.word_report import as_word
from components.site import live_page
from components.view import View

PATIENCE_SECONDS = 100
POST = ("POST",)


@route(Need.MEMBER, "cases/<case_id>/exports/exhibit", POST)
def export_exhibit(case_id: str) -> Response:
    view = _view()
    page, study, kind = live_page(view), _study(view), request.form["format"]
    block = page.exhibit(study, request.form["key"])
    if block is None:
        raise InputError("This exhibit is not ready. Wait until the page shows it, then try again.")
    lines, name = stamp(study, _case_title(view), page.sections), safe_name(f"{page.slug}-{block.key}")
    if isinstance(block, Figure):
        notes = [line for line in (block.note, *lines) if line]
        drawing = {"title": block.title, "description": block.description, "notes": notes}
        response = _json(drawing | {"figure": block.figure, "name": f"{name}.png"})
    elif kind == "excel":
        response = _attachment(io.BytesIO(as_excel(block, lines)), f"{name}.xlsx")
    else:
        response = _attachment(io.BytesIO(as_csv(block, lines)), f"{name}.csv")
    view.log(f"Exported “{block.title}” from the {page.title} page")
    return response


@route(Need.MEMBER, "cases/<case_id>/exports/figures", POST)
def report_figures(case_id: str) -> Response:
    """For the browser to draw: the server has nothing to draw a figure with."""
    return _json({name: block.figure for name, block in _document(_view()).figures.items()})


@route(Need.MEMBER, "cases/<case_id>/exports/report", POST)
def export_report(case_id: str) -> Response:
    view = _view()
    if request.form["format"] == "word":
        images = {name: image.read() for name, image in request.files.items()}
        kind, name, content = "a Word", "report.docx", as_word(_document(view), images)
    else:
        kind, name, content = "an HTML", "report.html", as_html(_document(view))
    view.log(f"Exported {kind} report{' that lists employees' if request.form.get('employees') else ''}")
    return _attachment(io.BytesIO(content), name)


@route(Need.MEMBER, "cases/<case_id>/exports/bundle", POST)
def export_bundle(case_id: str) -> Response:
    view = _view()
    scratch = tempfile.TemporaryFile(dir=view.workspace.data_dir)  # noqa: SIM115  The response closes it.
    try:
        write_bundle(_study(view), _case_title(view), scratch)
        view.log("Exported a reproduction bundle, with the data")
    except BaseException:
        scratch.close()
        raise
    scratch.seek(0)
    return _attachment(scratch, "reproduction.zip")


def _view() -> View:
    """The admitted case, with the page and settings that the form names, or one of its scenarios."""
    admitted = current_view()
    view = replace(admitted, asked=replace(Address.parse(request.form["address"]), case_id=admitted.case.id))
    if not (name := request.form.get("scenario")):
        return view
    scenarios = view.workspace.scenarios.all(view.case.id)
    return view.at(next((one for one in scenarios if one.name == name), None) or abort(404))


def _study(view: View) -> Study:
    return view.study_with(ServerEngine(view.workspace, view.case.id, view.user, patience=PATIENCE_SECONDS))


def _case_title(view: View) -> str:
    scenario = request.form.get("scenario")
    return f"{view.case.name} (version {view.revision.number}{f', {scenario}' if scenario else ''})"


def _document(view: View) -> Document:
    study, chosen = _study(view), request.form.getlist("page")
    pages = [page for page in available_pages(study) if page.slug in chosen]
    if not pages:
        raise InputError("Choose at least one section that this scenario has.")
    saved = [
        Alternative(one.name, _study(view.at(one))) for one in view.workspace.scenarios.all(view.case.id)
    ]
    return document(study, _case_title(view), pages, saved, bool(request.form.get("employees")))


def _json(content: object) -> Response:
    return Response(to_json_plotly(content), mimetype="application/json")


def _attachment(content: IO[bytes], name: str) -> Response:
    return send_file(content, "application/octet-stream", as_attachment=True, download_name=name)
