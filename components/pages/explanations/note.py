"""The method in a paragraph, for a report's reader."""

from components.pages.selection.note import BRESLOW_DAY
from components.ui.page import MethodNote

VANDERWEELE_DING = (
    "VanderWeele, T. J. and Ding, P. (2017). Sensitivity analysis in observational research: introducing "
    "the E-value. Annals of Internal Medicine 167, 268–274."
)

NOTE = MethodNote(
    "Explanations",
    "Each termination is compared with those employed on the same date, and in the same unit once the units "
    "have entered. The odds ratio is that of conditional logistic regression by the exact likelihood "
    "(Breslow and Day 1980), with Wald's interval and no prior. Where it is infinite, one limit comes from "
    "the chance of so one-sided an outcome. A unit's own result comes from its exact distribution, with the "
    "explanations fitted to all units. The strength of a missing factor is the E-value of the risk ratio "
    "(VanderWeele and Ding 2017).",
    (BRESLOW_DAY, VANDERWEELE_DING),
)
