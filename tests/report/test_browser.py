"""The report in a real browser."""

import pytest

from abasto.report import write_report
from tests.browser import PHONE, browser, page  # noqa: F401
from tests.report.editions import MARKUP, in_spanish

pytestmark = pytest.mark.browser
DRAWN = ".main-svg :is(.trace, .hm, .sankey)"


@pytest.fixture
def show(page, tmp_path):  # noqa: F811
    """Open an edition's report. Afterwards, the console was clean and nothing else was fetched."""
    heard, fetched = [], []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda said: heard.append(str(said)))
    page.on("request", lambda request: fetched.append(request.url))
    path = tmp_path / "report.html"

    def open_report(edition):
        write_report(path, edition)
        page.goto(path.as_uri())
        return page

    yield open_report
    assert heard == []
    assert set(fetched) == {path.as_uri()}


def hover(tab, chart):
    """The words shown with the pointer in the middle of a chart."""
    chart.scroll_into_view_if_needed()
    box = chart.locator(".nsewdrag").bounding_box()
    tab.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    chart.locator(".hoverlayer text").first.wait_for(state="attached")
    return " ".join(chart.locator(".hoverlayer text").all_text_contents())


@pytest.mark.parametrize("name", ["everything", "impossible", "day", "investment"])
def test_every_chart_is_drawn_once_the_page_has_loaded(show, request, name):
    tab = show(request.getfixturevalue(name))
    charts = tab.locator(".chart").all()
    assert len(charts) >= 2
    assert all(chart.locator(DRAWN).count() for chart in charts)
    assert tab.locator("#no-charts").is_hidden()


def test_the_first_screen_fits_a_laptops_window(show, everything):
    tab = show(in_spanish(everything))
    boxes = [answer.bounding_box() for answer in tab.locator(".answer").all()]
    assert len(boxes) == 5
    assert max(box["y"] + box["height"] for box in boxes) < 660  # 768, less the browser's bars


def test_markup_stays_text_in_the_page_its_labels_and_its_hovers(show, everything):
    tab = show(everything)
    assert tab.locator("h1").text_content() == MARKUP
    assert tab.locator("img, h1 b, .chart tspan[style*=bold]").count() == 0
    assert "<r>&<b>shop</b></r>" in tab.locator("#flows .node-label").last.text_content()
    assert tab.locator("#dispatch .ytick").first.text_content().startswith("<b>rye</b>")
    assert MARKUP in hover(tab, tab.locator("#dispatch .chart").first)


def test_axes_and_hovers_follow_the_language(show, first):
    tab = show(in_spanish(first))
    chart = tab.locator("#stock .chart").first
    assert "2.000" in chart.locator(".ytick").all_text_contents()
    said = hover(tab, chart)
    assert "feb 2027" in said
    assert "Vendido: 1.500" in said


def test_a_phone_does_not_scroll_sideways(show, page, everything):  # noqa: F811
    page.set_viewport_size(PHONE)
    tab = show(everything)
    assert tab.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_printing_redraws_the_charts_to_fit_the_paper(show, first):
    tab = show(first)
    widest = "Math.max(...[...document.querySelectorAll('.main-svg')].map(s => s.clientWidth))"
    tab.evaluate(f"addEventListener('beforeprint', () => {{ window.printed = {widest}; }})")
    assert tab.pdf(format="A4").startswith(b"%PDF")
    assert 600 < tab.evaluate("printed") <= 700
    assert tab.evaluate(widest) > 1000


def test_the_page_forbids_any_fetch(page, first, tmp_path):  # noqa: F811
    write_report(tmp_path / "report.html", first)
    page.goto((tmp_path / "report.html").as_uri())
    assert page.evaluate("fetch('data:,hello').then(() => 'fetched', () => 'refused')") == "refused"
