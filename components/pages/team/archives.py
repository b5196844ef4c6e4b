"""Downloading a whole case as one archive, and importing one."""

from dash import html
from dash.development.base_component import Component
from flask import Response, jsonify, request

from cache.archive import MAX_ARCHIVE_BYTES, taken, unpack
from cache.files import too_large
from components.ui.address import Address
from components.ui.controls import dropzone
from components.ui.needs import Need, current_user, current_view, current_workspace, route
from components.ui.view import View


def archive_section(view: View) -> Component:
    """The Team page's section for downloading the whole case."""
    about = (
        "One ZIP file with every revision of the data and settings, the scenarios and the history. Another "
        "Prima Facie server imports it and shows the same numbers. It holds the records unencrypted."
    )
    download = html.Button("Download the archive", type="submit")
    form = html.Form(download, method="POST", action=Address("archive", view.case.id).url)
    return html.Section([html.H2("Archive"), html.P(about), form])


def import_section() -> Component:
    """The section with the dropzone for a case's archive from another server."""
    note = f"The ZIP file from a case's Team page, up to {MAX_ARCHIVE_BYTES >> 20} MB. You become its expert."
    zone = dropzone(Address("import").url, "Drop a case archive here.", note, MAX_ARCHIVE_BYTES)
    return html.Section([html.H2("Case from another server"), zone])


@route(Need.MEMBER, "cases/<case_id>/archive", methods=("POST",))
def download_archive(case_id: str) -> Response:
    """The whole case as a streamed ZIP file. The export is noted in its history."""
    view = current_view()
    pieces = taken(view.workspace, view.case.id, view.user)
    # Named by id, since a case's name is often a person's, and proxies log headers.
    disposition = f'attachment; filename="case-{view.case.id}.primafacie.zip"'
    return Response(pieces, mimetype="application/zip", headers={"Content-Disposition": disposition})


@route(Need.ACCOUNT, "import", methods=("POST",))
def import_archive() -> Response:
    """The new case's address, as JSON, after unpacking the archive in the request's body."""
    if (request.content_length or 0) > MAX_ARCHIVE_BYTES:
        raise too_large(MAX_ARCHIVE_BYTES)
    return jsonify(go=Address("", unpack(current_workspace(), request.stream, current_user())).url)
