"""The settings of the pay analysis, in layers: each slow step sees only the layer that it depends on."""

from typing import Literal

from pydantic import Field

from analytics.claim.rows import RowChoice
from analytics.claim.rules import Rules
from analytics.settings import DISPLAY_ONLY

Errors = Literal["classical", "HC1", "HC3"]


class PayModel(RowChoice):
    pay: str | None = Field(None, title="Pay", description="The column that holds each employee's pay.")
    log: bool = Field(
        True, title="Use the logarithm of pay", description="Gaps are then proportions of pay, not amounts."
    )
    qualifications: tuple[str, ...] = Field(
        (),
        max_length=100,
        title="Qualifications",
        description="The columns that may rightly explain pay. A column of text is a set of categories.",
    )
    categories: tuple[str, ...] = Field(
        (),
        max_length=100,
        title="Numbers that are categories",
        description="Qualifications whose numbers are codes, such as a job class.",
    )
    protected: Rules = Field(
        default={},
        max_length=10,
        title="Protected groups",
        description="A rule for each group. Each is compared with everyone else.",
    )


class Resampling(PayModel):
    resamples: int = Field(
        1000,
        ge=0,
        le=20_000,
        title="Bootstrap resamples",
        description="For the interval of the orthogonal fit. Below 100 there is no interval.",
    )
    seed: int = Field(1, ge=0, lt=2**32, title="Seed", description="The same seed gives the same resamples.")


class PaySettings(Resampling):
    variance_ratio: float = Field(
        1.0,
        ge=1e-6,
        le=1e6,
        title="Ratio of error variances",
        description="Error in pay over error in measured qualifications. "
        "High gives the direct result, low the reverse.",
    )
    errors: Errors = Field(
        "classical",
        title="Standard errors",
        description="For direct regression. HC1 and HC3 are robust to uneven scatter.",
    )
    level: float = Field(0.95, ge=0.5, le=0.999, title="Confidence level", description="Of every interval.")
    shown_group: int = Field(
        0,
        ge=0,
        le=9,
        title="Group drawn",
        description="Which protected group the scatter and the residuals pick out, counted from 0.",
        json_schema_extra=DISPLAY_ONLY,
    )
