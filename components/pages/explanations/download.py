"""The risk sets and the R script that checks the steps, as one download. A script asks for it."""

import io
import zipfile

from dash import html
from flask import Response

from analytics.case.study import Study
from analytics.methods.explanations.export import FILE, risk_sets_and_script
from analytics.methods.explanations.method import EXPLANATIONS
from components.exports.downloading import attachment, case_title, exported_view, patient_study
from components.exports.spreadsheets import as_csv
from components.exports.stamp import stamp
from components.ui.blocks import Listing
from components.ui.controls import data
from components.ui.needs import Need, route

ABOUT = (
    "For the other side to check the steps without this program. The file has no names or ids, but a row "
    "can be a single person, so treat it as personal data."
)


def download_button() -> html.Div:
    """The button that downloads the risk sets, with what they are for."""
    button = html.Button("Download the risk sets and an R script", type="button", **data(report="risk-sets"))
    return html.Div([html.P(button), html.P(ABOUT, className="note")])


def archive(study: Study, case: str) -> bytes:
    """A zip file of the risk sets as a stamped CSV, and the script."""
    result = study.result(EXPLANATIONS)
    frame, script = risk_sets_and_script(result.adapter, result.factors)
    sections = ("explanations",) if result.is_flow else ("explanations", "selection")
    lines = stamp(study, case, sections, study.scope(EXPLANATIONS.section).stamp)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as files:
        files.writestr(FILE, as_csv(Listing("risk-sets", "Risk sets", frame), lines))
        files.writestr("steps.R", script)
    return content.getvalue()


@route(Need.MEMBER, "cases/<case_id>/exports/risk-sets", ("POST",))
def export_risk_sets(case_id: str) -> Response:
    """The risk sets and their script as a download. The export is noted in the case's history."""
    view = exported_view()
    content = archive(patient_study(view), case_title(view))
    view.log("Exported the risk sets of the Explanations page, which can single out employees")
    return attachment(io.BytesIO(content), "risk-sets.zip")
