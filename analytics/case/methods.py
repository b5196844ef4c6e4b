"""The one list of methods. The analysis file, study, pages, Findings, reports and warm-up follow it."""

from typing import Any

from analytics.methods.bands.method import BANDS
from analytics.methods.chance.method import CHANCE
from analytics.methods.curves.method import CURVES
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.losses.method import LOSSES
from analytics.methods.method import Method
from analytics.methods.pay.method import PAY
from analytics.methods.selection.method import SELECTION
from analytics.methods.surface.classwide.method import CLASS
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.sensitivity.method import SENSITIVITY
from analytics.methods.timing.method import TIMING

METHODS: tuple[Method[Any, Any], ...] = (
    SURFACE,
    CHANCE,
    EXPLANATIONS,
    SENSITIVITY,
    CLASS,
    BANDS,
    CURVES,
    SELECTION,
    PAY,
    TIMING,
    LOSSES,
)
BY_SECTION = {method.section: method for method in METHODS}
