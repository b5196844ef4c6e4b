"""Downloads for scripts/exhibits/downloads.js. Each is a POST, since it is entered in the case's history."""

import io
import secrets
import tempfile
from dataclasses import replace
from typing import Any

from flask import Response, request

from analytics.errors import InputError
from components.exports.bundle import safe_name, write_bundle, write_claims
from components.exports.document import Document
from components.exports.downloading import attachment, case_title, exported_view, patient_study
from components.exports.html_report import as_html
from components.exports.spreadsheets import as_csv, as_excel
from components.exports.stamp import brief_stamp, page_stamp
from components.exports.word.report import as_word
from components.pages.report.content.every_page import every_page
from components.pages.report.content.experts_report import experts_report
from components.pages.report.content.material import Material
from components.pages.site import live_page
from components.ui.blocks import Figure
from components.ui.needs import Need, route
from components.ui.packing import packed_response
from components.ui.view import View

POST = ("POST",)
DRAFT_SECONDS = 300


@route(Need.MEMBER, "cases/<case_id>/exports/exhibit", POST)
def export_exhibit(case_id: str) -> Response:
    """The form's exhibit with its stamp: a table as Excel or CSV, or a figure for the browser to draw."""
    view = exported_view().as_shown
    page, study, kind = live_page(view), patient_study(view), request.form["format"]
    block = page.exhibit(study, request.form["key"])
    if block is None:
        raise InputError("This exhibit is not ready.", "Wait until the page shows it, then try again.")
    lines, name = page_stamp(page, study, case_title(view)), safe_name(f"{page.slug}-{block.key}")
    if isinstance(block, Figure):
        notes = [line for line in (block.note, *lines) if line]
        drawing = {"title": block.title, "description": block.description, "notes": notes}
        drawing["source"] = brief_stamp(study, case_title(view), page.stamp(study))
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
    view, draft = exported_view(), secrets.token_hex(16)
    document = _document(view)
    # The request that brings the images back names this draft, and need not work it all out again.
    view.workspace.results.store.put(_draft_key(view, draft), document, view.case.id, DRAFT_SECONDS)
    response = packed_response({name: block.figure for name, block in document.figures.items()})
    response.headers["X-Draft"] = draft
    return response


@route(Need.MEMBER, "cases/<case_id>/exports/report", POST)
def export_report(case_id: str) -> Response:
    """The report as a Word or HTML download. The export is noted in the case's history."""
    view = exported_view()
    if request.form["format"] == "word":
        images = {name: image.read() for name, image in request.files.items()}
        kept = view.workspace.results.store.get(_draft_key(view, request.form.get("draft", "")))
        kind, name, content = "a Word", "report.docx", as_word(kept[0] if kept else _document(view), images)
    else:
        kind, name, content = "an HTML", "report.html", as_html(_document(view))
    view.log(f"Exported {kind} report{' that lists employees' if request.form.get('employees') else ''}")
    return attachment(io.BytesIO(content), name)


@route(Need.MEMBER, "cases/<case_id>/exports/bundle", POST)
def export_bundle(case_id: str) -> Response:
    """The reproduction bundle as a download. The export is noted in the case's history."""
    view = exported_view()
    for name, digest in view.revision.files.items():  # cached results outlive damage to their data
        if name in view.analysis.file_names:
            view.workspace.files.verified(view.case.id, digest, name)
    scratch = tempfile.TemporaryFile(dir=view.workspace.data_dir)  # noqa: SIM115  The response closes it.
    try:
        material = Material.of(view, case_title(view), patient_study)
        report = None if request.form.get("without_text") else material.report
        # Other pages have this download too, and there it is of the view or of the scenario that they name.
        if material.claims and view.address.page == "report":
            write_claims(material.claims, scratch, report)
        else:
            write_bundle(material.study, material.case, scratch, report)
        view.log("Exported a reproduction bundle, with the data")
        view.workspace.security_log.record("bundle-taken", view.user, case_id=view.case.id)
    except BaseException:
        scratch.close()
        raise
    scratch.seek(0)
    return attachment(scratch, "reproduction.zip")


def _draft_key(view: View, draft: str) -> str:
    return f"draft-{view.case.id}-{view.user}-{bool(request.form.get('employees'))}-{draft[:32]}"


def _document(view: View) -> Document:
    """The expert's report, or in full the pages that the form names. The form may override the privacy."""
    form, material = request.form, Material.of(view, case_title(view), patient_study)
    privacy: dict[str, Any] = {"legend": form["legend"].strip()} if "legend" in form else {}
    privacy |= {"pseudonyms": bool(form["pseudonyms"])} if "pseudonyms" in form else {}
    report = material.report.replace(**privacy)
    material = replace(material, report=report, list_employees=bool(form.get("employees")))
    if not (slugs := form.getlist("page")):
        return experts_report(material)
    if material.pages.keys().isdisjoint(slugs):
        raise InputError("Choose at least one section that this scenario has.")
    return every_page(material, slugs)
