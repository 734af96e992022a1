import shutil

import pytest
from playwright.sync_api import sync_playwright

import jostle
from support import ODD_NAMES, noisy_trip, noisy_trips

SECTIONS = [
    "Comparison",
    "Modes and their trips",
    "Refusals, outliers and flags",
    "Linear acceleration",
    "Activity",
    "Hourly features",
    "Shakes",
    "Comfort and motion sickness",
    "Vibration",
    "Counts",
    "Steps",
    "Days and sleep",
    "Settings",
]
# The browser's own services must not go looking for the network.
OFFLINE = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]


def test_the_page_in_a_browser(results, tmp_path):
    if not (browser_path := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("there is no Chromium or Chrome on the path")
    (path,) = jostle.write_report(results, tmp_path / "r.html", trips=[0], title="<i>Rides")
    problems, requests, colours = [], set(), set()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path, args=OFFLINE)
        for width, scheme in ((1280, "light"), (360, "dark")):
            page = browser.new_page(viewport={"width": width, "height": 800}, color_scheme=scheme)
            for event in ("console", "pageerror", "dialog"):
                page.on(event, lambda problem: problems.append(problem))
            page.on("request", lambda request: requests.add(request.url))
            page.goto(path.as_uri())
            page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")

            assert page.locator("h1, h2").all_inner_texts() == ["<i>Rides", *SECTIONS]
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert page.locator("b, i, script").count() == 0
            assert set(ODD_NAMES) <= set(page.locator("td").all_text_contents())
            legends = set(page.locator("svg text").all_text_contents())
            assert {"<b> (2 trips)", "$x^$ (2 trips)", "_bus (1 trip)", "=1+1 (2 trips)"} <= legends
            assert page.get_by_text("Spectra by mode, as density").count() == 1
            assert "--trip" in page.locator("code").all_text_contents()
            assert page.get_by_text("too short").count() > 0
            for text in ("Frequency (Hz)", "_bus (1 trip)"):  # of an axis, and of a legend
                first = page.locator("svg text", has_text=text).first
                colours.add(first.evaluate("text => getComputedStyle(text).fill"))
    assert (problems, requests, len(colours)) == ([], {path.as_uri()}, 2)


def test_ten_thousand_trips_make_a_small_page_that_says_what_it_left_out(tmp_path):
    trips = (noisy_trip(str(seed), "ABC"[seed % 3], 400, seed) for seed in range(10_000))
    results = jostle.analyze(trips, tmp_path / "r.h5", clip=0, window=5, threads=1)
    (path,) = jostle.write_report(results, tmp_path / "r.html")
    assert path.stat().st_size < 10e6
    assert "Left out: 3,274 of 3,334 trips" in path.read_text()
    assert "30 of 3,334 trips" in path.read_text()


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_figures_are_saved_and_replaced(tmp_path, kind, start):
    results = jostle.analyze(noisy_trip(), tmp_path / "r.h5")
    options = {"figures": tmp_path / "figures", "figure_format": kind}
    for _ in range(2):
        _, *figures = jostle.write_report(results, tmp_path / "r.html", **options)
    assert len(figures) == 5
    assert all(path.read_bytes().startswith(start) for path in figures)


def test_someone_elses_page_is_not_overwritten(tmp_path):
    (tmp_path / "index.html").write_text("<p>mine")
    with pytest.raises(jostle.OutputError, match="left as it is"):
        jostle.write_report(
            jostle.analyze(noisy_trips(1), tmp_path / "r.h5"), tmp_path / "index.html"
        )
