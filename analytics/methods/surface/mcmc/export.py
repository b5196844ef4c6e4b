"""The draws in forms that another expert can check with other software."""

import io
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from analytics.methods.surface.mcmc.draws import Draws
from analytics.methods.surface.mcmc.result import McmcResult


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
