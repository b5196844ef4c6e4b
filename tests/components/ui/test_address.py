import flask
import pytest
from hypothesis import given
from hypothesis import strategies as st

from components.ui.address import Address

scalars = st.none() | st.booleans() | st.integers(-(10**9), 10**9) | st.text()
tricky = st.sampled_from(["1", "null", "true", "NaN", '"a"', "[1]", "", " 2 ", "a&b=c#d"])
values = scalars | tricky | st.lists(scalars, max_size=3) | st.dictionaries(st.text(), scalars, max_size=2)


@pytest.fixture(scope="module", autouse=True)
def under_a_prefix():
    server = flask.Flask(__name__)
    server.config["PATH_PREFIX"] = "/firm/"
    with server.app_context():
        yield


@given(values)
def test_any_value_comes_back_from_its_link(value):
    address = Address("pay", "abc", 3, {"pay.pay": value})
    assert Address.parse(address.url) == address


def test_the_form_of_a_link_is_fixed():
    address = Address("surface", "abc", 2, {"surface.roughness": 10, "surface.baseline": "smooth"})
    assert address.url == "/firm/cases/abc/surface?v=2&surface.baseline=smooth&surface.roughness=10"


def test_a_garbled_revision_never_falls_back_to_other_data():
    assert Address.parse("/firm/cases/abc/surface?v=2x").revision == 0
