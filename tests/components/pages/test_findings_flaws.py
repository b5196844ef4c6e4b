"""What Findings shows while its checks are at work, and once they withhold a verdict."""

from dataclasses import replace

from analytics.case.report import ReportSettings
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.findings.mends import find_flaws
from benchmarks.untidy_employers import extremes_cut, notice_by_age, write_case
from cache.engine import NotReady
from cache.jobs import Job
from components.exports.document import Paragraph
from components.pages.bands.page import PAGE as BANDS
from components.pages.chance.page import PAGE as CHANCE
from components.pages.findings.page import answer, exhibits
from components.pages.report.content.drafted import Drafter
from components.pages.report.content.material import Material
from components.pages.selection.page import PAGE as SELECTION
from components.ui.blocks import Caution, Lead, TableBlock, Waiting, flattened, text_of
from components.web.shell.figures import _figures_named


class StillChecking(Engine):
    def compute(self, step, *arguments):
        if step is find_flaws:
            raise NotReady(Job("key", "case", False))
        return super().compute(step, *arguments)


def first_screen(study):
    blocks = answer(study)
    lead = next(text_of(one.text) for one in blocks if isinstance(one, Lead))
    table = next(one for one in blocks if isinstance(one, TableBlock) and one.key == "plaintiffs")
    return blocks, lead, dict(zip(table.columns, map(text_of, table.rows[0]), strict=True))


def test_the_numbers_come_first_and_no_verdict_is_final_until_it_is_checked(tmp_path):
    study = Study.load(write_case(extremes_cut, False, 1, tmp_path), StillChecking())
    blocks, lead, row = first_screen(study)
    assert "would be expected" in lead and lead.endswith("There is no finding yet.")
    assert (row["Finding"], isinstance(blocks[-1], Waiting)) == ("Being checked", True)

    engine = Engine()
    vars(engine).update(vars(study.engine))  # the fits so far
    blocks, lead, checked = first_screen(replace(study, engine=engine))
    assert lead.endswith("There is no finding.")
    assert (checked["Finding"], checked["Odds ratio"]) == ("Withheld", row["Odds ratio"])
    (caution,) = (one.text for one in blocks if isinstance(one, Caution) and "lines or bands" in one.text)
    assert "For the whole group" in caution and "For A," in caution
    assert caution.remedy.changes == {"comparison.shape": "flexible"}


def test_a_page_and_a_chapter_that_rest_on_a_withheld_finding_say_so(tmp_path):
    def warns(page, study):
        first = page.figures(study)[0]
        return isinstance(first, Caution) and first.text.code == "rests-on-a-flaw"

    study = replace(
        Study.load(write_case(notice_by_age, False, 1, tmp_path), Engine()), all_flow_methods=True
    )
    assert warns(CHANCE, study)
    assert not warns(SELECTION, study)  # only the plaintiff's finding is withheld
    chapter = Drafter(Material(study, "A case", ReportSettings())).chance()
    assert any("its numbers may mislead" in str(one.runs) for one in chapter if isinstance(one, Paragraph))
    (mending,) = study.mendings
    assert not warns(CHANCE, study.changed(mending.flaw.remedy.changes))


def test_the_tables_of_every_method_say_that_the_finding_is_withheld(tmp_path):
    def notes(study):
        tables = (one for one in flattened(exhibits(study)) if isinstance(one, TableBlock))
        return ["withheld" in one.note for one in tables if one.key in ("methods-1", "workforce")]

    study = Study.load(write_case(extremes_cut, False, 1, tmp_path), Engine())
    study = study.changed({"explanations.level": 0.95})
    assert notes(study) == [True, True]
    assert notes(study.changed({"comparison.shape": "flexible"})) == [False, False]


def test_a_figure_that_follows_a_slider_starts_no_check(tmp_path):
    class NeverChecking(Engine):
        def compute(self, step, *arguments):
            assert step is not find_flaws
            return super().compute(step, *arguments)

    study = Study.load(write_case(notice_by_age, False, 1, tmp_path), NeverChecking())
    assert _figures_named(BANDS, replace(study, all_flow_methods=True), {"no such figure": False}) == []


def test_the_caution_that_a_mark_keeps_names_the_check_that_is_unfinished(tmp_path):
    study = Study.load(write_case(notice_by_age, False, 1, tmp_path), StillChecking())
    assert [one.activity for one in CHANCE.flaw_caution(study)] == ["Checking the records"]
