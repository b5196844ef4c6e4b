"""The method in a paragraph, for a report's reader."""

from components.ui.page import MethodNote

NOTE = MethodNote(
    "Chance",
    "The terminations are dealt again by lot, many times, among those who could have been chosen in each "
    "period and unit. Where explanations are allowed for, the lots follow the odds fitted without age. A "
    "plaintiff's own termination stays where it is. The real records and every replay go through the same "
    "approximation to the surface, expanded around no age effect. The share is that of the replays with a "
    "probability at least as high, counting the records as one of them: a one-sided Monte Carlo p-value. "
    "Its error rates at the two-sided 5% level were measured on simulated employers, 400 of each kind. Where "
    "they ignored age, it found a disadvantage for 2.2% to 3.2% of plaintiffs; with explanations allowed "
    "for, for 3.7% among 400 staff and 4.5% among 30. Where the odds doubled from age 50, it found one for "
    "69% to 72% of the plaintiffs of those ages among 400 staff, and for 11% to 14% among 30. A Cox test of "
    "those aged 40 and over did so for 42% to 49%, and for 5% to 8%; one that was told the true age did "
    "better, at 91%, and at 22% to 23%.",
)
