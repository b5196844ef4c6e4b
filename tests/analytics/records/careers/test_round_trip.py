"""Random simulated rosters, written in random forms, must read back as the simulator's own flow."""

import csv
import io
from datetime import date

import numpy as np
import pandas as pd
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from analytics.errors import InputError
from analytics.records.careers.intake import draft_flow
from analytics.records.careers.settings import FlowSettings
from analytics.simulation import INVOLUNTARY_REASONS, WINDOW, simulated_employer

DATES = ["Date of Birth", "Hire Date", "Termination Date"]
FORMATS = [
    *[
        "%Y-%m-%d",
        "%m/%d/%Y",
        "%d/%m/%Y",
        "%d.%m.%y",
        "%m/%d/%y",
        "%Y%m%d",
        "%m%d%Y",
        "%m%d%y",
        "%y%m%d",
        "%d-%b-%y",
        "%B %d, %Y",
    ],
    *("%Y-%m-%d 00:00:00", "%m/%d/%Y 12:00 AM", "serial"),
]
reusing_one_file = settings(max_examples=50, suppress_health_check=[HealthCheck.function_scoped_fixture])


def spelled(text, form):
    day = date.fromisoformat(text)
    return str((day - date(1899, 12, 30)).days) if form == "serial" else day.strftime(form)


def one_row_a_year(roster):
    years = pd.DataFrame({"Year": [str(year) for year in range(WINDOW.start.year, WINDOW.end.year + 1)]})
    rows = roster.merge(years, how="cross")
    left = rows["Termination Date"].str[:4].replace("", "9999")
    rows.loc[rows["Year"] < left, ["Termination Date", "Termination Reason"]] = ""
    return rows[(rows["Hire Date"].str[:4] <= rows["Year"]) & (rows["Year"] <= left)]


def as_text(rows, separator):
    if separator == " ":
        widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
        return "".join("".join(map(str.ljust, row, widths)) + "\n" for row in rows)
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator="\n").writerows(rows)
    return stream.getvalue()


@st.composite
def exports(draw):
    def pick(*options):
        return draw(st.sampled_from(options))

    employer = simulated_employer(draw(st.integers(40, 90)), seed=draw(st.integers(0, 10_000)))
    roster = employer.roster.drop(columns="Grade Date")
    roster = one_row_a_year(roster) if draw(st.booleans()) else roster
    form, still_employed = pick(*FORMATS), pick("", "Active", "N/A", "12/31/9999", "1900-01-01")
    for name in DATES:
        roster[name] = [spelled(text, form) if text else still_employed for text in roster[name]]
    roster = roster[draw(st.permutations(list(roster)))].sample(frac=1, random_state=draw(st.integers(0, 99)))
    naming = pick(
        str, str.upper, lambda name: name.replace(" ", ""), lambda name: name.lower().replace(" ", "_")
    )
    text = as_text([list(map(naming, roster)), *roster.to_numpy().tolist()], pick(",", ";", "\t", "|", " "))
    text = pick("", "Staff report, confidential\n\n", "Société\nPrepared by: HR\n") + text
    text += pick("", "\n\n", "\nTotal: all staff\n", "Source: the payroll system\n")
    return employer, text.replace("\n", pick("\n", "\r\n", "\r")).encode(
        pick("utf-8-sig", "utf-16", "cp1252")
    )


@reusing_one_file
@given(exports())
def test_a_roster_reads_back_in_any_form(intake, export):
    employer, content = export
    flow = intake(content, start=WINDOW.start, end=WINDOW.end, involuntary=INVOLUNTARY_REASONS).flow
    order = np.argsort(flow.columns[flow.id_column].to_numpy())
    for name in ("birth", "hire", "exit", "cause"):
        np.testing.assert_array_equal(getattr(flow, name)[order], getattr(employer.flow, name))


@reusing_one_file
@given(
    st.lists(
        st.tuples(st.integers(0, 10**4), st.integers(0, 60), st.text(',"\n -/019ax', max_size=6)), max_size=8
    )
)
def test_a_damaged_file_gets_a_message_or_a_ledger_that_adds_up(table, damage):
    text = simulated_employer(8).roster.iloc[:, :6].to_csv(index=False)
    for at, length, insert in damage:
        at %= len(text) + 1
        text = text[:at] + insert + text[at + length :]
    try:
        draft = draft_flow(table(text), FlowSettings())
    except InputError as error:
        assert str(error).endswith(".")
        return
    if draft.intake:
        ledger = draft.intake.ledger
        assert ledger.rows_read == ledger.rows_used + ledger.count("merged") + ledger.count("set aside")
    assert bool(draft.problem) != bool(draft.intake)
