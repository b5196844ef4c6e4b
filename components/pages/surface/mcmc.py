"""“Confirm with MCMC” on the Surface page: the way to start a run, and the means to judge it."""

from contextlib import suppress

from dash import html

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.mcmc.result import CLOSE_TO_LIVE, McmcResult
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.result import SurfaceResult
from analytics.notices import Notice, Remedy
from cache.engine import NotReady, ServerEngine
from components.pages.surface.mcmc_downloads import download_buttons
from components.ui import wording
from components.ui.blocks import Block, Caution, Changes, Details, Note, TableBlock, Text, Widget, attempt
from components.ui.controls import button
from components.ui.convergence import acceptance_table, convergence_table, trace_figure, verdict

EXACT = {"surface.method": "mcmc"}
LIVE = {"surface.method": "live"}
MOST_UNASKED = 1000  # counts; a run on more takes too long to start without asking
MOVES = {
    "irls": "Coefficients, by reweighted least squares",
    "jump": "Reversible jump to a neighbouring ρ",
    "leap": "Leap to any ρ",
    "rescale": "λ together with the coefficients",
    "inflate": "λ together with the surface’s size",
    "hamiltonian": "Coefficients, by Hamiltonian Monte Carlo",
}


def confirmation(study: Study) -> list[Block]:
    """The blocks that say which method the numbers come from, and hold the run's button or progress.

    Call it before asking for the surface that is shown. If a run ends in between, exact numbers are then
    labelled live, and never the reverse.
    """
    if study.settings(SURFACE).method == "live" and not isinstance(study.engine, ServerEngine):
        return []  # any other engine would do the whole run, just for being asked
    needed = _needs_a_run(study)
    activity, invitation = (
        ("Running the exact model, since the live fit is poor here", "The live numbers are poor here.")
        if needed
        else ("Confirming the live numbers with MCMC", "These numbers are a live approximation.")
    )
    return attempt(
        lambda: _finished(study, needed),
        activity=activity,
        invitation=f"{invitation} An exact run can check them in the background.",
        button="Confirm with MCMC",
        changes=EXACT,
        unasked=needed,
    )


def exact_if_poor(study: Study) -> list[Block]:
    """For any page that prints the surface's numbers: `confirmation` where the live ones are poor."""
    return confirmation(study) if _needs_a_run(study) else []


def _needs_a_run(study: Study) -> bool:
    """Whether the live numbers are known to be poor, in a case small enough for a quick run."""
    with suppress(InputError, NotReady):
        is_live = study.settings(SURFACE).method == "live"
        live = (study if is_live else study.changed(LIVE)).result(SURFACE).posterior
        assert isinstance(live, LivePosterior)
        return len(live.lattice.counts.row) <= MOST_UNASKED and live.is_poor
    return False


def _finished(study: Study, needed: bool) -> list[Block]:
    is_shown = study.settings(SURFACE).method == "mcmc"
    result = (study if is_shown else study.changed(EXACT)).result(SURFACE)
    assert isinstance(result, McmcResult)
    if not is_shown:
        text = "These numbers are a live approximation. An exact run has finished for the same settings."
        return [_method_bar(text, "Show the MCMC result", EXACT, unasked=needed)]
    state = "converged" if result.posterior.convergence.converged else "has not converged"
    text = f"These numbers are from an exact MCMC run, which {state}. {_agreement(result)}"
    if needed:  # there is no way back to numbers that are known to be poor
        return [Widget(html.Div(html.P(text), className="method-bar", role="status"))]
    return [_method_bar(text, "Show the live fit", LIVE)]


def _method_bar(text: str, label: str, changes: Changes, unasked: bool = False) -> Widget:
    parts = [html.P(text), button(label, changes)]
    return Widget(html.Div(parts, className="method-bar unasked" if unasked else "method-bar", role="status"))


def _agreement(result: McmcResult) -> str:
    if result.gap is None:
        return "There is no live fit to compare it with."
    size = _points(result.gap.size, 1)
    people = result.comparison.words.people
    return f"The live probabilities for protected {people} are within {size} percentage points of it."


