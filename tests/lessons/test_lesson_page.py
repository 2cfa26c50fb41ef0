"""The HTML page, in headless Chromium."""

import io
import re
from dataclasses import replace
from importlib.resources import files

import pytest

from checks.lessons.html import to_html
from checks.lessons.model import Line, Section

QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"
FITTED = "[...document.querySelectorAll('.formula > div')].every(f => f.style.getPropertyValue('--ems'))"
HIDDEN = "[...document.querySelectorAll('.line')].filter(l => getComputedStyle(l).visibility == 'hidden').length"


@pytest.fixture(scope="module")
def browser(program):
    path = program("chromium", "chromium-browser", "google-chrome")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*QUIET.split(), "--disable-sync"])


@pytest.fixture
def opened(browser, tmp_path):
    """Open a lesson. The test fails if the page reports an error or asks for any other file."""
    page, trouble, path = browser.new_page(offline=True), [], tmp_path / "lesson.html"
    page.set_default_timeout(180_000)
    page.on("pageerror", trouble.append)
    page.on("console", lambda message: trouble.append(message.text))
    page.on("request", lambda r: r.url.startswith((path.as_uri(), "data:")) or trouble.append(r.url))

    def open_lesson(lesson, width=1280):
        path.write_text(to_html(lesson), encoding="utf-8")
        page.set_viewport_size({"width": width, "height": 700})
        page.goto(path.as_uri())
        page.evaluate("document.fonts.ready.then(() => new Promise(requestAnimationFrame))")
        assert page.evaluate(FITTED)
        return page

    yield open_lesson
    page.close()
    assert not trouble


def test_mathematics_and_plots_are_laid_out_offline(opened, decay):
    page = opened(decay)
    above, below = (part.bounding_box() for part in page.locator("#eq-4 .formula mfrac > *").all())
    assert above["y"] + above["height"] <= below["y"]
    assert page.evaluate("[...document.fonts].map(font => font.status)") == ["loaded"]
    assert page.evaluate("document.images.length > 2 && [...document.images].every(i => i.naturalWidth > 0)")


def test_the_keyboard_steps_through_a_derivation(opened, decay):
    page = opened(decay)
    page.click("nav a[href='#mean']")
    page.keyboard.press("ArrowRight")
    assert "put in the density" in page.inner_text(".current")
    assert page.evaluate(HIDDEN) == 2
    page.keyboard.press("j")
    assert "integrate by parts" in page.inner_text(".current")
    assert page.evaluate(HIDDEN) == 1
    page.keyboard.press("ArrowLeft")
    page.emulate_media(media="print")
    assert page.evaluate(HIDDEN) == 0
    assert not page.is_visible("#stepper")
    page.emulate_media(media="screen")
    assert page.evaluate(HIDDEN) == 2
    page.keyboard.press("Escape")
    assert page.evaluate(HIDDEN) == 0


def test_markup_stays_text(opened, marked_up, markup):
    page = opened(marked_up)
    assert page.title().startswith(markup)
    for place in ("h1", "main h2", "h3", ".why", "td:nth-child(2) >> nth=-1"):
        assert markup in page.locator(place).first.inner_text()
    assert page.locator("img:not([src^='data:'])").count() == 0


def test_the_longest_formulas_of_every_paper_fit_a_phone(opened, unchecked_paper):
    cards = sorted(unchecked_paper.cards, key=lambda card: sum(len(str(b)) for b in card.blocks if isinstance(b, Line)))
    lesson = replace(unchecked_paper, sections=(Section("", "longest", (), tuple(cards[-4:])),))
    assert opened(lesson, width=360).evaluate("document.documentElement.scrollWidth") <= 360


def test_every_link_has_its_place_and_every_sign_its_glyph(unchecked_paper):
    from fontTools.ttLib import TTFont

    page = to_html(unchecked_paper)
    places = re.findall(r' id="([^"]+)"', page)
    assert len(places) == len(set(places))
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(places)
    signs = set(re.sub(r"<[^>]*>", "", "".join(re.findall(r"<math.*?</math>", page))))
    assert "\\" not in signs
    pytest.importorskip("brotli")
    font = TTFont(io.BytesIO((files("checks.lessons") / "page" / "math.woff2").read_bytes()))
    assert {sign for sign in signs if ord(sign) not in font.getBestCmap()} == set()
