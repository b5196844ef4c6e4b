"""The method in a paragraph, with its sources, for a report's reader."""

from components.ui.page import MethodNote

PAPER = "Reverse regression and orthogonal regression in employment discrimination analysis."

NOTE = MethodNote(
    "Pay",
    "Direct regression takes qualifications as exact, and reverse regression takes pay as exact, so "
    "the two bound the gap. Orthogonal (Deming) regression on the qualification index lies between "
    "them, for a stated ratio of error variances, with a bootstrap interval. The published orthogonal "
    "fit follows “Reverse regression and orthogonal regression in employment discrimination "
    "analysis”; its distance is not to the fitted plane, so it nearly repeats the direct result.",
    (PAPER,),
)