def _points(difference: float | None, decimals: int = 2) -> wording.Shown:
    return wording.number(None if difference is None else 100 * difference, decimals)


def run_checks(result: SurfaceResult) -> list[Block]:
    """The folded section of an MCMC run's diagnostics and downloads; nothing for the live fit."""
    if not isinstance(result, McmcResult):
        return []
    convergence, acceptance = result.posterior.convergence, result.run.draws.acceptance
    blocks = [
        verdict(convergence),
        _about_gap(result),
        _errors_table(result),
        convergence_table(convergence),
        trace_figure(convergence),
        *([_anisotropy_table(result)] if len(result.run.draws.anisotropies) > 1 else []),
        acceptance_table({MOVES[move]: rate for move, rate in acceptance.items()}),
        Note(_about_run(result)),
        Widget(download_buttons()),
    ]
    return [Details("Checks of the MCMC run", blocks)]


def _about_gap(result: McmcResult) -> Block:
    gap = result.gap
    if gap is None:
        return Text(_agreement(result))
    text = (
        f"The largest gap to the live surface, wherever somebody aged {result.grid.cutoff} or more was "
        f"{result.grid.outcome.in_pool}, is {_points(gap.size, 1)} percentage points: "
        f"{wording.probability(gap.live, 1)} live and "
        f"{wording.probability(gap.mcmc, 1)} by MCMC, at ages {gap.ages} on {wording.day(gap.date)}. The "
        f"Monte Carlo error there is {_points(gap.error)} points."
    )
    if gap.beyond_chance and result.posterior.convergence.converged:
        fact = (
            f"{text} The live approximation is off by more than {_points(CLOSE_TO_LIVE, 0)} points for these "
            "records and this prior."
        )
        return Caution(Notice("live-fit-off", fact, Remedy("so quote the MCMC numbers.", joined_by=", ")))
    return Text(text)


def _errors_table(result: McmcResult) -> TableBlock:
    points = [*result.plaintiffs, *([result.focus] if result.chosen_plaintiff is None else [])]
    rows = [
        [
            each.name or "Chosen point",
            wording.probability(each.probability, 1),
            _points(result.error_of(each)),
            wording.probability(result.live_probability_of(each), 1),
        ]
        for each in points
    ]
    columns = ["Age and date of", "MCMC probability", "Monte Carlo error (points)", "Live probability"]
    note = (
        "Another seed would seldom move a probability by more than three times its error. The largest error "
        f"among {result.comparison.words.people} aged {result.grid.cutoff} or more is "
        f"{_points(result.run.largest_error)} points."
    )
    return TableBlock("mcmc-errors", "How precise each probability is", columns, rows, note)


def _anisotropy_table(result: McmcResult) -> TableBlock:
    rows = [
        [
            wording.Shown(f"{row.value:g}", row.value),
            *(wording.number(value, 3) for value in (row.prior, row.posterior, bounds.lower, bounds.upper)),
            *(wording.number(value / row.prior) for value in (row.posterior, bounds.lower, bounds.upper)),
        ]
        for row, bounds in zip(result.anisotropy, result.anisotropy_bounds, strict=True)
        if row.prior
    ]
    columns = ["ρ", "Prior", "Posterior", "Posterior, lower", "Posterior, upper"]
    columns += ["Marginal likelihood", "Likelihood, lower", "Likelihood, upper"]
    note = "The 95% Monte Carlo bounds allow for autocorrelation, which those in the paper’s Table 5 do not."
    return TableBlock("mcmc-anisotropy", "The anisotropy, with Monte Carlo bounds", columns, rows, note)


def _about_run(result: McmcResult) -> str:
    draws = result.run.draws
    warm_up, thinning, kept = draws.schedule
    thinned = f", one from every {thinning} sweeps," if thinning > 1 else ""
    return (
        "MCMC draws from the exact posterior, with no error but that of chance. This run has "
        f"{len(draws.models)} chains from seed {result.settings.seed}, each with {wording.count(kept)} "
        f"draws{thinned} after {wording.count(warm_up)} sweeps of warm-up."
    )
