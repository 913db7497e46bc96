"""The playground as a student uses it: in Chromium, from disk, offline and on a phone."""

import shutil

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

from rlsproof.derivations.ledger import ledger
from rlsproof.paper.book.pages import Site
from tests.book.test_browser import FLAGS, PHONE
from tests.book.test_playground_filter import ASSETS
from tests.support import need_program

pytestmark = pytest.mark.xdist_group("playground")

FAULTS = """() => {
    const all = selector => [...document.querySelectorAll(selector)];
    const sticksOut = (inner, outer) => {
        const [a, b] = [inner, outer].map(e => e.getBoundingClientRect());
        return a.left < b.left - 1 || a.right > b.right + 1;
    };
    return [
        ...playground.innerHTML.match(/NaN|Infinity|undefined/g) ?? [],
        ...all(".panel text").filter(e => sticksOut(e, e.ownerSVGElement)).map(e => e.textContent),
        ...all(".panel dd").filter(e => sticksOut(e, e.closest(".panel"))).map(e => e.textContent),
        ...document.documentElement.scrollWidth > innerWidth ? ["the page is too wide"] : [],
    ];
}"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    """The page alone, since the whole book takes a minute. test_browser.py sees it in the book."""
    page = tmp_path_factory.mktemp("playground") / "playground.html"
    shutil.copytree(ASSETS, page.parent, dirs_exist_ok=True)
    page.write_text(Site(ledger())._page(page.name), encoding="utf-8")
    return page.as_uri()


@pytest.fixture(scope="module")
def phone():
    chromium = need_program("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        yield browser.new_page(viewport=PHONE, offline=True)
        browser.close()


@pytest.fixture
def tab(phone, address):
    phone.set_viewport_size(PHONE)
    phone.goto(address)
    yield phone
    assert phone.page_errors() == []
    assert phone.evaluate(FAULTS) == []


def choose(tab, trial):
    tab.get_by_role("button", name=trial).press("Enter")


def reading(tab, panel, name):
    return tab.text_content(f"#{panel} .{name}")


def errors(tab, first, last):
    """The root mean square of each filter's error over these steps, as its chart draws it."""
    found = []
    for panel in ("uniform", "vdf"):
        chart = tab.locator(f"#{panel} .errors svg svg")
        heights = points(chart.locator("polyline"))[first:last, 1]
        powers = 2 - 6 * heights / float(chart.get_attribute("height"))  # 10² at the top, to 10⁻⁴
        found.append(np.sqrt(np.mean(100**powers)))
    return found


def points(shape):
    return np.array([pair.split(",") for pair in shape.get_attribute("points").split()], float)


def test_the_keyboard_reaches_and_moves_every_slider(tab):
    tab.get_by_role("link", name="these five settings").focus()
    for name, value in [
        ("Forgetting λ", "0.89"),
        ("Threshold ε", "0.05"),
        ("Excitation", "0.01"),
        ("Step shown", "695"),
    ]:
        before = tab.inner_html(".panels")
        tab.keyboard.press("Tab")
        tab.keyboard.press("ArrowLeft")
        slider = tab.get_by_role("slider", name=name)
        assert slider.get_attribute("aria-valuetext") == value
        assert slider.locator("..").locator("span").text_content() == value
        assert tab.inner_html(".panels") != before
    tab.keyboard.press("Tab")
    tab.keyboard.press("Space")
    assert tab.text_content("#excitation-value") == "1"
    assert tab.evaluate("document.activeElement.id") == "lam"


def test_after_an_overflow_the_page_says_so_and_shows_no_numbers(tab):
    choose(tab, "Overflow")
    assert reading(tab, "uniform", "notice") == "P overflows float64 at step 1125."
    assert [reading(tab, "uniform", name) for name in ("variance", "distance")] == ["overflow", "–"]
    assert tab.locator("#uniform :is(.ellipse, .estimate)").count() == 0
    assert len(points(tab.locator("#uniform .errors polyline"))) == 1125
    assert float(reading(tab, "vdf", "variance")) < 10
    assert errors(tab, 100, 1125)[0] < 0.2  # "its error gives no warning"

    # Just before it, the ellipse is 1e153 long, and is drawn as a band across the picture.
    tab.fill("#step", "1120")
    assert reading(tab, "uniform", "variance") == "8.2 × 10³⁰⁶"
    assert "ellipse runs out of the picture" in reading(tab, "uniform", "notice")
    picture = tab.locator("#uniform .plane svg").bounding_box()
    width, height = np.ptp(points(tab.locator("#uniform .ellipse")), axis=0)
    assert 1 < height / picture["height"] < 10
    # P₁₁ = 1 − λ, and the picture is 3 high.
    assert width / picture["height"] == pytest.approx(2 * 0.5**0.5 / 3, rel=0.01)


@pytest.mark.long
def test_an_estimate_out_of_the_picture_is_an_arrow_and_not_a_dot(tab):
    tab.fill("#excitation", "1")
    assert float(reading(tab, "uniform", "distance")) > 2
    assert reading(tab, "uniform", "notice") == "The estimate is out of the picture."
    drawn = ["#uniform .pointer", "#uniform .estimate", "#vdf .pointer", "#vdf .estimate"]
    assert [tab.locator(selector).count() for selector in drawn] == [1, 0, 0, 1]
    assert reading(tab, "vdf", "notice") == ""


@pytest.mark.long
def test_the_trials_show_what_their_text_says(tab):
    choose(tab, "Rich data")
    at_rest, recovering = errors(tab, 500, 800), errors(tab, 850, 900)
    assert max(*at_rest, *recovering) < 0.05
    tab.fill("#lam", "0.99")
    assert max(errors(tab, 500, 800)) < min(at_rest) < 0.1 < min(errors(tab, 850, 900))

    choose(tab, "Wind-up")
    uniform, vdf = errors(tab, 300, 800)
    assert 50 < uniform / vdf < 200 and reading(tab, "vdf", "forgotten") == "1 direction"
    assert errors(tab, 900, 1200)[1] == pytest.approx(0.5, abs=0.05)

    choose(tab, "Too low a threshold")
    uniform, vdf = errors(tab, 300, 800)
    assert vdf == pytest.approx(uniform, rel=0.2)

    choose(tab, "Too high a threshold")
    uniform, vdf = errors(tab, 900, 1200)
    assert uniform < 0.05 and vdf > 0.4 and reading(tab, "vdf", "forgotten") == "nothing"
    assert float(reading(tab, "vdf", "variance")) < 0.01


@pytest.mark.long
def test_the_ends_of_the_sliders_leave_the_page_legible(tab):
    # A Gray code: each move changes one slider, and together they visit every corner.
    for corner in range(16):
        for bit, name in enumerate(["step", "eps", "excitation", "lam"]):
            if corner == 0 or corner & -corner == 1 << bit:
                tab.press(f"#{name}", "End" if (corner ^ corner >> 1) >> bit & 1 else "Home")
        assert tab.evaluate(FAULTS) == [], corner


@pytest.mark.sweep(2)
@pytest.mark.parametrize("size", [PHONE, {"width": 1280, "height": 800}], ids=["phone", "desktop"])
def test_the_sliders_and_both_filters_share_one_screen(tab, size):
    tab.set_viewport_size(size)
    choose(tab, "Wind-up")
    left, right = (tab.locator(f"#{panel} .errors").bounding_box() for panel in ("uniform", "vdf"))
    assert left["y"] == right["y"] and left["x"] + left["width"] < right["x"]
    assert tab.locator(".sliders").bounding_box()["y"] >= 0
    assert right["y"] + right["height"] < size["height"]
