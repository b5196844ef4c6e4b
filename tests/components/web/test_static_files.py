"""Scripts and styles are compressed and kept, and nothing else is."""

import gzip
import mimetypes
import re
from urllib.parse import urljoin

from components.web import static_files
from components.web.static_files import ASSETS

GZIP = {"Accept-Encoding": "gzip, br"}
NAMED = r'<(?:script(?: type="module")? src|link rel="(?:stylesheet|modulepreload)" href)="([^"]+)"'
PLOTLY = "/_dash-component-suites/plotly/package_data/plotly.min.js"


def test_what_a_page_names_is_compressed_and_kept_and_plotly_waits(office):
    expert = office.client("expert")
    page = expert.get("/").text
    named = re.findall(NAMED, page)
    ours = b"".join(expert.get(url).data for url in named if url.startswith("/assets/"))
    for path in (*ASSETS.rglob("*.js"), *ASSETS.rglob("*.css")):
        assert ours.count(path.read_bytes()) == (0 if path.parent.name == "report" else 1), path
    assert not [url for url in named if "plotly" in url]
    for url in named:
        plain, packed = expert.get(url), expert.get(url, headers=GZIP)
        assert "Content-Encoding" not in plain.headers
        assert gzip.decompress(packed.data) == plain.data
        assert packed.cache_control.immutable and "Accept-Encoding" in packed.vary


def test_every_module_is_reached_from_the_entry_and_fetched_ahead(office):
    expert = office.client("expert")
    page = expert.get("/").text
    reached = re.findall(r'<script type="module" src="([^"]+)"', page)
    for url in reached:
        imports = re.findall(r'^import .*"(.+)";$', expert.get(url).text, re.MULTILINE)
        reached += {urljoin(url, name) for name in imports} - set(reached)
    assert sorted(reached[1:]) == sorted(re.findall(r'<link rel="modulepreload" href="([^"]+)"', page))


def test_a_change_to_one_module_changes_every_address(monkeypatch):
    before = static_files.asset_url("/", static_files.ENTRY_MODULE)
    changed = static_files._contents() | {"scripts/core/dom.js": b""}
    monkeypatch.setattr(static_files, "_contents", lambda: changed)
    monkeypatch.setattr(static_files, "_digest", static_files._digest.__wrapped__)
    assert static_files.asset_url("/", static_files.ENTRY_MODULE) != before


def test_an_address_that_may_outlast_its_content_is_checked_each_time(office):
    expert = office.client("expert")
    for url in ("/assets/blocks.css", PLOTLY):
        first = expert.get(url, headers=GZIP)
        assert first.cache_control.no_cache and first.content_encoding == "gzip"
        again = expert.get(url, headers=GZIP | {"If-None-Match": first.headers["ETag"]})
        assert (again.status_code, again.data) == (304, b"")
    part = expert.get("/assets/blocks.css", headers=GZIP | {"Range": "bytes=0-9"})
    assert part.data == (ASSETS / "blocks.css").read_bytes()[:10]


def test_nothing_else_is_compressed(office):
    expert, address = office.client("expert"), office.link("team")
    asked = [expert.get(url, headers=GZIP) for url in (address, "/_dash-layout", "/assets/none.js")]
    asked.append(expert.post(office.link("answer"), data={"address": office.link("data")}, headers=GZIP))
    assert [response.status_code for response in asked] == [200, 200, 404, 200]
    for response in asked:
        assert (response.content_encoding, response.headers["Cache-Control"]) == (None, "no-store")


def test_scripts_are_scripts_whatever_the_system_calls_them(new_office):
    mimetypes.add_type("text/plain", ".js")  # as the registry of some Windows machines does
    client = new_office().client()
    scripts = [url for url in re.findall(NAMED, client.get("/").text) if url.endswith(".js")]
    served = {client.get(url).mimetype for url in (*scripts, PLOTLY, "/assets/scripts/main.js")}
    assert served == {"text/javascript"}
