"""What every download needs from its request, and how it answers."""

from typing import IO

from flask import Response, abort, request, send_file

from analytics.case.study import Study
from cache.engine import ServerEngine
from components.ui.needs import posted_view
from components.ui.view import View

PATIENCE_SECONDS = 100


def exported_view() -> View:
    """The view that the form names, or one of the case's scenarios."""
    view = posted_view()
    if not (name := request.form.get("scenario")):
        return view
    scenarios = view.workspace.scenarios.all(view.case.id)
    return view.at(next((one for one in scenarios if one.name == name), None) or abort(404))


def patient_study(view: View) -> Study:
    """The view's study, with an engine that waits up to `PATIENCE_SECONDS` for a slow step."""
    return view.study_with(ServerEngine(view.workspace, view.case.id, view.user, patience=PATIENCE_SECONDS))


def case_title(view: View) -> str:
    """The case's name with its revision, and the scenario if the form names one."""
    scenario = request.form.get("scenario")
    return f"{view.case.name} (revision {view.revision.number}{f', {scenario}' if scenario else ''})"


def attachment(content: IO[bytes], name: str) -> Response:
    """A response that the browser saves as a file called `name`."""
    return send_file(content, "application/octet-stream", as_attachment=True, download_name=name)
