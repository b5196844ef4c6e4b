"""From an uploaded file to downloaded exhibits and reports, as a newcomer would go."""

import re
import struct
import zipfile
from xml.etree import ElementTree

import docx
from playwright.sync_api import expect

from analytics.simulation import simulated_employer
from cache.workspace import Workspace
from components.ui.glossary import GLOSSARY
from tests.browser.driving import enter, go_to, settle, upload, visit
from tests.plain_demo import coarsen

HOSTILE = "<b>A</b> <a href=x>"
WITHOUT_WEBGL = """() => {
  const plain = HTMLCanvasElement.prototype.getContext;
  HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
    return kind === "2d" ? plain.call(this, kind, ...rest) : null;
  };
}"""


def tab(page, title):
    with page.expect_navigation():
        page.get_by_role("navigation").get_by_role("link", name=title, exact=True).click()


def download(page, button):
    with page.expect_download() as started:
        button.click()
    return started.value.path()


def submit(page, button):
    with page.expect_navigation():
        page.get_by_role("button", name=button, exact=True).first.click()


def go_on_coarsely(page, server):
    """Opens the Case page again, with the coarse settings saved."""
    case_id = re.search(r"[0-9a-f]{16}", page.url)[0]
    coarsen(Workspace(server.data_dir), case_id)
    visit(page, server.link(case_id, "case"))


def test_from_upload_to_report(server, page, new_page, tmp_path):
    simulated_employer(300).roster.to_csv(tmp_path / "Simulated firm.csv", index=False)
    page.goto(server.url)
    upload(page, tmp_path / "Simulated firm.csv")
    expect(page.locator(".lead")).to_contain_text("employees")
    expect(page.locator(".steps [aria-current]")).to_have_text("Reading")
    enter(page, "flow.start", "2019-01-01")
    enter(page, "flow.end", "2023-06-30")
    expect(page.locator(".lead")).to_contain_text("300 employees between 1 January 2019 and 30 June 2023")
    submit(page, "Confirm")

    expect(page.locator(".steps [aria-current]")).to_have_text("Claim")
    go_on_coarsely(page, server)
    page.locator("#plaintiff-pick").click()
    page.locator(".dash-dropdown-content").get_by_text("18 March 2022").first.click()
    expect(page.get_by_label("Date of termination")).to_have_value("2022-03-18")
    page.get_by_label("Name", exact=True).fill(HOSTILE)
    submit(page, "Add plaintiff")
    page.get_by_label("Event", exact=True).fill("New CEO")
    page.get_by_label("Date of the event").fill("2021-03-01")
    submit(page, "Add event")
    expect(page.get_by_role("cell", name="1 March 2021")).to_be_visible()

    tab(page, "Findings")
    settle(page)
    row = page.locator('[data-exhibit="plaintiffs"] tbody tr')
    expect(row.locator("td").first).to_have_text(HOSTILE)
    expect(page.locator('[data-exhibit="challenges"]')).to_be_in_viewport(ratio=1)
    page.locator(".lead .term").first.focus()
    expect(page.get_by_role("tooltip")).to_have_text(GLOSSARY["expected"])
    page.get_by_role("link", name="Pay", exact=True).hover()
    expect(page.get_by_role("tooltip")).to_have_text("Needs a column of pay.")
    probability = row.get_by_role("link").first.inner_text()
    with page.expect_navigation():
        row.get_by_role("link").first.click()
    settle(page)
    expect(page.locator(".card-value")).to_have_text(probability)
    slice_over_time = page.locator('[data-exhibit="over-time"]')
    expect(slice_over_time.locator(".annotation-text").last).to_have_text(HOSTILE)
    image = download(page, slice_over_time.get_by_role("button", name="PNG")).read_bytes()
    assert (image[1:4], struct.unpack(">I", image[16:20])) == (b"PNG", (2724,))

    slide = download(page, slice_over_time.get_by_role("button", name="Slide")).read_bytes()
    assert struct.unpack(">II", slide[16:24]) == (1920, 1080)
    drawing = ElementTree.parse(download(page, slice_over_time.get_by_role("button", name="SVG")))
    assert HOSTILE in [text.text for text in drawing.iter("{http://www.w3.org/2000/svg}text")]

    tab(page, "Report")
    checks = page.locator("#report-checks")
    expect(checks).to_contain_text("rests on the live fit")
    page.get_by_label("Opinion 1", exact=True).fill(f"{HOSTILE} faced a probability of ")
    page.get_by_label("Cite at the cursor").select_option(label=f"{HOSTILE}, probability: {probability}")
    page.get_by_label("Expert's name").focus()
    page.get_by_role("button", name="Cite", exact=True).click()
    expect(page.locator("#notice")).to_contain_text("That box takes no citations")
    page.locator(".opinion textarea").first.focus()
    page.get_by_role("button", name="Cite", exact=True).click()
    expect(page.locator(".as-read").first).to_have_text(f"{HOSTILE} faced a probability of {probability}")
    page.get_by_role("button", name="Save the report").click()
    expect(checks).to_contain_text("basis for opinion 1")
    expect(checks).not_to_contain_text("to review")

    page.goto(f"{page.url}&surface.slope_sd=0.1&surface.roughness=0.01")
    expect(checks.get_by_role("listitem")).to_contain_text(f"was {probability}, now")
    moved = checks.locator("strong").inner_text().removeprefix("now ")
    assert moved != probability
    page.get_by_role("button", name="Accept the new values").click()
    expect(checks).not_to_contain_text("to review")

    expect(page.locator(".at-work")).to_have_count(0)
    for box, label in (("#exhibit-page", "Surface"), ("#exhibit-choice", "Odds ratio by age and date")):
        page.locator(box).click()
        page.locator(".dash-dropdown-content").get_by_text(label, exact=True).click()
    page.get_by_role("button", name="Add the exhibit").click()
    expect(page.locator("#exhibit-list li").last).to_contain_text("Odds ratio by age and date")
    page.get_by_label("Expert's name").fill("A. Expert")  # a download saves this first
    page.evaluate(WITHOUT_WEBGL)
    word = docx.Document(download(page, page.get_by_role("button", name="Word document")))
    opinion = f"Opinion 1. {HOSTILE} faced a probability of {moved}"
    assert {opinion, "Expert report of A. Expert"} <= {paragraph.text for paragraph in word.paragraphs}
    report = download(page, page.get_by_role("button", name="HTML file")).rename(tmp_path / "report.html")
    page.get_by_text("Reproduction", exact=True).click()
    bundle = zipfile.ZipFile(download(page, page.get_by_role("button", name="Reproduction bundle")))
    assert bundle.read("data/1-Simulated-firm.csv") == (tmp_path / "Simulated firm.csv").read_bytes()

    reader = new_page(offline=True)
    reader.goto(report.as_uri())
    reader.locator("body[data-drawn]").wait_for()
    expect(reader.locator(".numbered").first).to_have_text(f"1. {opinion}")
    expect(reader.get_by_role("row", name=HOSTILE).first).to_contain_text(moved)
    expect(reader.locator("[data-figure]:has(svg, img)")).to_have_count(len(word.inline_shapes))
    # A blank image of this size would be a few kilobytes.
    assert reader.locator("[data-figure] > img").evaluate("image => image.src.length") > 100_000
    assert reader.pdf().startswith(b"%PDF")

    edit_the_drafts(page)
    report_two_claims(page)


