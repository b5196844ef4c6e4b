"""The method in a paragraph, with its sources, for a report's reader."""

from components.ui.page import MethodNote

HANDOUT = "Homogeneous association. Handout 13 of the course STA 138."

NOTE = MethodNote(
    "Selection",
    "Each stratum is a two-by-two table, tested by Fisher's exact test. Strata are combined by the "
    "Mantel-Haenszel estimate with the Robins-Breslow-Greenland standard error, by Woolf's estimate, "
    "by logistic regression and by the exact stratified test, and are tested for a common odds ratio. "
    "A two-sided exact p-value sums the outcomes that are no more likely than the one seen.",
    (HANDOUT,),
)
