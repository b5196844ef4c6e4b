"""The case that most tests share: the simulated employer as one plain roster, with nothing allowed for."""

import io

from analytics import simulation
from analytics.case.analysis import Analysis
from analytics.records.formats.limits import MAX_BYTES
from cache.cases import Revision, new_case_id
from cache.workspace import Workspace

NAME = "Demo: a simulated layoff"
FILE = "simulated-roster.csv"


def create_demo(workspace: Workspace, author: str) -> str:
    """The id of a newly made case about the simulated employer."""
    employer, case_id = simulation.simulated_employer(), new_case_id()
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
    )
    content = io.BytesIO(employer.roster.to_csv(index=False, lineterminator="\n").encode())
    with workspace.files.received(content, MAX_BYTES) as file:
        first = Revision(analysis, {FILE: file.digest}, confirmed=True)
        workspace.create_case(case_id, NAME, first, [file], author, "Made the demo case from simulated data")
    return case_id
