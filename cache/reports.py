"""The text of a case's report. It is kept apart from the revisions, since no number depends on it."""

from collections.abc import Mapping

from analytics.case.report import ReportSettings, title_of
from analytics.errors import InputError
from analytics.records.words import listed
from cache.cases import Cases, described, merged_parts
from cache.database import Database


class Reports:
    """Earlier drafts are not kept, except in the history of a case that is under a legal hold."""

    def __init__(self, database: Database, cases: Cases) -> None:
        self._database, self._cases = database, cases

    def get(self, case_id: str) -> ReportSettings:
        """A case's report, which is blank until somebody has saved one."""
        row = self._database.row("SELECT content FROM reports WHERE case_id = ?", case_id)
        return ReportSettings.model_validate_json(row["content"]) if row else ReportSettings()

    def save(
        self,
        case_id: str,
        base: ReportSettings,
        edited: ReportSettings,
        author: str,
        values: Mapping[str, str],
        accepted: Mapping[str, str] | None = None,
    ) -> ReportSettings:
        """The report as it stands after this saves the parts in which `edited` differs from `base`.

        What others saved meanwhile is kept. If they changed the same part, nothing is saved. A newly cited
        number is noted with its entry in `values`; one cited before keeps its value, unless it is `accepted`.
        """

        def conflict(part: str) -> InputError:
            return InputError(
                f"Nothing was saved: “{title_of(part)}” has been changed since this page opened. Your text "
                "is still here.",
                "Open the Report page in another tab, and make your change there.",
            )

        with self._database.transaction():
            latest = self.get(case_id)
            before, mine, other = (one.model_dump(exclude={"cited"}) for one in (base, edited, latest))
            report = ReportSettings.parse(merged_parts(before, mine, other, conflict), "report")
            known = {**values, **latest.cited, **(accepted or {})}
            report = report.replace(cited={k: known[k] for k in report.citations("number") if k in known})
            if changed := [part for part, now in report if now != getattr(latest, part)]:
                action = f"Edited the report: {listed(title_of(part).lower() for part in changed)}"
                if self._database.row("SELECT 1 FROM holds WHERE case_id = ?", case_id):
                    earlier = described(latest.model_dump(mode="json", include=set(changed)))
                    action += f". Kept for the legal hold, as it read before: {earlier}"
                self._cases.record(case_id, author, action)
                self.put(case_id, report)
            return report

    def put(self, case_id: str, report: ReportSettings) -> None:
        """Stores a report without a word in the history: for a case that arrives with its own."""
        self._database.run("INSERT OR REPLACE INTO reports VALUES (?, ?)", case_id, report.model_dump_json())
