"""A case's files as its analysis reads them: tables first, then careers or applications."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from analytics.case.analysis import Analysis
from analytics.claim.ages_in_tables import Births, as_rules
from analytics.claim.comparison import Comparison
from analytics.claim.outcome import TERMINATION
from analytics.claim.parties import Round
from analytics.decisions.promotions.adapter import Promotions, find_promotions
from analytics.decisions.terminations import dated_by_rounds
from analytics.engine import Engine
from analytics.errors import InputError, Lacking, NoData
from analytics.lazy import cached_property
from analytics.records.applicants.log import Log, LogDraft, draft_log
from analytics.records.applicants.settings import ApplicantSettings
from analytics.records.careers.intake import Draft, Intake, draft_flow
from analytics.records.careers.settings import FlowSettings
from analytics.records.flow import Flow, table_on
from analytics.records.formats.read import read_table, read_tables
from analytics.records.places import Origin
from analytics.records.source import DataFile, ReadSettings, Source
from analytics.records.table import Contents, Table


@dataclass(frozen=True, eq=False)
class CaseFiles:
    """An analysis, its files, and the engine that runs its slow steps."""

    analysis: Analysis
    files: Mapping[str, DataFile]  # by the name that a section's `file` gives; no other file is ever read
    engine: Engine
    confirmed: bool = True  # False until someone has checked the guessed reading of an upload
    today: date | None = None  # stands in for a `flow.read_on` that is not given

    @property
    def case_comparison(self) -> Comparison:
        """The `[comparison]` section, from which every method starts."""
        return self.analysis.comparison

    def source(self, section: Source) -> Source:
        """The settings that say where a section's table is.

        Without a file of its own, it shares the flow data's.
        """
        source = section if section.file_names else self.analysis.records
        if not source.file_names:
            raise Lacking("This needs a table with a row for each employee.", "`file` in its section")
        if absent := [name for name in source.file_names if name not in self.files]:
            raise InputError(f"This case has no table named “{absent[0]}”.")
        return source

    def contents(self, section: Source) -> Contents:
        """Every table in the files that a section reads."""
        source = self.source(section)
        reading, known_as = source.only(ReadSettings), self.analysis.known_as
        if getattr(source, "one_table", False):
            name = source.file_names[0]
            return Contents((replace(self._fullest(source), origin=Origin(known_as.get(name, name))),))
        each = []
        for name in source.file_names:
            try:
                each.append(
                    self.engine.compute(read_tables, self.files[name], reading, known_as.get(name, name))
                )
            except NoData as error:
                which = f"“{known_as.get(name, name)}”: " if len(source.file_names) > 1 else ""
                raise NoData(which + error.cause, error.remedy) from None
        found = Contents.of(each)
        return replace(found, tables=tuple(one.read_with(self.analysis.columns) for one in found.tables))

    def _fullest(self, source: Source) -> Table:
        table = self.engine.compute(read_table, self.files[source.file_names[0]], source.only(ReadSettings))
        return table.read_with(self.analysis.columns)

    def table(self, section: Source) -> Table:
        """The table that a section reads: its own, or else the flow data's.

        Flow data that is more than a plain roster gives its spells, or, to a section that has an `as_of`,
        those employed on that day with the values then in force.
        """
        source = self.source(section)
        if section.file_names:
            return self._fullest(source)
        if self.is_about_hiring:
            return self.engine.compute(table_on, self.intake.flow, None)
        if not (getattr(section, "as_of", None) or self.is_production):
            parts = zip(self.contents(source).tables, self.draft.account.tables, strict=False)
            return next((table for table, one in parts if one.part != "unused"), None) or self._fullest(
                source
            )
        if not hasattr(section, "as_of"):
            return self.engine.compute(table_on, self.intake.flow, None)
        return self.engine.compute(table_on, self.flow, section.as_of or self.flow.window.end)

    @property
    def is_production(self) -> bool:
        """Whether the flow data is more than a plain roster: several tables, or a history."""
        if self.is_about_hiring:
            return False
        draft = self.draft
        # One table that stacks the years is lent whole, so that a section can pick or compare its years.
        is_history = bool(draft.intake and draft.intake.flow.dated) and not draft.account.has_snapshots
        return draft.account.is_reshaped or is_history

    @property
    def has_flow(self) -> bool:
        """Whether the analysis names a file of flow data or, in a case about hiring, of applicants."""
        return bool(self.analysis.records.file_names)

    @property
    def is_about_hiring(self) -> bool:
        """Whether the case's records are applications. `intake` and `flow` then hold those."""
        return self.analysis.records_section == "applicants"

    @cached_property
    def log_draft(self) -> LogDraft:
        """The reading of the applicants as far as it goes. It is an error if there is no table to read."""
        settings = self.analysis.applicants
        if not settings.file_names:
            raise Lacking(
                "This needs an applicant log, or a list of hires.", "`file` in an [applicants] section"
            )
        return self.engine.compute(draft_log, self.contents(settings), settings)

    @property
    def log(self) -> Log | None:
        """The confirmed reading of the applications; None unless a hiring case has a file of them."""
        if not (self.is_about_hiring and self.has_flow):
            return None
        if not self.confirmed:
            raise InputError("First confirm the columns, stages and dispositions on the Data page.")
        return self.log_draft.finished

    @property
    def reading(self) -> FlowSettings | ApplicantSettings:
        """The settings that read the case's records, with every guess made explicit."""
        return self.log_draft.finished.reading if self.is_about_hiring else self.intake.settings

    @cached_property
    def draft(self) -> Draft:
        """The reading of the flow data as far as it goes. It is an error if there is no table to read."""
        if not self.analysis.flow.file_names:
            needs = "This needs flow data: birth, hire and exit dates, and the reason for each exit."
            raise Lacking(needs, "`file` in a [flow] section")
        settings = self.analysis.flow
        # Only a filter needs the rounds, so without one a new round does not read the files again.
        rounds = tuple((one.date, one.last_exit) for one in self.rounds if settings.filter_column)
        return self.engine.compute(
            draft_flow, self.contents(settings), settings.read_today(self.today), rounds
        )

    @property
    def intake(self) -> Intake:
        """The finished reading of the flow data, confirmed or not. It is an error if there is none."""
        if self.is_about_hiring:
            return self.log_draft.finished
        intake = self.draft.finished
        return intake if self.case_comparison.words is TERMINATION else intake.with_all_exits_alike()

    @property
    def flow(self) -> Flow:
        """The checked spells, with their real exits. It is an error until the reading is confirmed."""
        if log := self.log:
            return log.flow
        if self.has_flow and not self.confirmed:
            raise InputError("First confirm the columns, window and reasons on the Data page.")
        return self.dated_flow

    @property
    def dated_flow(self) -> Flow:
        """The spells with the rounds' days of decision, confirmed or not."""
        flow, rounds = self.intake.flow, self.rounds
        return self.engine.compute(dated_by_rounds, flow, rounds) if rounds else flow

    @cached_property
    def promotions(self) -> Promotions:
        """The promotions in the job history, as `[promotions]` counts them."""
        return self.engine.compute(
            find_promotions, self.flow, self.analysis.promotions, self.case_comparison.within
        )

    @property
    def rounds(self) -> tuple[Round, ...]:
        """The rounds of terminations, as they were entered."""
        return self.analysis.rounds

    def on_table(self, comparison: Comparison, section: Source) -> Comparison:
        """The comparison as rules on a section's table. The flow data's ages are those on its last day."""
        births = None
        if comparison.is_by_age and self.source(section).file_names == self.analysis.flow.file_names:
            read = self.draft.finished.settings
            if read.birth_column:
                births = Births(
                    read.birth_column,
                    getattr(section, "as_of", None) or self.flow.window.end,
                    read.date_order,
                )
        return as_rules(comparison, self.table(section), births)
