"""The case that most tests share: the simulated employer as one plain roster, with nothing allowed for."""

import io
from dataclasses import replace

from analytics import simulation
from analytics.case.analysis import Analysis
from cache.cases import Revision, new_case_id
from cache.workspace import Workspace

NAME = "Demo: a simulated layoff"
FILE = "simulated-roster.csv"
# So that every page is quickly fitted and drawn.
COARSE = {"surface.period_days": 91, "bands.period_days": 91, "chance.replays": 200, "curves.resamples": 200}


def create_demo(workspace: Workspace, author: str) -> str:
    """The id of a newly made case about the simulated employer."""
    employer = simulation.simulated_employer()
    analysis = Analysis.parse(
        {
            "plaintiffs": employer.plaintiffs(),
            "events": [simulation.NEW_CEO],
            "flow": {
                "file": FILE,
                "start": simulation.WINDOW.start,
                "end": simulation.WINDOW.end,
                "involuntary": simulation.INVOLUNTARY_REASONS,
            },
            "pay": {
                "pay": "Salary",
                "qualifications": ["Years of Education", "Years of Service", "Grade"],
                "protected": {"Sex": "F"},
            },
            "anticipatory": {"level": "Grade", "levels": simulation.GRADES, "level_date": "Grade Date"},
        }
    ).changed(COARSE)
    content = employer.roster.to_csv(index=False, lineterminator="\n").encode()
    return create_case(workspace, author, NAME, analysis, {FILE: content})


def coarsen(workspace: Workspace, case_id: str) -> None:
    """Saves the coarse settings in a case that was made in the browser."""
    latest = workspace.cases.revision(case_id, workspace.cases.get(case_id).latest)
    workspace.cases.save(
        case_id, replace(latest, analysis=latest.analysis.changed(COARSE)), "", "Made coarser"
    )


def create_case(
    workspace: Workspace, author: str, name: str, analysis: Analysis, files: dict[str, bytes]
) -> str:
    """The id of a newly made case, whose reading is confirmed."""
    case_id = new_case_id()
    digests = {file: workspace.files.copy_in(case_id, io.BytesIO(content)) for file, content in files.items()}
    first = Revision(analysis, digests, confirmed=True)
    workspace.create_case(case_id, name, first, [], author, "Made the case")
    return case_id
