"""The method in a paragraph, with its sources, for a report's reader."""

from components.ui.page import MethodNote

BRESLOW_DAY = (
    "Breslow, N. E. and Day, N. E. (1980). Statistical Methods in Cancer Research, Volume I: The Analysis "
    "of Case-Control Studies. IARC Scientific Publications No. 32. Lyon: International Agency for Research "
    "on Cancer."
)
SOURCES = (
    "Mantel, N. and Haenszel, W. (1959). Statistical aspects of the analysis of data from retrospective "
    "studies of disease. Journal of the National Cancer Institute 22, 719–748.",
    "Robins, J., Breslow, N. and Greenland, S. (1986). Estimators of the Mantel-Haenszel variance consistent "
    "in both sparse data and large-strata limiting models. Biometrics 42, 311–323.",
    "Woolf, B. (1955). On estimating the relation between blood group and disease. Annals of Human Genetics "
    "19, 251–253.",
    BRESLOW_DAY,
    "Tarone, R. E. (1985). On heterogeneity tests based on efficient scores. Biometrika 72, 91–95.",
    "Homogeneous association. Handout 13 of the course STA 138 (the worked example).",
)

NOTE = MethodNote(
    "Selection",
    "Each stratum is a two-by-two table, tested by Fisher's exact test. Strata are combined by the estimate "
    "of Mantel and Haenszel (1959), with the standard error of Robins, Breslow and Greenland (1986); by that "
    "of Woolf (1955); by logistic regression; and by the exact stratified test. Whether they share one odds "
    "ratio is tested as in Breslow and Day (1980), with the correction of Tarone (1985). A two-sided exact "
    "p-value sums the outcomes that are no more likely than the one seen. The handout “Homogeneous "
    "association” works an example.",
    SOURCES,
)
