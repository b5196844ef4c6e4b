"""The Report page: the expert writes and chooses on the left, and checks and downloads on the right."""

from dash import dcc, html
from dash.development.base_component import Component

from analytics.case.report import ReportSettings
from components.pages.report import checks, choosing, drafts, writing
from components.pages.reported import available_pages
from components.ui.controls import data, group, labelled_options, row
from components.ui.page import FormPage
from components.ui.view import View


def body(view: View) -> list[Component]:
    """The report's text and exhibits, beside what is left to do and the downloads."""
    report = view.workspace.reports.get(view.case.id)

    def boxes(*parts: str) -> list[Component]:
        return [writing.box(view, report, part) for part in parts]

    sections: dict[str, list[Component]] = {
        "Opinions": writing.opinions(view, report),
        "Contents": drafts.contents(view, report),
        "Exhibits": choosing.chooser(view, report),
        "Caption": [html.Div(boxes("court", "parties", "case_number", "author"), className="pairs")],
        "Assignment and sources": boxes("assignment", "considered"),
        "The expert": boxes("qualifications", "publications", "testimony", "compensation"),
    }
    form = [html.Section([html.H2(title), *parts]) for title, parts in sections.items()]
    side = [*writing.tools(view, report), *checks.panel(), *_downloads(view, report)]
    return [
        html.Div([html.Div(form, id="report-form"), html.Div(side, id="report-side")], className="report")
    ]


def _downloads(view: View, report: ReportSettings) -> list[Component]:
    pages = {page.slug: page.title_in(view.study) for page in available_pages(view.study)}
    return [
        row(_download("Word document", "word", "primary"), _download("HTML file", "html")),
        group(
            "Privacy",
            writing.box(view, report, "legend", for_anybody=True),
            _tick("report-pseudonyms", "Show the plaintiffs by pseudonym", report.pseudonyms),
            _tick("report-employees", "Also list and plot individual employees"),
            is_open=bool(report.legend or report.pseudonyms),
        ),
        group(
            "Every page in full",
            html.P(
                "Each chosen page of what is in view, with all its exhibits and none of the expert's text.",
                className="help",
            ),
            dcc.Checklist(labelled_options(pages), list(pages), id="report-pages", inline=True),
            row(_download("All as Word", "word", full=""), _download("All as HTML", "html", full="")),
            is_open=False,
        ),
        group(
            "Reproduction",
            html.P(
                "The analysis file, the results and the complete personnel records, with real names. "
                "Another machine can compute the results again and check them.",
                className="help",
            ),
            _tick("report-without-text", "Leave out the report's text", is_on=True),
            row(_download("Reproduction bundle", "bundle")),
            is_open=False,
        ),
    ]


def _tick(name: str, label: str, is_on: bool = False) -> Component:
    return dcc.Checklist(labelled_options({"yes": label}), ["yes"] if is_on else [], id=name)


def _download(label: str, kind: str, look: str = "", **marks: str) -> Component:
    return html.Button(label, type="button", className=look, **data(report=kind, **marks))


PAGE = FormPage("report", "Report", body)
