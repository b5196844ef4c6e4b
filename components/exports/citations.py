"""Each method in a paragraph, with its sources, for a report's reader."""

from dataclasses import dataclass

SOURCES = {
    "surface": "Woodworth, G. and Kadane, J. (2010). Age- and time-varying proportional hazards models for "
    "employment discrimination. The Annals of Applied Statistics 4(3). doi:10.1214/10-AOAS330.",
    "bands": "Kadane, J. B. and Woodworth, G. G. (2004). Hierarchical models for employment decisions. "
    "Journal of Business and Economic Statistics 22, 182–193.",
    "curves": "Tableman, M. and Stahel, W. A. Nonparametric methods for employment termination times with "
    "competing causes.",
    "cox": "Cox, D. R. (1972). Regression models and life tables. Journal of the Royal Statistical Society B "
    "34, 187–220.",
    "pay": "Reverse regression and orthogonal regression in employment discrimination analysis.",
    "selection": "Homogeneous association. Handout 13 of the course STA 138.",
    "anticipatory": "Ghilagaber, G. and Koskinen, J. (2006). Bayesian adjustment of anticipatory covariates "
    "in the analysis of retrospective data. Research Report 2006:9, Department of Statistics, Stockholm "
    "University.",
}


@dataclass(frozen=True)
class Method:
    title: str
    text: str
    sources: tuple[str, ...] = ()


METHODS = {
    "flow": Method(
        "Time at risk",
        "An employee is at risk of termination on every day of the window from hire to exit, both included, "
        "and is protected from the birthday at the age cut-off on. An exit after the window is not counted. "
        "Which reasons count as involuntary is a legal judgement, and the settings list them.",
    ),
    "surface": Method(
        "The surface over age and time",
        "Employees at risk and terminations are counted by period and age band. The log odds of "
        "termination are a smooth surface with a thin-plate spline prior (Woodworth and Kadane 2010), "
        "whose smoothness has a gamma prior and whose anisotropy has a discrete one. With the free "
        "baseline each period has its own overall rate, so only who was chosen within a period counts. A "
        "live result averages corrected Laplace approximations over a lattice of the two parameters. An "
        "MCMC result comes from the paper's reversible-jump sampler, in four seeded chains. Probabilities "
        "hold for one age and date at a time.",
        ("surface",),
    ),
    "sensitivity": Method(
        "Sensitivity",
        "The surface is weighed again under priors across the range of roughness and anisotropy, and "
        "refitted with the other baseline and with a finer basis and grid (Woodworth and Kadane 2010, "
        "section 3.3).",
        ("surface",),
    ),
    "questions": Method(
        "Class questions",
        "Averages over a range of ages and dates, and contrasts between ranges, are computed from seeded "
        "draws of the whole surface, so they allow for the dependence between neighbouring ages and dates.",
        ("surface",),
    ),
    "bands": Method(
        "Age bands",
        "Each age band has one log odds ratio against the youngest group, which changes smoothly over time "
        "as a line plus an integrated Wiener process. The model is that of Kadane and Woodworth (2004), as "
        "section 3.5 of Woodworth and Kadane (2010) describes it.",
        ("bands", "surface"),
    ),
    "curves": Method(
        "Curves and Cox regression",
        "Cumulative incidence and conditional probability treat other exits as a competing risk and allow "
        "for delayed entry. Hazards are smoothed with the Epanechnikov kernel, and their limits come from "
        "a bootstrap of whole employees (Tableman and Stahel). Cox (1972) regression uses Efron's rule for "
        "ties.",
        ("curves", "cox"),
    ),
    "pay": Method(
        "Pay",
        "Direct regression takes qualifications as exact, and reverse regression takes pay as exact, so "
        "the two bound the gap. Orthogonal (Deming) regression on the qualification index lies between "
        "them, for a stated ratio of error variances, with a bootstrap interval. The published orthogonal "
        "fit follows “Reverse regression and orthogonal regression in employment discrimination analysis”; "
        "its distance is not to the fitted plane, so it nearly repeats the direct result.",
        ("pay",),
    ),
    "selection": Method(
        "Selection",
        "Each stratum is a two-by-two table, tested by Fisher's exact test. Strata are combined by the "
        "Mantel-Haenszel estimate with the Robins-Breslow-Greenland standard error, by Woolf's estimate, by "
        "logistic regression and by the exact stratified test, and are tested for a common odds ratio. A "
        "two-sided exact p-value sums the outcomes that are no more likely than the one seen.",
        ("selection",),
    ),
    "anticipatory": Method(
        "Covariate timing",
        "The hazard of termination is a product of factors for duration, level and group. A level recorded "
        "after the fact is taken at face value, or only where it came before the time at risk, or is "
        "corrected by MCMC over each person's unrecorded history of levels (Ghilagaber and Koskinen 2006).",
        ("anticipatory",),
    ),
}
