"""The method in a paragraph, with its sources, for a report's reader."""

from components.pages.surface.words import WOODWORTH_KADANE
from components.ui.page import MethodNote

NOTE = MethodNote(
    "Class questions",
    "Averages over a range of ages and dates, and contrasts between ranges, are computed from seeded "
    "draws of the whole surface, so they allow for the dependence between neighbouring ages and "
    "dates.",
    (WOODWORTH_KADANE,),
)
