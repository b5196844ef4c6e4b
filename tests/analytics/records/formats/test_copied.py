import pytest

from analytics.errors import InputError
from analytics.records.disclosure.read import read_disclosure
from analytics.records.formats.read import read_tables
from analytics.records.formats.text.copied import copied_grid
from analytics.records.source import DataFile, ReadSettings


@pytest.fixture
def people(tmp_path):
    def read(*lines):
        (tmp_path / "text").write_text("\n".join([*lines, ""]), encoding="utf-8")
        table = read_disclosure(read_tables(DataFile.at(tmp_path / "text"), ReadSettings(), "text")).table
        rows = table.frame[["Job Title", "Age", "Selected", "People"]].itertuples(index=False)
        return sorted(" / ".join(row) for row in rows if row.People != "0")

    return read


def test_titles_of_several_words_stay_whole_across_pages(people):
    header = "Job Title Age Number Selected Number Not Selected"
    first = ["EXHIBIT A", header, "Senior Sales Manager 55 2 1", "Manager, Sales 30 0 4", "Page 1 of 14"]
    assert people(*first, header, "Engineer 2 45 1 0", "Clerk 22 0 30") == [
        "Clerk / 22 / No / 30",
        "Engineer 2 / 45 / Yes / 1",
        "Manager, Sales / 30 / No / 4",
        "Senior Sales Manager / 55 / No / 1",
        "Senior Sales Manager / 55 / Yes / 2",
    ]


def test_an_outcome_may_be_two_words(people):
    assert people("Job Title Age Status", "Sales Clerk 55 Selected", "Sales Clerk 30 Not Selected") == [
        "Sales Clerk / 30 / No / 1",
        "Sales Clerk / 55 / Yes / 1",
    ]


@pytest.mark.parametrize("row", ["Clerk 45 X", "Clerk 45 1", "Clerk 45, 46, 47 1 2", "Clerk 45"])
def test_a_row_whose_cells_have_lost_their_places_is_refused(people, row):
    with pytest.raises(InputError, match="Line 3 does not have one value under each heading"):
        people("Job Title Age Selected Not Selected", "Clerk 55 1 0", row)


def test_an_ordinary_table_with_such_headings_is_left_alone():
    assert copied_grid("job age status\nA 45 Active\nB 9 1\n") is None


def test_other_headings_are_refused_and_not_half_read(people):
    with pytest.raises(InputError, match="cannot be told apart"):
        people("Unit Title Age Picked", "East Clerk 55 Yes", "East Sales Clerk 30 No", "West Clerk 41 No")
