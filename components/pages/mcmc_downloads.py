"""The draws of the surface's MCMC run, as files. assets/exports.js asks for them."""

import io
from dataclasses import replace

from dash import html
from flask import Response, request, send_file

from analytics.errors import InputError
from analytics.surface.mcmc.export import draws_archive, draws_table
from analytics.surface.mcmc.result import McmcResult
from cache.engine import NotReady, ServerEngine
from components.access.needs import Need, current_view, route
from components.address import Address
from components.blocks import Grid
from components.controls import data
from components.exports.spreadsheets import as_csv
from components.exports.stamp import stamp

PATIENCE_SECONDS = 100
FILES = {"table": "Download the draws (CSV)", "archive": "Download every coefficient (NumPy)"}


def download_buttons() -> html.Div:
    buttons = [
        html.Button(label, type="button", **data(report=f"draws/{kind}")) for kind, label in FILES.items()
    ]
    return html.Div(buttons, className="button-row")


@route(Need.MEMBER, "cases/<case_id>/exports/draws/<any(table, archive):kind>", ("POST",))
def export_draws(case_id: str, kind: str) -> Response:
    admitted = current_view()
    view = replace(admitted, asked=replace(Address.parse(request.form["address"]), case_id=admitted.case.id))
    engine = ServerEngine(view.workspace, view.case.id, view.user, patience=PATIENCE_SECONDS)
    study = view.study_with(engine).changed({"surface.method": "mcmc"})
    try:
        result = study.surface
    except NotReady:
        raise InputError("No MCMC run has finished for these settings. Confirm with MCMC first.") from None
    assert isinstance(result, McmcResult)
    lines = stamp(study, f"{view.case.name} (version {view.revision.number})", ("surface",))
    if kind == "table":
        name, content = "surface-draws.csv", as_csv(Grid("draws", "MCMC draws", draws_table(result)), lines)
    else:
        name, content = "surface-draws.npz", draws_archive(result.run.draws, lines)
    view.log("Exported the draws of the surface’s MCMC run")
    return send_file(io.BytesIO(content), "application/octet-stream", as_attachment=True, download_name=name)
