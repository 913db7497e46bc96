"""The book as headless Chromium shows it, opened from disk."""

import re
from urllib.parse import unquote, urldefrag

import pytest
from playwright.sync_api import sync_playwright

from tests.support import LONG, need_program

pytestmark = pytest.mark.xdist_group("proofs")

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
RAW_TEX = re.compile(r"\\[A-Za-z,{]|[_^][{(]|\$|\{\{|\{%")
PHONE = {"width": 360, "height": 740}

# Laying out every proof takes a while, so the quick profile unfolds those of one page.
SURVEY = """async unfold => {
    const all = selector => [...document.querySelectorAll(selector)];
    all(unfold ? "details" : "details.formal").forEach(details => details.open = true);
    const width = document.documentElement.scrollWidth;
    await document.fonts.ready;
    return {
        width: Math.max(width, document.documentElement.scrollWidth),
        ids: all("[id]").map(e => e.id),
        links: all("a").map(a => new URL(a.getAttribute("href"), location).href),
        text: document.body.textContent,
        errors: all("merror, body script, [mathvariant]:not([mathvariant=normal])").length,
        scripts: document.scripts.length,
        brokenImages: all("img").filter(image => !image.naturalWidth).length,
        fonts: [...document.fonts].map(font => font.status),
        formulas: all(".statement .formula").length,
        scrolling: all(".statement .formula").filter(e => e.scrollWidth > e.clientWidth + 2).length,
    };
}"""


@pytest.fixture(scope="module")
def tab():
    chromium = need_program("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        tab = browser.new_page(viewport=PHONE, offline=True)
        tab.set_default_timeout(120_000)
        yield tab
        browser.close()


@pytest.fixture(scope="module")
def surveys(tab, book):
    """By the path of each page, what it shows on a phone and what it asked for."""
    found, asked, failed = {}, [], []
    tab.on("request", lambda request: asked.append(request.url))
    tab.on("requestfailed", lambda request: failed.append(request.url))
    for page in sorted(book.glob("*.html")):
        tab.goto(page.as_uri())
        survey = tab.evaluate(SURVEY, LONG or page.name == "inversion.html")
        found[unquote(page.as_uri())] = {**survey, "asked": [*asked], "failed": [*failed]}
        asked.clear()
        failed.clear()
    assert len(found) > 20
    return found


def test_no_link_or_anchor_is_broken(surveys, book):
    files = {unquote(file.as_uri()) for file in book.iterdir()}
    reached = set()
    for page, survey in surveys.items():
        assert len(survey["ids"]) == len(set(survey["ids"])), page
        for link in survey["links"]:
            target, anchor = map(unquote, urldefrag(link))
            assert target in files, (page, link)
            assert not anchor or anchor in surveys[target]["ids"], (page, link)
            reached |= {target} - {page}
    assert reached >= set(surveys)


def test_everything_loads_and_nothing_is_remote(surveys, book):
    for page, survey in surveys.items():
        assert survey["asked"] and not survey["failed"] and not survey["brokenImages"], page
        for url in survey["asked"]:
            assert unquote(url).startswith((unquote(book.as_uri()), "data:")), (page, url)
    assert surveys[unquote((book / "index.html").as_uri())]["fonts"] == ["loaded"]


def test_there_is_no_raw_tex(surveys):
    for page, survey in surveys.items():
        raw = RAW_TEX.search(survey["text"])
        assert raw is None, (page, survey["text"][raw.start() - 60 : raw.end() + 60])
        assert not survey["errors"], page
        assert not survey["scripts"] or page.endswith("/playground.html"), page


def test_pages_fit_a_phone_and_statements_wrap(surveys):
    assert {survey["width"] for survey in surveys.values()} == {PHONE["width"]}
    formulas, scrolling = (
        sum(s[key] for s in surveys.values()) for key in ("formulas", "scrolling")
    )
    assert scrolling < formulas / 100


def test_an_erratum_is_side_by_side_on_a_desktop(tab, book):
    tab.set_viewport_size({"width": 1280, "height": 800})
    try:
        tab.goto((book / "errata.html").as_uri())
        tab.locator("#lemma-1-index .check > summary").click()
        boxes = [column.bounding_box() for column in tab.locator("#lemma-1-index section").all()]
    finally:
        tab.set_viewport_size(PHONE)
    assert len({box["y"] for box in boxes}) == 1 and len({box["x"] for box in boxes}) == 3
