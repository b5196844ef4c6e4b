"""An analysis with its data at hand. Pages, reports and the command line get every result from here."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from analytics import VERSION
from analytics.case.analysis import CASE_WIDE, READINGS, SECTIONS, Analysis
from analytics.case.files import CaseFiles
from analytics.case.methods import BY_SECTION, METHODS
from analytics.case.scope import Scope, claim_of, compared, refused_log, refused_outcome, scope_of
from analytics.case.used_columns import meanings_used
from analytics.case.verdict import NEEDS, Findings, findings_of, primary_of
from analytics.claim.comparison import LIKENESSES, Comparison, OwnGroups
from analytics.claim.outcome import PROMOTION, TERMINATION
from analytics.claim.overview import Overview, count_groups
from analytics.claim.parties import Event, Plaintiff
from analytics.claim.plaintiffs import PlaintiffRecord, as_judged, link_plaintiffs, outside_period
from analytics.decisions.adapters import ADAPTERS
from analytics.decisions.hiring import on_their_pools_days
from analytics.decisions.terminations import dating_summary, round_warnings
from analytics.engine import Engine, Unfinished, fingerprint
from analytics.errors import InputError
from analytics.findings.at_issue import (
    judge_background,
    judge_pattern,
    selection_with_explanations,
    tables_summary,
)
from analytics.findings.challenges import challenges_summary
from analytics.findings.flaws.mending import Mending, checked
from analytics.findings.headlines import HEADLINES, headlines
from analytics.findings.hiring import has_only_hires, hiring_summary
from analytics.findings.judgement import Judgement
from analytics.findings.judges import JUDGES
from analytics.findings.mends import try_mends
from analytics.findings.own_round import PlaintiffFinding, plaintiff_findings
from analytics.findings.pattern import Pattern
from analytics.findings.settings import FindingsSettings, Primary
from analytics.findings.shortfall import shortfall_of
from analytics.json_values import json_value
from analytics.lazy import cached_property
from analytics.methods.headline import Shortfall
from analytics.methods.method import Method, Result, Section
from analytics.notices import Notice
from analytics.records.columns.meaning import Meaning
from analytics.records.flow import Flow
from analytics.records.source import DataFile, Source


@dataclass(frozen=True, eq=False)
class Study(CaseFiles):
    """A case's records under its claim: each method's result, and the findings."""

    all_flow_methods: bool = True  # whether flow data alone sets up the methods that run unasked
    is_checked: bool = True  # False on a page while the checks are at work, so that no verdict is final

    @classmethod
    def load(cls, path: Path, engine: Engine, today: date | None = None) -> "Study":
        """The study of an analysis file, whose data files are named relative to it."""
        analysis = Analysis.load(path)
        return cls(
            analysis,
            {name: DataFile.at(path.parent / name) for name in analysis.file_names},
            engine,
            all_flow_methods=False,
            today=today,
        )

    @property
    def digest(self) -> str:
        """The analysis and the timeline that it reads, for a cache key."""
        return fingerprint((self.analysis, self.timeline, self.all_flow_methods, self.is_checked))

    def changed(self, changes: Mapping[str, Any]) -> "Study":
        """The same data under changed settings, given as for `Analysis.changed`."""
        other = replace(self, analysis=self.analysis.changed(changes))
        if other.analysis.columns is not self.analysis.columns:
            return other
        is_filtered_alike = not self.analysis.flow.filter_column or other.rounds == self.rounds
        if "draft" in vars(self) and other.analysis.flow is self.analysis.flow and is_filtered_alike:
            vars(other)["draft"] = self.draft
        if "log_draft" in vars(self) and other.analysis.applicants is self.analysis.applicants:
            vars(other)["log_draft"] = self.log_draft
        return other

    def with_timeline(self, timeline: Flow) -> "Study":
        """The same study of another timeline, such as one in which some exits count otherwise."""
        other = self.changed({})
        vars(other)["timeline"] = timeline
        return other

    @cached_property
    def timeline(self) -> Flow:
        """The records as stays in the pool, each ending on the day of any decision that chose its person."""
        return ADAPTERS[self.case_comparison.outcome](self)

    @property
    def timeline_with_closures(self) -> Flow:
        """The timeline with no closure set apart, for saying who was in a plaintiff's pool."""
        if not self.claim.closures_of:
            return self.timeline
        return self.changed({"comparison.closures_of": None}).timeline

    @property
    def plaintiffs(self) -> tuple[Plaintiff, ...]:
        """The plaintiffs, as they were entered."""
        return self.analysis.plaintiffs

    @cached_property
    def judged_plaintiffs(self) -> tuple[Plaintiff, ...]:
        """The plaintiffs with the date and age of the decision, where that came before the exit."""
        return self.judged(self.plaintiffs)

    def judged(self, plaintiffs: tuple[Plaintiff, ...]) -> tuple[Plaintiff, ...]:
        """Any people who were entered by their exits, with the date and age of the decision."""
        if plaintiffs and self.has_flow and self.is_about_hiring:
            return self.engine.compute(
                on_their_pools_days, self.flow, self.claim.keeping(["within"]), plaintiffs
            )
        if not (plaintiffs and self.case_comparison.words is TERMINATION and self.has_flow):
            return plaintiffs
        if self.flow.decided is None:
            return plaintiffs
        return self.engine.compute(as_judged, self.flow, plaintiffs)

    @property
    def judged_analysis(self) -> Analysis:
        """The analysis with the judged plaintiffs, for the figures that mark them among the decisions."""
        return self.analysis.model_copy(update={"plaintiffs": self.judged_plaintiffs})

    @property
    def events(self) -> tuple[Event, ...]:
        """The case's dated events."""
        return self.analysis.events

    def settings(self, method: Method[Section, Any]) -> Section:
        """A method's settings, held to the case's bar."""
        return self.analysis.findings.applied_to(self.analysis.of(method))

    @cached_property
    def _results(self) -> dict[str, Any]:
        return {}

    def result(self, method: Method[Any, Result]) -> Result:
        """A method's result under its settings. On the server it may raise Unfinished."""
        if method.section not in self._results:
            if why := refused_outcome(method, self.case_comparison) or self._refused_by_log(method):
                raise InputError(why.fact)
            self._results[method.section] = method.analyse(self, self.settings(method))
        return self._results[method.section]

    def _refused_by_log(self, method: Method[Any, Any]) -> Notice | None:
        """The reading may have guessed what the analysis does not say."""
        log = self.log if self.uses_flow(method.section) else None
        return refused_log(method, log.reading) if log else None

    def shown(self, method: Method[Any, Result]) -> Result:
        """A method's result, or its preview while the MCMC run that it needs has not been finished."""
        try:
            return self.result(method)
        except Unfinished as pending:
            if not (pending.needs_a_run and method.preview):
                raise
        return method.preview(self, self.settings(method))

    @cached_property
    def claim(self) -> Comparison:
        """The case's comparison. An older case has it only in its methods' settings."""
        ready = [method.section for method in METHODS if self.is_set_up(method.section)]
        return claim_of(self.analysis, list(filter(self.uses_flow, ready)) if self.has_flow else ready[:1])

    def scope(self, section: str) -> Scope:
        """How far a section's numbers answer the claim."""
        return scope_of(self.analysis, section, self.claim)

    def compared(self, section: str) -> Comparison:
        """The comparison that a section makes."""
        return self.scope(section).own

    def answers_claim(self, section: str) -> bool:
        """Whether a section is set up, can speak to the claim, and makes the case's comparison."""
        if not self.is_set_up(section):
            return False
        scope = self.scope(section)
        return scope.applies and not scope.departs

    def changes_to(self, wanted: Comparison) -> dict[str, Any]:
        """The changes of settings that make people alike as in `wanted`, and leave the groups as they are."""
        values: dict[str, Any] = {}
        if self.case_comparison != self.claim:  # it came from a method's settings, which this would end
            values = self.claim.model_dump(mode="json", exclude_defaults=True)
        values |= {name: getattr(wanted, name) for name in LIKENESSES}
        changes = {f"comparison.{name}": value for name, value in values.items()}
        if "selection.strata" in self.scope("explanations").departures:
            changes["selection.strata"] = None
        return changes

    @property
    def bar(self) -> FindingsSettings:
        """The `[findings]` section, which holds the case's significance level."""
        return self.analysis.findings

    @property
    def digests(self) -> set[str]:
        """The hashes of the files that the analysis reads."""
        return {file.digest for name, file in self.files.items() if name in self.analysis.file_names}

    @property
    def is_about_pay(self) -> bool:
        """Whether the claim is about pay, and not about decisions."""
        return self.primary == "pay"

    @property
    def significance(self) -> float:
        """The case's significance level."""
        return self.bar.significance

    @property
    def primary(self) -> Primary:
        """The analysis that gives the verdict."""
        return primary_of(self.analysis, self.claim)

    @cached_property
    def findings(self) -> Findings:
        """The verdict, and what every method that is set up says of it. It may raise Unfinished."""
        judged = self._checked(self._judged(JUDGES, self.primary))
        return replace(judged, pattern=self.pattern, background=judge_background(self))

    @cached_property
    def pattern(self) -> Pattern | None:
        """The finding on the whole protected group, unless a flaw undoes it. None without decisions."""
        found = judge_pattern(self)
        return found and checked(found, self.mendings)

    @cached_property
    def mendings(self) -> tuple[Mending, ...] | None:
        """Each flaw in the records, with what its mend would change; None while the study is unchecked."""
        return try_mends(self) if self.is_checked else None

    @cached_property
    def shortfall(self) -> Shortfall | None:
        """The pattern's shortfall with its range, for Losses."""
        return shortfall_of(self, self.pattern)

    @cached_property
    def plaintiff_findings(self) -> list[PlaintiffFinding]:
        """Whether each plaintiff's own round and age show what is found. It may raise Unfinished."""
        return [
            replace(
                one,
                own=checked(one.own, self.mendings, place),
                wider=one.wider and checked(one.wider, self.mendings),
            )
            for place, one in enumerate(plaintiff_findings(self, judge_pattern(self)))
        ]

    def verdict_by(self, primary: Primary) -> Findings:
        """The verdict that one analysis would give, without waiting for any other."""
        return self._checked(self._judged(NEEDS[primary][:1], primary))

    def given_by(self, primary: Primary) -> list[Judgement]:
        """That analysis's own judgements, whatever the flaws: for each plaintiff or pay group, or for all."""
        return [verdict.given for verdict in self._judged(NEEDS[primary][:1], primary).verdicts]

    def _checked(self, findings: Findings) -> Findings:
        """The findings less any verdict that a flaw undoes."""
        if self.is_about_pay:
            return findings
        following = (
            checked(one, self.mendings) if one.analysis == self.primary else one for one in findings.following
        )
        return replace(findings, following=tuple(following))

    def _judged(self, sections: Iterable[str], primary: Primary) -> Findings:
        scopes = {}
        for section in filter(self.is_set_up, sections):
            with suppress(InputError):  # the method's own page says why
                scopes[section] = self.scope(section)
        return findings_of(self, self.analysis.findings.replace(verdict_from=primary), scopes)

    def overview(self, comparison: Comparison) -> Overview:
        """The plain counts of a comparison's groups, even before the reading is confirmed."""
        return self.engine.compute(count_groups, self.intake.flow, comparison.keeping())

    @property
    def pool_overview(self) -> Overview:
        """The same counts of the claim's groups, of their stays in the pool and of those chosen."""
        return self.engine.compute(count_groups, self.timeline, self.claim.keeping())

    def plaintiff_records(self, comparison: Comparison) -> tuple[PlaintiffRecord, ...]:
        """Each plaintiff's row, and where the two disagree; none without flow data."""
        if not (self.has_flow and self.plaintiffs):
            return ()
        records = self.flow if comparison.words is TERMINATION or self.is_about_hiring else self.timeline
        return self.engine.compute(link_plaintiffs, records, comparison.keeping(), self.plaintiffs)

    def plaintiff_warnings(self, section: str | None = None) -> list[str]:
        """The plaintiffs' disagreements with the records, under a section's groups or the case's."""
        if self.analysis.findings.verdict_from == "pay" and section in (None, "pay", "losses"):
            return []  # a claim about pay needs no termination, and Pay says whom it cannot find
        comparison = self.compared(section) if section and self.uses_flow(section) else self.claim
        warnings = [text for record in self.plaintiff_records(comparison) for text in record.warnings]
        is_dated = self.has_flow and comparison.has_period
        return [*warnings, *(outside_period(self.judged_plaintiffs, comparison) if is_dated else ())]

    def reads(self, section: str) -> Source | None:
        """The settings that say which file a section's numbers come from; None where there is no file."""
        if self.uses_flow(section):
            return self.source(self.analysis.records)
        settings = getattr(self.analysis, self._lender(section) or section)
        return self.source(settings) if getattr(settings, "needs", None) == "table" else None

    def is_set_up(self, section: str) -> bool:
        """Whether a section was given, or needs nothing but the data that are there."""
        is_records = section == self.analysis.records_section
        unasked = is_records or (section in BY_SECTION and BY_SECTION[section].runs_unasked)
        has_data = self.has_flow or self.analysis.has(self._lender(section) or "")
        is_given = section == "findings" or self.analysis.has(section)
        return is_given or (unasked and self.all_flow_methods and has_data)

    def _lender(self, section: str) -> str | None:
        lender = self.analysis.lender_of(BY_SECTION[section]) if section in BY_SECTION else None
        return lender.section if lender else None

    def uses_flow(self, section: str) -> bool:
        """Whether a section's numbers come from the checked spells."""
        return section in READINGS or (
            section in BY_SECTION
            and self.settings(BY_SECTION[section]).needs == "flow"
            and not self._lender(section)
        )

    def meanings(self, sections: Iterable[str]) -> list[Meaning]:
        """What the columns that some methods use were taken to mean, each reading once."""
        found: list[Meaning] = []
        for section in (name for name in sections if name in BY_SECTION):
            with suppress(InputError):  # the method's own result says why
                settings, is_flow = getattr(self.analysis, section), self.uses_flow(section)
                if is_flow or (self.reads(section) and not self._lender(section)):
                    table = self.table(Source()) if is_flow else self.table(settings)
                    used = meanings_used, table, settings, self.compared(section), not is_flow
                    found += self.engine.compute(*used)
        return list({(one.name, one.kind, one.unknown): one for one in found}.values())

    def section_summary(self, section: str) -> dict[str, Any]:
        """One section of the JSON."""
        if section == "columns":
            return json_value(self.analysis.columns)
        if section == "comparison":
            claim = json_value(self.claim)
            if isinstance(self.claim, OwnGroups):  # under the key that was released
                claim["words"] = claim.pop("description")
            return claim | {"statement": self.claim.statement}
        if section == "findings":
            more: dict[str, Any] = {
                "plaintiffs": self.plaintiff_findings,
                "challenges": challenges_summary(self),
            }
            more["flaws"] = self.mendings
            return json_value(self.findings.summary() | tables_summary(self) | more)
        if section == "promotions":
            is_claimed = self.case_comparison.words is PROMOTION
            return json_value(self.promotions.summary()) if is_claimed else {"applies": False}
        if section in READINGS and section != self.analysis.records_section:
            return {"applies": False, "note": f"The case is about {self.claim.words.title.lower()}."}
        if section == "applicants":
            return json_value(self.intake.summary())
        if section == "flow":
            overview = self.overview(compared(self.analysis, section))
            intake, rounds = self.intake, self.rounds
            more = {
                "assumptions": self.dated_flow.assumptions,
                "warnings": (*intake.warnings, *round_warnings(intake.flow, rounds), *overview.warnings),
            }
            return json_value(
                intake.summary() | overview.summary() | dating_summary(intake.flow, rounds) | more
            )
        if why := self.scope(section).inapplicable:
            return {"applies": False, "note": why}
        if section == "selection" and self.is_about_hiring and self.uses_flow(section):
            summary = {} if has_only_hires(self) else self.result(BY_SECTION[section]).summary()
            summary = summary | hiring_summary(self)
        else:
            summary = self.result(BY_SECTION[section]).summary()
        if section == "selection":
            summary = summary | {"adjusted": selection_with_explanations(self)}
        if section in HEADLINES:
            summary = summary | {"headlines": headlines(self, section)}
        return json_value(summary)

    def summary(self, sections: Iterable[str] | None = None) -> dict[str, Any]:
        """The results as JSON values: of every section that the analysis has, unless some are named."""
        names = [name for name in SECTIONS if self.analysis.has(name) or name == "findings"]
        names = names if sections is None else list(sections)
        results = {
            section: self.section_summary(section) for section in dict.fromkeys(["comparison", *names])
        }
        scopes = [self.scope(section) for section in names if section not in CASE_WIDE]
        warnings = self.plaintiff_warnings()
        warnings += [text for section in names for text in self.plaintiff_warnings(section)]
        warnings += [text for scope in scopes for text in scope.warnings]
        return {
            "format": 1,
            "version": VERSION,
            "files": {name: file.digest for name, file in self.files.items()},
            "warnings": list(dict.fromkeys(warnings)),
            "plaintiffs": json_value(self.plaintiff_records(self.claim)),
            **results,
        }
