import pytest

from analytics.claim.parties import Plaintiff
from components.exports.pseudonyms import Pseudonyms


def pseudonyms(*people, files=()):
    plaintiffs = [Plaintiff(name=name, id=given, date="2020-01-01", age=50) for name, given in people]
    return Pseudonyms(plaintiffs, files, "Jane Roe", ["Cox regression, by Breslow and Day"])


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("JANE Q. O’NÚÑEZ, Plaintiff", "Plaintiff 1, Plaintiff"),
        ("Ms. o'nunez's id is 004217.", "Plaintiff 1's id is [id withheld]."),
        ("Cox, May and Will Cox", "Plaintiff 2 and Plaintiff 3"),
        ("Mr Cox will say so", "[name withheld] will say so"),
        ("On 3 May 2020 a Cox regression may show 14,217 and 0.4217", None),
        ("I, Jane Roe, saw 17 of them", None),
        ("employee 17 and s-9x", "[id withheld]".join(["employee ", " and ", ""])),
    ],
)
def test_what_people_typed_loses_every_name_and_id_and_nothing_else(typed, printed):
    hiding = pseudonyms(("Jane O'Núñez", "4217"), ("May Cox", "17"), ("Will Cox", "S-9X"))
    assert hiding.typed(typed) == (printed or typed)


def test_the_products_own_words_stay_and_a_name_in_a_file_or_a_cut_label_goes():
    hiding = pseudonyms(("Montgomery Day", None), files=["day_v_firm.csv"])
    figure = {"text": "Montgom…", "type": "day", "z": {"bdata": "AA/Montgomery/A"}}
    assert hiding.drafted([figure, "Breslow and Day", "In day_v_firm.csv, “DAY, MONTGOMERY”"]) == [
        figure | {"text": "Plaintiff 1"},
        "Breslow and Day",
        "In withheld_v_firm.csv, “Plaintiff 1”",
    ]


def test_a_pseudonym_is_never_another_plaintiffs_name():
    hiding = pseudonyms(("Plaintiff 2", None), ("Plaintiff 1", None))
    assert hiding.drafted(hiding.typed("Plaintiff 2, then Plaintiff 1")) == "Claimant 1, then Claimant 2"


@pytest.mark.parametrize("person", ["Employee", "Applicant"])
def test_the_name_that_picking_a_row_gives_hides_no_plain_word(person):
    hiding = pseudonyms((f"{person} A10010", "A10010"), files=[file := f"{person}s.csv"])
    plain = f"Each {person.lower()} is in {file}"
    assert hiding.typed(f"{plain}, as is {person} A10010.") == f"{plain}, as is Plaintiff 1."
