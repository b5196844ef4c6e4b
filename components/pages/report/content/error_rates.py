"""How often the test of the whole group erred on simulated employers. docs/validation.md has the methods."""

from contextlib import suppress

from analytics.case.study import Study
from analytics.claim.outcome import HIRING, PROMOTION, TERMINATION
from analytics.errors import InputError
from analytics.methods.pay.method import PAY

OF_DECISIONS = {
    TERMINATION: (
        "The stratified test was tried at the 5% level on 400 simulated employers. They ignored age, but cut "
        "their oldest department hardest. Within departments, the test wrongly found a difference for 4.5% "
        "of them. With departments ignored, it did so for 86%."
    ),
    HIRING: (
        "The test of offers was tried at the 5% level on 300 simulated employers that ignored race. It "
        "wrongly found a difference for 6.3% of them, or for 6.7% with an explanation allowed for. Where a "
        "few people made half of the applications, those shares were 5.0% and 5.3%."
    ),
    PROMOTION: (
        "The test of promotions was tried at the 5% level on 200 simulated employers that ignored sex. "
        "Within grades, it wrongly found a disadvantage for women at 3.0% of them, and an advantage at 5.5%. "
        "With ratings allowed for too, those shares were 3.5% and 3.0%."
    ),
}
OF_POOLED_PAY = (
    "The pay regression over several dates was tried on 1,000 simulated employers. Its 95% confidence "
    "interval held the true gap at 95.1% of them."
)


def of_whole_group(study: Study) -> str:
    """The paragraph for the test that gives this study's result; empty where none has been measured."""
    with suppress(InputError):  # the findings say why
        if study.is_about_pay:
            return OF_POOLED_PAY if study.result(PAY).is_pooled else ""
        if study.pattern and study.pattern.p is not None:
            # For terminations, those employers were compared within units and on nothing else.
            has_explanations = study.claim.has_covariates
            if not (study.claim.words is TERMINATION and has_explanations):
                return OF_DECISIONS.get(study.claim.words, "")
    return ""
