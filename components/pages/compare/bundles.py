"""Uploading and removing the other side's bundles."""

from datetime import datetime
from typing import Any

from dash import ALL, Input, ctx, html
from dash.development.base_component import Component
from flask import Response, jsonify, request

from analytics.records.formats.limits import MAX_BYTES
from cache.bundles import Bundle
from cache.files import too_large
from components.pages.compare.sides import THEIRS, bundle_key
from components.ui import actions, wording
from components.ui.address import Address
from components.ui.controls import dropzone, table
from components.ui.needs import Need, callback, current_view, route
from components.ui.view import View


def bundles_section(view: View) -> list[Component]:
    """The section that lists the uploaded bundles, and lets an expert add or remove one."""
    rows = [_row(view, bundle) for bundle in view.workspace.bundles.all(view.case.id)]
    columns = ["Bundle", "Uploaded by", "Change"] if view.is_expert else ["Bundle", "Uploaded by"]
    listing = table(columns, rows) if rows else None
    note = (
        f"The ZIP file from their Report page, up to {MAX_BYTES >> 20} MB. It changes nothing in this case."
    )
    url = Address("upload-bundle", view.case.id, view.revision.number, view.changes).url
    zone = dropzone(url, "Drop the other side's reproduction bundle here.", note)
    others = html.P("An expert on this case can upload one.", className="note")
    return [html.Section([html.H2("Their bundles"), listing, zone if view.is_expert else others])]


def _row(view: View, bundle: Bundle) -> list[Any]:
    link = html.A(
        f"{bundle.name} ({bundle.digest[:6]})", href=view.link("compare", {THEIRS: bundle_key(bundle)})
    )
    remove = html.Button("Remove", id={"remove-bundle": bundle.digest}, type="button")
    return [
        link,
        f"{bundle.author}, {wording.day(datetime.fromisoformat(bundle.at))}",
        *([remove] if view.is_expert else []),
    ]


@route(Need.EXPERT, "cases/<case_id>/upload-bundle", ("POST",))
def upload_bundle(case_id: str) -> Response:
    """The address of the comparison with the bundle in the request's body, as JSON, once that is kept."""
    if (request.content_length or 0) > MAX_BYTES:
        raise too_large(MAX_BYTES)
    view = current_view()
    bundle = view.workspace.bundles.add(view.case.id, request.stream, view.user)
    return jsonify(go=view.link("compare", {THEIRS: bundle_key(bundle)}))


@callback(Need.EXPERT, Input({"remove-bundle": ALL}, "n_clicks"))
def remove_bundle(clicks: list[int | None]) -> None:
    """Removes the bundle whose button was pressed."""
    if any(clicks):
        view = current_view()
        view.workspace.bundles.remove(view.case.id, str(ctx.triggered_id["remove-bundle"]), view.user)
        actions.go(view.link("compare", {THEIRS: None}), "The bundle is removed. Marked exhibits of it stay.")
