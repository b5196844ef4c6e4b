"""The method in a paragraph, with its sources, for a report's reader."""

from components.ui.page import MethodNote

NOTE = MethodNote(
    "Time at risk",
    "An employee is at risk of termination on every day of the window from hire to exit, both "
    "included, and in a comparison by age is protected from the birthday at the cut-off on. An exit "
    "after the window is not counted. Which reasons count as involuntary is a legal judgement, and "
    "the settings list them.",
)
