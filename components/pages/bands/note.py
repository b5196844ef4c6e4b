"""The method in a paragraph, with its sources, for a report's reader."""

from components.pages.surface.words import WOODWORTH_KADANE
from components.ui.page import MethodNote

KADANE_WOODWORTH = (
    "Kadane, J. B. and Woodworth, G. G. (2004). Hierarchical models for employment decisions. Journal "
    "of Business and Economic Statistics 22, 182–193."
)

NOTE = MethodNote(
    "Age bands",
    "Each protected band of ages, or the protected group of a claim that is not about age, has one "
    "log odds ratio against the comparison group, which changes smoothly over time as a line plus an "
    "integrated Wiener process. The model is that of Kadane and Woodworth (2004), as section 3.5 of "
    "Woodworth and Kadane (2010) describes it.",
    (
        KADANE_WOODWORTH,
        WOODWORTH_KADANE,
    ),
)
