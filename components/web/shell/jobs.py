"""The panel of a result that is not there yet, and starting, watching and cancelling its job."""

from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, html, no_update
from dash.development.base_component import Component
from flask import Response, g, jsonify

from analytics.errors import InputError
from cache.engine import ServerEngine
from cache.jobs import Job
from cache.jobs.board import QueueFull
from cache.jobs.shares import MOST_RUNS
from cache.work import run_sampler, start_run
from cache.workspace import Workspace
from components.pages.site import live_page
from components.ui import wording
from components.ui.blocks import Waiting
from components.ui.controls import changing, data
from components.ui.dash_internals import SpawningManager
from components.ui.needs import Declared, Need, add_callback, callback, current_view, route
from components.ui.view import View

WAITING = "Waiting for its turn."


def job_panel(block: Waiting, view: View) -> Component:
    """What stands where a result will be: the job's progress, or the button that starts it."""
    job = block.job
    if job.is_active:
        label: dict[str, Any] = {"aria-label": block.activity}
        status = html.Span(WAITING if job.state == "waiting" else None, className="job-status")
        parts = [
            html.P([html.Strong(f"{block.activity}… "), status]),
            html.Progress(value=f"{job.share_done:.3f}", max=1, **label),
            html.Button("Cancel", type="button", **data(job_action="cancel"))
            if _may_cancel(view, job)
            else None,
        ]
    else:
        text, action = {
            "idle": (block.invitation, block.button),
            "cancelled": (job.message or "The run was cancelled.", block.button),
        }.get(job.state, (f"{block.activity} failed. {job.message}", "Try again"))
        marks = data(job_action="start") | changing(block.changes)
        parts = [html.P(text), html.Button(action, type="button", className="primary", **marks)]
    unasked = " unasked" if block.unasked and (job.is_active or job.state == "idle") else ""
    marks = data(job=job.key, state=job.state) | (data(run="") if job.is_sampler else {})
    return html.Div(parts, className=f"job {job.state}{unasked}", role="status", **marks)


@route(Need.MEMBER, "cases/<case_id>/jobs/<key>")
def job_status(case_id: str, key: str) -> Response:
    """A job's state, as JSON. Asking keeps a fit alive."""
    view = current_view()
    job, workspace = _own_job(view, key), view.workspace
    if job is None:
        done = key.startswith(f"{view.case.id}-") and workspace.results.holds(key)
        return jsonify(state="done" if done else "idle")
    if job.is_active and not job.is_sampler:
        workspace.jobs.want(job, view.user)
    return jsonify(state=job.state, share=job.share_done, text=_status_text(workspace, job))


@callback(
    Need.MEMBER, Output("job-ticket", "data"), Output("job-answered", "data"), Input("job-request", "data")
)
def start_or_cancel(asked: dict[str, Any]) -> tuple[Any, Any]:
    """Starts or cancels the run that a panel's button names."""
    view, key = current_view(), str(asked["key"])
    if asked["action"] == "cancel":
        job = _own_job(view, key)
        if job and job.is_active and not _may_cancel(view, job):
            raise InputError("Only an expert, or whoever started this run, can cancel it.")
        if job and view.workspace.jobs.stop(job):
            view.log("Cancelled an MCMC run")
        return no_update, asked
    # The page itself knows what the job is: building it once more hands the job to this engine.
    page, engine = live_page(view), ServerEngine(view.workspace, view.case.id, view.user, start=key)
    try:
        page.blocks(view.study_with(engine))
    except QueueFull:
        raise InputError(
            f"You already have {MOST_RUNS} MCMC runs going or waiting.", "Let one finish, or cancel one."
        ) from None
    if engine.submitted is None:
        return no_update, asked
    view.log(f"Started an MCMC run on the {page.title} page")
    return {"key": key, "attempt": engine.submitted.attempt}, asked


def install_sampler(app: Dash, workspace: Workspace) -> None:
    """The Dash background callback in which a sampler runs."""
    data_dir = workspace.data_dir

    def sample(ticket: dict[str, str]) -> dict[str, str]:
        run_sampler(data_dir, ticket["key"], ticket["attempt"])
        return ticket

    manager = SpawningManager(workspace.jobs.store, _start)
    options = {"background": True, "manager": manager, "interval": 2000}
    dependencies = (Output("job-ended", "data"), Input("job-ticket", "data"))
    # Dash polls this callback without its address, so the manager checks the case when it starts a process.
    add_callback(app, Declared(Need.ACCOUNT, sample, dependencies, options | {"prevent_initial_call": True}))


def _start(ticket: dict[str, str], spawn: Callable[[], int]) -> int:
    job = _own_job(current_view(), str(ticket["key"])) if "view" in g else None
    if not (job and job.attempt == ticket.get("attempt")):
        return 0
    return start_run(current_view().workspace, job, spawn)


def _own_job(view: View, key: str) -> Job | None:
    job = view.workspace.jobs.get(key)
    return job if job and job.case_id == view.case.id else None


def _may_cancel(view: View, job: Job) -> bool:
    return job.is_sampler and (view.is_expert or job.asked_by == view.user)


def _status_text(workspace: Workspace, job: Job) -> str:
    if job.state == "waiting":
        ahead = workspace.jobs.shares().ahead_of(job) if job.is_sampler else 0
        return f"Waiting in line behind {wording.counted(ahead, 'other run')}." if ahead else WAITING
    if job.seconds_left is None:
        return "Starting." if job.is_sampler else ""
    return f"{wording.share_done(job.share_done)}, about {wording.rough_time(job.seconds_left)} left."
