import plotly.graph_objects as go
import pytest

from analytics import simulation
from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.methods.timing.method import TIMING
from analytics.records.source import DataFile
from components.pages.timing.page import PAGE
from components.ui import wording
from components.ui.blocks import Cards, Caution, Figure, Lead, Problem, TableBlock, Text, flattened, text_of
from tests.prerequisites import CASES

GRADES = {"level": "Grade", "levels": simulation.GRADES, "level_date": "Grade Date"}
SHORT = {"draws": 100, "rounds": 1}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("timing")
    simulation.simulated_employer(250).roster.to_csv(folder / "roster.csv", index=False)
    rows = [f"{('low', '<b>high')[n % 2]},{1 + n % 7},{int(n % 3 == 0)},{n % 2 * 0.5}" for n in range(60)]
    (folder / "durations.csv").write_text("\n".join(["degree,years,event,when", *rows]))
    flow = {"file": "roster.csv", "start": simulation.WINDOW.start, "end": simulation.WINDOW.end}
    analysis = Analysis.parse({"flow": flow | {"involuntary": simulation.INVOLUNTARY_REASONS}})
    return Study(analysis, {path.name: DataFile.at(path) for path in folder.iterdir()}, Engine())


def with_settings(study, settings):
    return study.changed({f"anticipatory.{name}": value for name, value in (SHORT | settings).items()})


def shown(study, kind):
    return [block for block in flattened(PAGE.blocks(study)) if isinstance(block, kind)]


def test_a_job_history_makes_the_page_unnecessary(study):
    history = Study.load(CASES / "challenges" / "adjusted-history-read.toml", Engine())
    assert "dates every change in “Rating” and “Department”" in text_of(shown(history, Text)[0].text)
    chosen = with_settings(
        history, {"level": "Rating", "levels": sorted(set(history.flow.columns["Rating"]) - {""})}
    )
    assert "dates every change in “Rating”, so" in text_of(shown(chosen, Text)[0].text)
    assert not any("no correction is needed" in text_of(block.text) for block in shown(study, Text))


def test_the_answer_gives_the_three_relative_risks_and_every_exhibit_is_there(study):
    study = with_settings(study, GRADES)
    fits = study.result(TIMING).fits
    risks = [wording.ratio(fits[name].protected.value) for name in ("unadjusted", "face_value", "corrected")]
    assert [card.value for card in shown(study, Cards)[0].cards] == risks
    assert f"{risks[2]} times with its timing corrected" in shown(study, Lead)[0].text
    assert "has not converged" in shown(study, Caution)[0].text
    figures = {block.key: go.Figure(block.figure) for block in shown(study, Figure)}
    assert list(figures) == ["risks", "levels", "timing", "baseline", "process", "traces"]
    tables = {block.key: block for block in shown(study, TableBlock)}
    assert tables["affected"].rows[-1][2] == "250"
    for row in tables["occurrences"].rows:
        assert row[1] != "All" or (row[2], row[5]) == (row[4], row[7])


def test_without_dates_there_is_no_scatter_and_no_reduced_fit(study):
    study = with_settings(study, GRADES | {"level_date": None})
    assert "timing" not in [block.key for block in shown(study, Figure)]
    assert any("no reduced fit" in block.text for block in shown(study, Caution))
    assert any("nothing says when" in text_of(block.text) for block in shown(study, Text))


def test_a_plain_table_without_groups_leads_with_the_highest_level(study):
    columns = {"level": "degree", "duration": "years", "event": "event", "level_date": "when"}
    study = with_settings(study, columns | {"file": "durations.csv", "levels": ["low", "<b>high"]})
    assert shown(study, Lead)[0].text.startswith("Compared with those at “low”, people at “<b>high”")
    assert [card.title for card in shown(study, Cards)[0].cards] == ["Face value", "Corrected"]
    assert all("<b>high" not in str(block.figure) for block in shown(study, Figure))


@pytest.mark.parametrize("settings", [{}, {"level": "Grade", "levels": ["F", "M"]}])
def test_a_page_that_is_not_set_up_offers_a_guess(study, settings):
    offer = shown(with_settings(study, settings), Text)[-1].text
    assert "“Grade”" in offer and "from “Associate” to “Senior” to “Lead”" in offer


def test_an_empty_level_is_said_once(study):
    problems = shown(with_settings(study, GRADES | {"levels": [*simulation.GRADES, "Chief"]}), Problem)
    assert [problem.text.split(".")[0] for problem in problems] == ["Nobody has the level “Chief”"]