def save(page):
    page.get_by_role("button", name="Save the report").click()
    expect(page.get_by_text("Not saved yet")).to_be_hidden()


def edit_the_drafts(page):
    """Strikes one paragraph and rewords another, which is flagged once the records end earlier."""
    for box in page.locator("#report-analyses").get_by_role("checkbox").all():
        box.uncheck()
    save(page)
    page.get_by_text("Keep, reword or strike").click()
    page.locator(".draft", has_text="No number here proves").get_by_text("Strike").click()
    counts = page.locator(".draft", has_text="The records show 300 employees")
    expect(counts.get_by_label("Your words")).to_be_hidden()
    counts.get_by_text("Reword", exact=True).click()
    counts.get_by_label("Your words").fill("I studied the records up to {30 June 2023}.")
    save(page)
    checks = page.locator("#report-checks")
    expect(checks).not_to_contain_text("to review")

    go_to(page, "data")
    enter(page, "flow.end", "2022-12-31")
    expect(page.locator(".lead")).to_contain_text("31 December 2022")
    submit(page, "Confirm")
    tab(page, "Report")
    expect(checks).to_contain_text("30 June 2023 is now 31 December 2022")
    page.get_by_role("button", name="Accept the new values").click()
    expect(checks).not_to_contain_text("to review")


def report_two_claims(page):
    url = page.url
    for name, changes in (("Women", '&comparison.protected={"Sex":"F"}'), ("Age", "")):
        page.goto(url + changes)
        page.get_by_text("Scenarios", exact=True).click()
        page.locator("#scenario-name").fill(name)
        with page.expect_navigation():
            page.locator("#save-scenario").click()
    for name in ("Age", "Women"):
        page.locator("#report-claims").get_by_text(name).click()
    report = download(page, page.get_by_role("button", name="HTML file")).read_text(encoding="utf-8")
    first, second = report.split("Claim 1: Age</h2>")[1].split("Claim 2: Women</h2>")
    assert "I studied the records up to 31 December 2022." in first
    assert "No number here proves" not in first
    assert "No number here proves" in second
    assert "Employees whose Sex is F had" in second
    assert "To review" not in report.partition("<script")[0]


def test_a_file_that_is_no_table_is_refused_on_the_page(server, page, tmp_path):
    page.goto(server.url)
    zone = page.locator("section:has(.paste) .dropzone")
    dropped = page.evaluate_handle(
        "() => { const d = new DataTransfer(); d.items.add(new File(['%PDF-1.7'], 'scan.pdf')); return d; }"
    )
    zone.dispatch_event("drop", {"dataTransfer": dropped})
    expect(zone.locator(".upload-status")).to_contain_text("is a PDF")

    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(201 << 20)
    with page.expect_file_chooser() as chooser:
        zone.get_by_role("button").click()
    chooser.value.set_files(tmp_path / "huge.csv")
    expect(zone.locator(".upload-status")).to_contain_text("larger than the limit of 200 MB")
