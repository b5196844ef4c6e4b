"""Scripts and styles are compressed and kept, and nothing else is."""

import gzip
import re
from importlib.resources import files

GZIP = {"Accept-Encoding": "gzip, br"}
PLOTLY = "/_dash-component-suites/plotly/package_data/plotly.min.js"


def test_what_a_page_names_is_compressed_and_kept_and_plotly_waits(office):
    expert = office.client("expert")
    page = expert.get("/").text
    named = re.findall(r'<(?:script src|link rel="stylesheet" href)="([^"]+)"', page)
    ours = b"".join(expert.get(url).data for url in named if url.startswith("/assets/"))
    for name in ("_dash_internals.js", "view.js", "frame.css"):
        assert ours.count(files("assets").joinpath(name).read_bytes()) == 1
    assert not [url for url in named if "plotly" in url]
    for url in named:
        plain, packed = expert.get(url), expert.get(url, headers=GZIP)
        assert "Content-Encoding" not in plain.headers
        assert gzip.decompress(packed.data) == plain.data
        assert packed.cache_control.immutable and "Accept-Encoding" in packed.vary


def test_an_address_that_may_outlast_its_content_is_checked_each_time(office):
    expert = office.client("expert")
    for url in ("/assets/view.js", PLOTLY):
        first = expert.get(url, headers=GZIP)
        assert first.cache_control.no_cache and first.content_encoding == "gzip"
        again = expert.get(url, headers=GZIP | {"If-None-Match": first.headers["ETag"]})
        assert (again.status_code, again.data) == (304, b"")
    part = expert.get("/assets/view.js", headers=GZIP | {"Range": "bytes=0-9"})
    assert part.data == files("assets").joinpath("view.js").read_bytes()[:10]


def test_nothing_else_is_compressed(office):
    expert, address = office.client("expert"), office.link("team")
    asked = [expert.get(url, headers=GZIP) for url in (address, "/_dash-layout", "/assets/none.js")]
    asked.append(expert.post(office.link("answer"), data={"address": office.link("data")}, headers=GZIP))
    assert [response.status_code for response in asked] == [200, 200, 404, 200]
    for response in asked:
        assert (response.content_encoding, response.headers["Cache-Control"]) == (None, "no-store")
