from datetime import date

import pytest

ROWS = """
Born,Hired,Left,Reason
1960-01-01,2000-01-01,2019-03-04,Layoff
1970-01-01,2000-01-01,2022-12-20,Layoff
"""


@pytest.mark.parametrize(
    "title",
    [
        "All persons employed from 02/01/18 to 12/31/22",
        "All persons employed by Acme between 01.02.18 and 31.12.22",
        "Period covered: 1-Feb-18 through 31-Dec-22",
        "Acme\nReport period: 2018-02-01 - 2022-12-31",
        "Terminations from: 02/01/2018 to: 12/31/2022",
        "Pay period 12/18/2022 - 12/31/2022\nEmployed during 02/01/2018 - 12/31/2022",
    ],
)
def test_a_period_that_the_file_says_it_covers_is_the_window(intake, title):
    found = intake(title + ROWS, start=None, end=None)
    assert (found.settings.start, found.settings.end) == (date(2018, 2, 1), date(2022, 12, 31))


@pytest.mark.parametrize(
    "title",
    [
        "Pay Period: 12/18/2022 - 12/31/2022",
        "Period: 12/18/2022 - 12/31/2022",
        "Employees hired between 01/01/1995 and 12/31/2022",
        "Review period 01/01/2018 to 12/31/2022",
        "Employees on the plan covered from 01/01/2018 to 12/31/2022",
        "Employed from 01/02/2018 to 03/04/2023",
    ],
)
def test_other_dates_in_a_title_are_quoted_and_not_used(intake, title):
    found = intake(f"Employee census\n{title}{ROWS}", start=None, end=None)
    assert (found.settings.start, found.settings.end) == (date(2019, 3, 4), date(2022, 12, 20))
    assert any(title in warning for warning in found.warnings)
    assert not any(title in warning for warning in intake(title + ROWS, end="2022-12-31").warnings)
