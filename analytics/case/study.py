"""An analysis with its data at hand. Pages, reports and the command line get every result from here."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from analytics import VERSION
from analytics.case.analysis import SECTIONS, Analysis
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.json_values import json_value
from analytics.methods.bands import analyse as bands
from analytics.methods.classwide import analyse as questions
from analytics.methods.curves import analyse as curves
from analytics.methods.pay import analyse as pay
from analytics.methods.selection import analyse as selection
from analytics.methods.sensitivity import analyse as sensitivity
from analytics.methods.surface import analyse as surface
from analytics.methods.timing import analyse as anticipatory
from analytics.methods.timing.result import TimingResult
from analytics.records.careers.intake import Intake, read_flow
from analytics.records.flow import Flow
from analytics.records.formats.read import read_table
from analytics.records.source import DataFile, ReadSettings, Source
from analytics.records.table import Table


@dataclass(frozen=True, eq=False)
class Study:
    analysis: Analysis
    files: Mapping[str, DataFile]  # by the name that a section's `file` gives; no other file is ever read
    engine: Engine
    confirmed: bool = True  # False until someone has checked the guessed reading of an upload
    all_flow_methods: bool = (
        True  # whether flow data alone is enough to set up every method that needs no more
    )

    @classmethod
    def load(cls, path: Path, engine: Engine) -> "Study":
        analysis = Analysis.load(path)
        names = (getattr(getattr(analysis, section), "file", None) for section in SECTIONS)
        return cls(
            analysis,
            {name: DataFile.at(path.parent / name) for name in names if name},
            engine,
            all_flow_methods=False,
        )

    def changed(self, changes: Mapping[str, Any]) -> "Study":
        return replace(self, analysis=self.analysis.changed(changes))

    def source(self, section: Source) -> Source:
        """Where a section's table is. Without a file of its own, it shares the flow data's."""
        source = section if section.file else self.analysis.flow
        if not source.file:
            raise InputError(
                "There is no table to read. Add one on the Case page, or give the section a `file`."
            )
        if source.file not in self.files:
            raise InputError(f"This case has no table named “{source.file}”.")
        return source

    def table(self, section: Source) -> Table:
        source = self.source(section)
        return self.engine.compute(read_table, self.files[str(source.file)], source.only(ReadSettings))

    @property
    def has_flow(self) -> bool:
        return self.analysis.flow.file is not None

    @cached_property
    def intake(self) -> Intake:
        if not self.has_flow:
            raise InputError(
                "This needs flow data: birth, hire and exit dates, and the reason for each exit. "
                "Add it on the Case page, or as `file` in a [flow] section."
            )
        return self.engine.compute(read_flow, self.table(self.analysis.flow), self.analysis.flow)

    @property
    def flow(self) -> Flow:
        if self.has_flow and not self.confirmed:
            raise InputError("First confirm the columns, window and reasons on the Data page.")
        return self.intake.flow

    @cached_property
    def surface(self) -> "surface.SurfaceResult":
        return surface.analyse(self.flow, self.analysis.surface, self.analysis.plaintiffs, self.engine)

    @cached_property
    def sensitivity(self) -> "sensitivity.SensitivityResult":
        given = self.analysis
        return sensitivity.analyse(self.flow, given.sensitivity, given.surface, given.plaintiffs, self.engine)

    @cached_property
    def questions(self) -> "questions.ClassResult":
        given = self.analysis
        return questions.analyse(self.flow, given.questions, self.surface, given.events, self.engine)

    @cached_property
    def bands(self) -> "bands.BandsResult":
        given = self.analysis
        return bands.analyse(self.flow, given.bands, given.plaintiffs, given.events, self.engine)

    @cached_property
    def curves(self) -> "curves.CurvesResult":
        return curves.analyse(self.flow, self.analysis.curves, self.analysis.plaintiffs, self.engine)

    @cached_property
    def pay(self) -> "pay.PayResult":
        return pay.analyse(self.table(self.analysis.pay), self.analysis.pay, self.engine)

    @cached_property
    def selection(self) -> "selection.SelectionResult":
        settings = self.analysis.selection
        data = None if settings.needs == "nothing" else self._flow_or_table(settings, settings.needs)
        return selection.analyse(data, settings, self.analysis.plaintiffs, self.engine)

    @cached_property
    def anticipatory(self) -> TimingResult:
        settings = self.analysis.anticipatory
        return anticipatory.analyse(self._flow_or_table(settings, settings.needs), settings, self.engine)

    @cached_property
    def anticipatory_preview(self) -> TimingResult:
        """Without the corrected fit, so it needs no MCMC run."""
        settings = self.analysis.anticipatory
        return anticipatory.preview(self._flow_or_table(settings, settings.needs), settings, self.engine)

    def _flow_or_table(self, section: Source, needs: str) -> Flow | Table:
        return self.flow if needs == "flow" else self.table(section)

    def reads(self, section: str) -> Source | None:
        """The settings that say which file a section's numbers come from; None for typed tables."""
        settings = getattr(self.analysis, section)
        if getattr(settings, "needs", None) == "nothing":
            return None
        return self.source(self.analysis.flow if self.uses_flow(section) else settings)

    def is_set_up(self, section: str) -> bool:
        by_default = self.all_flow_methods and self.has_flow and section not in ("pay", "anticipatory")
        return by_default or self.analysis.has(section)

    def uses_flow(self, section: str) -> bool:
        return section != "pay" and getattr(getattr(self.analysis, section), "needs", "flow") == "flow"

    def section_summary(self, section: str) -> dict[str, Any]:
        return json_value(getattr(self, "intake" if section == "flow" else section).summary())

    def summary(self, sections: Iterable[str] | None = None) -> dict[str, Any]:
        """The results as JSON values: of every section that the analysis has, unless some are named."""
        names = filter(self.analysis.has, SECTIONS) if sections is None else sections
        results = {section: self.section_summary(section) for section in names}
        hashes = {name: file.digest for name, file in self.files.items()}
        return {"format": 1, "version": VERSION, "files": hashes, **results}
