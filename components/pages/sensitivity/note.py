"""The method in a paragraph, with its sources, for a report's reader."""

from components.pages.surface.words import WOODWORTH_KADANE
from components.ui.page import MethodNote

NOTE = MethodNote(
    "Sensitivity",
    "The surface is weighed again under priors across the range of roughness and anisotropy, and "
    "refitted with the other baseline and with a finer basis and grid (Woodworth and Kadane 2010, "
    "section 3.3).",
    (WOODWORTH_KADANE,),
)
