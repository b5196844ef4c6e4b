"""The method in a paragraph, for a report's reader."""

from components.ui.page import MethodNote

NOTE = MethodNote(
    "Chance",
    "The terminations are dealt again by lot, many times, among those who could have been chosen in each "
    "period and unit. Where explanations are allowed for, the lots follow the odds fitted without age. A "
    "plaintiff's own termination stays where it is. The real records and every replay go through the same "
    "second-order approximation to the surface. The share is that of the replays with a probability at least "
    "as high, counting the records as one of them: a one-sided Monte Carlo p-value.",
)
