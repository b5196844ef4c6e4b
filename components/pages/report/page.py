"""The Report page: choose a scenario and sections, and download them."""

from dash import dcc, html
from dash.development.base_component import Component

from components.pages.reported import available_pages
from components.ui.controls import data, labelled_options, row
from components.ui.page import FormPage
from components.ui.view import View


def body(view: View) -> list[Component]:
    """The Report page: the choice of scenario and sections, and the buttons that download."""
    scenarios = {"": "The settings now in view"} | {
        one.name: f"{one.name}{' (opinion of record)' if one.of_record else ''}"
        for one in view.workspace.scenarios.all(view.case.id)
    }
    pages = {page.slug: page.title_in(view.study) for page in available_pages(view.study)}
    employees = {"yes": "Also list and plot individual employees, besides the plaintiffs"}
    sections = dcc.Checklist(labelled_options(pages), list(pages), id="report-pages", inline=True)
    return [
        _choice("Scenario", dcc.RadioItems(labelled_options(scenarios), "", id="report-scenario")),
        html.Section(
            [
                html.H2("Written report"),
                _choice(
                    "Sections",
                    sections,
                ),
                _choice("Privacy", dcc.Checklist(labelled_options(employees), [], id="report-employees")),
                html.P(
                    "Every report ends with the rows set aside, the saved scenarios, the methods and their "
                    "sources, and all priors, seeds and versions. It includes an MCMC run only if that run "
                    "has been finished on its page.",
                    className="note",
                ),
                row(
                    _download("Word document", "word", "primary"),
                    _download("HTML file, to print or send", "html"),
                ),
            ]
        ),
        html.Section(
            [
                html.H2("Reproduction"),
                html.P(
                    "One archive with the analysis file, the results and the complete personnel records. On "
                    "another machine, this command computes them again and says whether they match:"
                ),
                html.Code("primafacie run analysis.toml --verify"),
                row(_download("Reproduction bundle", "bundle")),
            ]
        ),
    ]


def _choice(title: str, control: Component) -> Component:
    return html.Fieldset([html.Legend(title, className="label"), control])


def _download(label: str, kind: str, look: str = "") -> Component:
    return html.Button(label, type="button", className=look, **data(report=kind))


PAGE = FormPage("report", "Report", body)
