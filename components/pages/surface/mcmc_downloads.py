"""The draws of the surface's MCMC run, as files. scripts/exhibits/downloads.js asks for them."""

import io

from dash import html
from flask import Response

from analytics.errors import InputError
from analytics.methods.surface.mcmc.export import draws_archive, draws_table
from analytics.methods.surface.mcmc.result import McmcResult
from analytics.methods.surface.method import SURFACE
from cache.engine import NotReady
from components.exports.downloading import attachment, case_title, exported_view, patient_study
from components.exports.spreadsheets import as_csv
from components.exports.stamp import stamp
from components.ui.blocks import Listing
from components.ui.controls import data
from components.ui.needs import Need, route

FILES = {"table": "Download the draws (CSV)", "archive": "Download every coefficient (NumPy)"}


def download_buttons() -> html.Div:
    """A button for each kind of file that holds the run's draws."""
    buttons = [
        html.Button(label, type="button", **data(report=f"draws/{kind}")) for kind, label in FILES.items()
    ]
    return html.Div(buttons, className="button-row")


@route(Need.MEMBER, "cases/<case_id>/exports/draws/<any(table, archive):kind>", ("POST",))
def export_draws(case_id: str, kind: str) -> Response:
    """The finished run's draws as a download: CSV for the kind "table", and otherwise a NumPy archive."""
    view = exported_view()
    study = patient_study(view).changed({"surface.method": "mcmc"})
    try:
        result = study.result(SURFACE)
    except NotReady:
        raise InputError("No MCMC run has finished for these settings. Confirm with MCMC first.") from None
    assert isinstance(result, McmcResult)
    lines = stamp(study, case_title(view), ("surface",), study.scope("surface").stamp)
    if kind == "table":
        name, content = (
            "surface-draws.csv",
            as_csv(Listing("draws", "MCMC draws", draws_table(result)), lines),
        )
    else:
        name, content = "surface-draws.npz", draws_archive(result.run.draws, lines)
    view.log("Exported the draws of the surface’s MCMC run")
    return attachment(io.BytesIO(content), name)
