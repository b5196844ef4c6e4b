"""A finding and its numbers in a few words, for a note that sets two of them side by side."""

import math

from analytics.findings.judgement import Judgement, Lean
from analytics.findings.pattern import Pattern

FINDINGS = {
    Lean.WORSE: "a significant disadvantage",
    Lean.BETTER: "a significant advantage",
    Lean.UNCLEAR: "no significant difference",
    None: "no result",
}


def p_in_words(p: float) -> str:
    """A p-value to three digits, and never as 0."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.3g}"


def finding_in_words(judged: Judgement) -> str:
    """Such as "a significant disadvantage (odds ratio 1.62, p = 0.003)"."""
    numbers = []
    ratio = judged.headline.ratio if isinstance(judged, Pattern) else None
    if ratio and math.isfinite(ratio.log):
        numbers.append(f"odds ratio {ratio.value:.2f}")
    if judged.p is not None:
        numbers.append(p_in_words(judged.p))
    return FINDINGS[judged.lean] + (f" ({', '.join(numbers)})" if numbers and judged.lean else "")
