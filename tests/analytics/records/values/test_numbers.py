import numpy as np
import pytest

from analytics.errors import InputError
from analytics.records.values.numbers import parse_numbers

NAN = float("nan")


@pytest.fixture
def numbers(table):
    def read(*texts, other="x", **settings):
        rows = "".join(f"{at};{text};{other}\n" for at, text in enumerate(texts))
        return parse_numbers(table("id;pay;other\n" + rows, header_line=1, **settings), "pay")

    return read


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["$1,234.50", "(12)", "-$3", "7-", "5%", "1e3", ".5"], [1234.5, -12, -3, -7, 5, 1000, 0.5]),
        (["1.234,50 €", "2,5", "1.000", "1 234", "−2"], [1234.5, 2.5, 1000, 1234, -2]),
        (["1,234", "1,234,567", "12,34,567", "1'000"], [1234, 1234567, 1234567, 1000]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["$45,000", "$50,000"], [45000, 50000]),
        (["", "n/a", "inf", "1-2", "12 to 14", "2020-01-01", "1,2,3", "3"], [NAN] * 7 + [3]),
    ],
)
def test_spellings(numbers, texts, values):
    np.testing.assert_array_equal(numbers(*texts), values)


def test_an_ambiguous_column_is_settled_by_its_neighbours_or_the_setting(numbers):
    with pytest.raises(InputError, match=r"“1\.234” on line 2.*`decimal_mark`"):
        numbers("1.234", "12")
    assert numbers("1.234", "12", other="0,5")[0] == 1234
    assert numbers("1.234", "12", decimal_mark="point")[0] == 1.234


def test_mixed_marks_are_refused(numbers):
    with pytest.raises(InputError, match="mixes"):
        numbers("1.5", "2,5")
