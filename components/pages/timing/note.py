"""The method in a paragraph, with its sources, for a report's reader."""

from components.ui.page import MethodNote

GHILAGABER_KOSKINEN = (
    "Ghilagaber, G. and Koskinen, J. (2006). Bayesian adjustment of anticipatory covariates in the "
    "analysis of retrospective data. Research Report 2006:9, Department of Statistics, Stockholm "
    "University."
)

NOTE = MethodNote(
    "Covariate timing",
    "The hazard of termination is a product of factors for duration, level and group. A level "
    "recorded after the fact is taken at face value, or only where it came before the time at risk, "
    "or is corrected by MCMC over each person's unrecorded history of levels (Ghilagaber and Koskinen "
    "2006).",
    (GHILAGABER_KOSKINEN,),
)
