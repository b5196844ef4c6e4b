import pandas as pd

from analytics.records.careers.ids import NOBODY, distinct_ids


def test_the_spellings_of_an_id_are_one_and_spoilt_ids_are_none():
    same, spoilt = (
        ["1001", "001001", "1001.0", "\uff11001", "1.001E+03"],
        ["1.23E+08", "#REF!", "N/A", "0", ""],
    )
    codes, keys = distinct_ids(pd.Series([*same, *spoilt, "e1001"], dtype="str"))
    assert (codes.tolist(), keys.tolist()) == ([0] * 5 + [NOBODY] * 5 + [1], ["1001", "e1001"])
