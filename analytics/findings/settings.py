"""The `[findings]` section: the case's one bar, and the analysis that gives the verdict."""

from typing import Literal

from pydantic import Field

from analytics.settings import DISPLAY_ONLY, FOLLOWS_THE_BAR, Part, Settings

Primary = Literal["surface", "selection", "explanations", "cox", "pay"]


class FindingsSettings(Settings):
    """The case's significance level, called its bar, and the analysis that gives its verdict."""

    significance: float = Field(
        0.05,
        ge=0.01,
        le=0.2,
        title="The case's significance level",
        description="Two-sided, for every page. At 0.05, confidence intervals are 95%.",
    )
    verdict_from: Primary | None = Field(
        None,
        title="Finding from",
        description="Choose it before seeing the results. Left blank, it follows from the kind of case.",
    )

    break_down_by: Literal["unit", "year", "round"] | None = Field(
        None,
        title="Break down by",
        description="Adds a table of the whole group's result in each of these.",
        json_schema_extra=DISPLAY_ONLY,
    )

    @property
    def level(self) -> float:
        """The confidence level that matches the bar."""
        return round(1 - self.significance, 10)

    def applied_to(self, settings: Part) -> Part:
        """A method's settings, with the bar's confidence level unless they have chosen another."""
        field = type(settings).model_fields.get("level")
        if not field or field.json_schema_extra != FOLLOWS_THE_BAR or self.level == field.default:
            return settings
        is_chosen = vars(settings)["level"] != field.default
        return settings if is_chosen else settings.model_copy(update={"level": self.level})

    def departures(self, settings: Settings) -> tuple[str, ...]:
        """The names of a method's settings that hold it to another bar than this."""
        field, values = type(settings).model_fields.get("level"), vars(self.applied_to(settings))
        has_own_level = field and field.json_schema_extra == FOLLOWS_THE_BAR and values["level"] != self.level
        names = ["level"] if has_own_level else []
        if values.get("sides") == "one":
            names.append("sides")
        return tuple(names)
