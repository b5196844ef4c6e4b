from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from analytics.engine import Engine
from analytics.methods.surface.analyse import analyse
from analytics.methods.surface.settings import SurfaceSettings
from analytics.simulation import simulated_employer
from analytics.stats.diagnostics import Convergence
from components.pages.surface.mcmc import run_checks
from components.ui.blocks import Caution, Figure, TableBlock, Text, flattened
from components.ui.convergence import MOST_TRACES, convergence_table, trace_figure, verdict

EMPLOYER = simulated_employer(300)


def surface(plaintiffs=(), **changes):
    settings = SurfaceSettings(method="mcmc", draws=1000, period_days=120, band_years=6).replace(**changes)
    return analyse(EMPLOYER.flow, settings, plaintiffs, Engine())


def checks(result):
    return list(flattened(run_checks(result)))


def tables(result):
    return {block.key: block for block in checks(result) if isinstance(block, TableBlock)}


def test_the_checks_show_the_run_s_own_numbers():
    result = surface(EMPLOYER.plaintiffs())
    shown = tables(result)
    name, probability, error, _ = shown["mcmc-errors"].rows[1]
    assert (name, probability.value) == ("Plaintiff B", result.plaintiffs[1].probability)
    assert error.value == pytest.approx(100 * result.error_of(result.plaintiffs[1]))
    assert [row[2].value for row in shown["mcmc-anisotropy"].rows] == [
        row.posterior for row in result.anisotropy
    ]
    assert len(shown["acceptance"].rows) == 6
    (traces,) = (block for block in checks(result) if isinstance(block, Figure))
    assert len(go.Figure(traces.figure).data) == 4 * len(shown["convergence"].rows)


def test_held_parameters_and_no_plaintiff_leave_out_what_does_not_apply():
    shown = tables(surface(smoothness=0.1, anisotropy=2.0))
    assert "mcmc-anisotropy" not in shown
    assert [row[0] for row in shown["mcmc-errors"].rows] == ["Chosen point"]
    assert not any("λ" in row[0] or "ρ" in row[0] for row in shown["convergence"].rows)


def test_a_live_surface_has_no_checks():
    assert run_checks(surface(method="live")) == []


def test_a_wrong_live_fit_is_pointed_out():
    result = surface()
    assert not any(isinstance(block, Caution) for block in checks(result))
    wrong = replace(result, live=surface(method="live", smoothness=1e-4).posterior)
    (caution,) = (block for block in checks(wrong) if isinstance(block, Caution))
    assert "quote the MCMC numbers" in caution.text


def test_the_worst_of_many_quantities_is_drawn_and_its_name_stays_text():
    random = np.random.default_rng(1)
    good = {f"Quantity {number}": random.standard_normal((4, 1000)) for number in range(12)}
    assert isinstance(verdict(Convergence.of(good)), Text)
    run = Convergence.of(good | {"<b>Stuck</b>": np.zeros((4, 1000))})
    assert isinstance(verdict(run), Caution)
    assert [row[-1] for row in convergence_table(run).rows] == ["passed"] * 12 + ["FAILED"]
    titles = [title.text for title in go.Figure(trace_figure(run).figure).layout.annotations]
    assert len(titles) == MOST_TRACES and titles[-1] == "&lt;b&gt;Stuck&lt;/b&gt;"
