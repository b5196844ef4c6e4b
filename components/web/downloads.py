"""Downloads. Each is a POST, since it is entered in the case's history (assets/exports.js sends them)."""

import io
import tempfile

from flask import Response, request

from analytics.errors import InputError
from components.exports.appendices import SavedScenario
from components.exports.bundle import safe_name, write_bundle
from components.exports.document import Document, document
from components.exports.downloading import attachment, case_title, exported_view, patient_study
from components.exports.html_report import as_html
from components.exports.spreadsheets import as_csv, as_excel
from components.exports.stamp import page_stamp
from components.exports.word_report import as_word
from components.pages.reported import REPORTED_PAGES, available_pages
from components.pages.site import live_page
from components.ui.blocks import Figure
from components.ui.needs import Need, route
from components.ui.packing import packed_response
from components.ui.view import View

POST = ("POST",)


@route(Need.MEMBER, "cases/<case_id>/exports/exhibit", POST)
def export_exhibit(case_id: str) -> Response:
    """The form's exhibit with its stamp: a table as Excel or CSV, or a figure for the browser to draw."""
    view = exported_view()
    page, study, kind = live_page(view), patient_study(view), request.form["format"]
    block = page.exhibit(study, request.form["key"])
    if block is None:
        raise InputError("This exhibit is not ready. Wait until the page shows it, then try again.")
    lines, name = page_stamp(page, study, case_title(view)), safe_name(f"{page.slug}-{block.key}")
    if isinstance(block, Figure):
        notes = [line for line in (block.note, *lines) if line]
        drawing = {"title": block.title, "description": block.description, "notes": notes}
        response = packed_response(drawing | {"figure": block.figure, "name": f"{name}.png"})
    elif kind == "excel":
        response = attachment(io.BytesIO(as_excel(block, lines)), f"{name}.xlsx")
    else:
        response = attachment(io.BytesIO(as_csv(block, lines)), f"{name}.csv")
    view.log(f"Exported “{block.title}” from the {page.title} page")
    return response


@route(Need.MEMBER, "cases/<case_id>/exports/figures", POST)
def report_figures(case_id: str) -> Response:
    """The report's figures by id, for the browser to draw: the server has nothing to draw them with."""
    return packed_response({name: block.figure for name, block in _document(exported_view()).figures.items()})


@route(Need.MEMBER, "cases/<case_id>/exports/report", POST)
def export_report(case_id: str) -> Response:
    """The report as a Word or HTML download. The export is noted in the case's history."""
    view = exported_view()
    if request.form["format"] == "word":
        images = {name: image.read() for name, image in request.files.items()}
        kind, name, content = "a Word", "report.docx", as_word(_document(view), images)
    else:
        kind, name, content = "an HTML", "report.html", as_html(_document(view))
    view.log(f"Exported {kind} report{' that lists employees' if request.form.get('employees') else ''}")
    return attachment(io.BytesIO(content), name)


@route(Need.MEMBER, "cases/<case_id>/exports/bundle", POST)
def export_bundle(case_id: str) -> Response:
    """The reproduction bundle as a download. The export is noted in the case's history."""
    view = exported_view()
    scratch = tempfile.TemporaryFile(dir=view.workspace.data_dir)  # noqa: SIM115  The response closes it.
    try:
        write_bundle(patient_study(view), case_title(view), scratch)
        view.log("Exported a reproduction bundle, with the data")
        view.workspace.security_log.record("bundle-taken", view.user, case_id=view.case.id)
    except BaseException:
        scratch.close()
        raise
    scratch.seek(0)
    return attachment(scratch, "reproduction.zip")


def _document(view: View) -> Document:
    study, chosen = patient_study(view), request.form.getlist("page")
    pages = [page for page in available_pages(study) if page.slug in chosen]
    if not pages:
        raise InputError("Choose at least one section that this scenario has.")
    saved = [
        SavedScenario(one.name, patient_study(view.at(one)))
        for one in view.workspace.scenarios.all(view.case.id)
    ]
    return document(
        study, case_title(view), pages, REPORTED_PAGES, saved, bool(request.form.get("employees"))
    )
