"""The Jobs page, for administrators. It names no case, method or setting."""

import time
from typing import Any

from dash import ALL, Input, Output, ctx, html, no_update
from dash.development.base_component import Component

from cache.jobs import Job
from components.ui import wording
from components.ui.controls import row, table
from components.ui.needs import Need, callback, current_user, current_workspace

STOPPED = "An administrator stopped it."


def body() -> list[Component]:
    """The Jobs page: whose fits and MCMC runs are going or waiting, each with a button that cancels it."""
    return [
        html.P("What the server is working on, and for whom. Disabling an account stops all its jobs."),
        row(html.Button("Refresh", id="refresh-jobs", type="button")),
        html.Div(_listing(), id="job-list"),
    ]


def _listing() -> Component:
    board = current_workspace().jobs
    board.sweep()
    shares = board.shares()
    rows = [
        (
            f"{job.asked_by} (presenting)" if job.asked_by in shares.presenters else job.asked_by,
            "MCMC run" if job.is_sampler else "Fit",
            job.state.capitalize() + (f", {wording.share_done(job.share_done)}" if job.share_done else ""),
            f"{wording.rough_time(time.time() - job.asked_at)} ago",
            html.Button("Cancel", id={"cancel-job": job.attempt}, type="button"),  # a key holds a case's id
        )
        for job in sorted(shares.jobs, key=lambda job: (job.state != "running", job.asked_at))
    ]
    if not rows:
        return html.P("Nothing is running or waiting.", className="note")
    return table(("Person", "Work", "State", "Asked for", "Stop"), rows)


@callback(
    Need.ADMIN,
    Output("job-list", "children"),
    Input("refresh-jobs", "n_clicks"),
    Input({"cancel-job": ALL}, "n_clicks"),
)
def refresh_or_cancel(_refresh: Any, _cancels: Any) -> Any:
    """The list as it is now, after cancelling the job whose button was pressed."""
    if len(ctx.triggered) != 1 or not ctx.triggered[0]["value"]:
        return no_update
    if not isinstance(asked := ctx.triggered_id, str):
        for job in current_workspace().jobs.shares().jobs:
            if job.attempt == asked["cancel-job"]:
                _cancel(job)
    return _listing()


def _cancel(job: Job) -> None:
    workspace = current_workspace()
    if not job.is_sampler:  # a page would start a cancelled fit again at once, and a failed one only if asked
        workspace.jobs.stop(job, "failed", STOPPED)
    elif workspace.jobs.stop(job, "cancelled", "An administrator cancelled the run."):
        workspace.cases.record(job.case_id, current_user(), "Cancelled an MCMC run, as an administrator")
