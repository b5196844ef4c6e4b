"""The draws of the surface's MCMC run, as files. scripts/exhibits/downloads.js asks for them."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from flask import Response

from analytics.errors import InputError
from analytics.methods.surface.mcmc.draws import Draws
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
        raise InputError("No MCMC run has finished for these settings.", "Confirm with MCMC first.") from None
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


def draws_table(result: McmcResult) -> pd.DataFrame:
    """A table of the draws, a row each.

    It includes the log odds ratio of each plaintiff that has one, and of the chosen point.
    """
    draws = result.run.draws
    chain, draw = np.indices(draws.models.shape) + 1
    columns: dict[str, Any] = {
        "chain": chain,
        "draw": draw,
        "anisotropy": draws.anisotropy,
        "smoothness": np.exp(draws.log_smoothness),
        "log likelihood": draws.log_likelihood,
    }
    points = {f"plaintiff {number} ({each.name})": each for number, each in enumerate(result.plaintiffs, 1)}
    if result.chosen_plaintiff is None:
        points[f"age {result.focus.age} on {result.focus.date}"] = result.focus
    for name, point in points.items():
        if (cell := result.cell_of(point)) is not None:
            columns[f"log odds ratio, {name}"] = draws.of_cell(cell)
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()})


def draws_archive(draws: Draws, about: Sequence[str]) -> bytes:
    """A NumPy archive from which every cell's draws follow; docs/methods/mcmc.md lists its arrays."""
    grid = draws.grid
    arrays: dict[str, Any] = {
        "about": np.array(about),
        "anisotropies": np.array(draws.anisotropies),
        "model": draws.models,
        "smoothness": np.exp(draws.log_smoothness),
        "last_dates": grid.window.dates(grid.last_days),
        "ages": grid.ages,
        "at_risk": grid.at_risk,
        "terminated": grid.terminated,
    }
    for model, (design, coefficients) in enumerate(zip(draws.designs, draws.coefficients, strict=True)):
        arrays[f"design_{model}"] = design.reshape(*grid.at_risk.shape, -1)
        arrays[f"coefficients_{model}"] = coefficients
    content = io.BytesIO()
    np.savez(content, **arrays)
    return content.getvalue()
