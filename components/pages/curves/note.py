"""The method in a paragraph, with its sources, for a report's reader."""

from components.ui.page import MethodNote

TABLEMAN_STAHEL = (
    "Tableman, M. and Stahel, W. A. (2009). Nonparametric methods for employment termination times with "
    "competing causes. Statistics and Its Interface 2, 37–44."
)
COX = (
    "Cox, D. R. (1972). Regression models and life-tables. Journal of the Royal Statistical Society B "
    "34, 187–220."
)
EFRON = (
    "Efron, B. (1977). The efficiency of Cox's likelihood function for censored data. Journal of the "
    "American Statistical Association 72, 557–565."
)

NOTE = MethodNote(
    "Curves and Cox regression",
    "Cumulative incidence and conditional probability treat other exits as a competing risk and allow "
    "for delayed entry. Hazards are smoothed with the Epanechnikov kernel, and their limits come from "
    "a bootstrap of whole employees (Tableman and Stahel 2009). Cox (1972) regression uses Efron's (1977) "
    "rule for ties.",
    (
        TABLEMAN_STAHEL,
        COX,
        EFRON,
    ),
)
