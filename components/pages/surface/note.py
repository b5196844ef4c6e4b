"""The method in a paragraph, with its sources, for a report's reader."""

from components.ui.page import MethodNote

WOODWORTH_KADANE = (
    "Woodworth, G. and Kadane, J. (2010). Age- and time-varying proportional hazards models for "
    "employment discrimination. The Annals of Applied Statistics 4, 1139–1157. doi:10.1214/10-AOAS330."
)

NOTE = MethodNote(
    "The surface over age and time",
    "Employees at risk and terminations are counted by period and age band. The log odds of "
    "termination are a smooth surface with a thin-plate spline prior (Woodworth and Kadane 2010), "
    "whose smoothness has a gamma prior and whose anisotropy has a discrete one. With the free "
    "baseline only who was chosen within a period counts, given how many were. An adjusted surface "
    "conditions on that number within each unit, and has a term for each explanation, with a normal "
    "prior of standard deviation 2.5. A "
    "live result averages corrected Laplace approximations over a lattice of the two parameters. An "
    "MCMC result comes from the paper's reversible-jump sampler, in four seeded chains. Probabilities "
    "hold for one age and date at a time.",
    (WOODWORTH_KADANE,),
)
