"""The `[chance]` section. The prior, the grid and the chosen plaintiff are those of `[surface]`."""

from pydantic import Field

from analytics.methods.method import MethodSettings
from analytics.settings import DISPLAY_ONLY, FOLLOWS_THE_BAR


class ReplaySettings(MethodSettings):
    """The settings that decide which permutations are drawn."""

    replays: int = Field(
        2000,
        ge=200,
        le=10_000,
        title="Replays",
        description="How many times the names are drawn again by lot.",
    )
    seed: int = Field(1, ge=0, le=2**32 - 1, title="Seed", description="The seed of those draws.")


class ChanceSettings(ReplaySettings):
    """The replays, the level of their test, and how the line-up is shown."""

    level: float = Field(
        0.95,
        ge=0.8,
        le=0.99,
        title="Confidence level",
        description="Of the two-sided test whose power is given. At 0.95 it follows the case's.",
        json_schema_extra=FOLLOWS_THE_BAR,
    )
    reveal: bool = Field(
        False,
        title="Reveal",
        description="Whether the line-up marks the real map.",
        json_schema_extra=DISPLAY_ONLY,
    )
