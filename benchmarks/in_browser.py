"""In Chromium: first charts, controls and the ternary drag, beside a bare Streamlit app in the same run.

Run `python -m benchmarks.in_browser [first-chart] [controls] [ternary] [five-browsers] [--repeats N]`.
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.common import need_reference_data, show
from testbed.browser import (
    PAGES,
    QUIET_CHROMIUM,
    Server,
    choose,
    click,
    drop_folder,
    find_chromium,
    go_to,
    press_text,
    settle,
    upload,
    visit,
)
from testbed.reference import DATA

LINK_TARGET, CLICK_TARGET = 1.6, 3
"""As multiples of the bare app's time."""
ROWS_TARGET_SECONDS = 1
TERNARY_TARGET_MILLISECONDS = 50
MOVES = 5
BARE_APP = (
    *(sys.executable, "-m", "streamlit", "run", str(Path(__file__).with_name("baselines") / "bare_app.py")),
    *("--server.port=PORT", "--server.address=localhost", "--server.headless=true", "--server.fileWatcherType=none"),
    *("--browser.gatherUsageStats=false", "--runner.postScriptGC=false"),
)
FILES = {
    "indices": {"indices": "swordfish_cpue.csv", "cvs": "swordfish_se.csv"},
    "catch_curve": {"age_samples": "quillback_ages.csv"},
    "weights": {"catch_weights": "haddock_catch_weights.csv", "survey_weights": "haddock_survey_weights.csv"},
    "year_class": {"surveys": "plaice_cpue.csv"},
    "what_if": {},
}
MAIN_PICTURE = ".st-key-main_picture .main-svg"
# From the last key or click to the frame after the chart is redrawn, and to the end of the run, which sends the rows.
STOPWATCH = """() => {
    const lap = window.lap = {};
    for (const event of ['keydown', 'pointerup'])
        addEventListener(event, () => { if (!lap.chart) lap.start = performance.now(); }, true);
    const drawn = () => {
        const plot = document.querySelector('.js-plotly-plot');
        return plot?._fullLayout && JSON.stringify([plot.data, plot.layout.shapes, plot._fullLayout.font.size]);
    };
    const idle = () => document.querySelector('[data-test-script-state="notRunning"]');
    const before = drawn();
    const untilWhole = () => idle() ? lap.whole = performance.now() : requestAnimationFrame(untilWhole);
    const watcher = new MutationObserver(changes => {
        if (!changes.some(change => change.target instanceof SVGElement) || (drawn() ?? before) == before) return;
        watcher.disconnect();
        requestAnimationFrame(() => { lap.chart = performance.now(); untilWhole(); });
    });
    watcher.observe(document.body, {subtree: true, childList: true, attributes: true});
}"""
# From each move of the pointer that changed a break to just after the next frame is painted.
DRAG_WATCH = """knob => {
    window.laps = [];
    let age = knob.ariaValueNow;
    addEventListener('pointermove', ({timeStamp}) => requestAnimationFrame(() => {
        if (age == knob.ariaValueNow) return;
        age = knob.ariaValueNow;
        setTimeout(() => laps.push(performance.now() - timeStamp));
    }));
}"""


@contextmanager
def new_server(**command):
    with tempfile.TemporaryDirectory() as folder, Server(folder, **command) as server:
        yield server


@contextmanager
def new_page(browser):
    """With an empty cache."""
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        context.set_default_timeout(120_000)
        yield context.new_page()


def load(page, server, topic):
    if topic == "whole_stock":
        visit(page, server)
        drop_folder(page, DATA / "stocks" / "NScod")
        go_to(page, "Stock")
        return
    if topic == "lengths":
        visit(page, server, "catch_curve")
        upload(page, "age_samples", DATA / "siscowet_fish.csv")
        press_text(page, "By length")
        return
    visit(page, server, topic)
    for role, name in FILES[topic].items():
        upload(page, role, DATA / name)


def seconds_until(page, selector, action):
    start = time.perf_counter()
    action()
    page.wait_for_function("selector => document.querySelector(selector)", arg=selector)
    return time.perf_counter() - start


def first_visit(browser, path, selector, **command):
    with new_server(**command) as server, new_page(browser) as page:
        return seconds_until(page, selector, lambda: page.goto(f"{server.url}/{path}", wait_until="commit"))


def from_home(browser, topic):
    with new_server() as server, new_page(browser) as page:
        visit(page, server)
        page.wait_for_function("window.Plotly")
        return seconds_until(page, MAIN_PICTURE, page.locator(f".st-key-menu a[href*={PAGES[topic]}]").click)


def first_chart(browser, repeats):
    """Each on a new server. The rounds alternate, so that a busy spell slows all alike."""
    visits = {
        ("bare app", "direct link"): lambda: first_visit(browser, "", ".js-plotly-plot .main-svg", command=BARE_APP),
        ("home", "direct link"): lambda: first_visit(browser, "", ".st-key-story_chart .main-svg"),
    }
    for topic, path in PAGES.items():
        visits[topic, "direct link"] = lambda path=path: first_visit(browser, path, MAIN_PICTURE)
        visits[topic, "from home"] = lambda topic=topic: from_home(browser, topic)
    rounds = [{name: timed() for name, timed in visits.items()} for _ in range(repeats)]
    seconds = {name: statistics.median(one[name] for one in rounds) for name in visits}
    floor = seconds["bare app", "direct link"]
    show(
        {"page": page, "first chart": way, "seconds": own, "÷ bare app": own / floor, "target": LINK_TARGET}
        for (page, way), own in seconds.items()
    )


def stopwatch(page, action):
    page.evaluate(STOPWATCH)
    action()
    page.wait_for_function("window.lap.whole", polling=500)
    settle(page)
    return page.evaluate("[lap.chart, lap.whole].map(end => (end - lap.start) / 1000)")


def presses(page, label, key):
    return [lambda: page.get_by_role("slider", name=label).last.press(key)] * MOVES


def moves(page, topic):
    """Several moves of each control. Every refit is to settings that are not in the cache."""

    def picks(label, options):
        return [lambda option=option: choose(page, label, option, wait=False) for option in options]

    def types(label, values):
        field = page.get_by_label(label, exact=True)
        return [lambda value=value: (field.fill(str(value)), field.press("Enter")) for value in values]

    if topic == "what_if":
        yield "effort", presses(page, "Fishing effort", "ArrowLeft")
        yield "a larger size", presses(page, "Minimum size", "ArrowRight")[:4]
        return
    yield "row of a model", [page.locator(".models button").nth(row).click for row in (1, 2, 0, 2, 0)]
    if topic == "whole_stock":
        yield "natural mortality", types("Natural mortality (M)", (0.2, 0.25, 0.3))
    if topic == "indices":
        yield "presentation switch", [page.get_by_text("Presentation", exact=True).click] * 6
        yield "errors", picks("Errors", ["Heavy tails"])
        choose(page, "Errors", "Lognormal")
        yield "years compared", presses(page, "Earlier years", "ArrowLeft")[:2]
    if topic == "catch_curve":
        yield "sample", picks("Sample", ["2001", "1992", "1988", "1987", "1986"])
        yield "youngest age", types("Youngest age", range(20, 15, -1))
    if topic == "lengths":
        yield "first class", picks("First class", ["480–500", "460–480", "520–540", "440–460"])
    if topic == "weights":
        yield "age in the answer", presses(page, "Age in the answer", "ArrowRight")[:3]
        yield "ages forecast", presses(page, "Ages that the rules forecast", "ArrowLeft")[:3]
        yield "errors", picks("Errors", ["Normal", "Lognormal"])
    if topic == "year_class":
        yield "fully caught fish", picks("Fully caught fish", [f"Age {age} and over" for age in (2, 3, 4)])
        yield "errors", picks("Errors", ["Student t", "Gamma"])


def controls(browser, repeats):
    """`chart` is the main picture redrawn. The rows of models follow it.

    The bare app's slider is moved after each of our moves, so that a busy spell slows both alike.
    """
    laps = defaultdict(list)
    for _ in range(repeats):
        with new_server() as server, new_server(command=BARE_APP) as bare:
            for topic in (*PAGES, "lengths"):
                with new_page(browser) as page, new_page(browser) as floor:
                    visit(floor, bare)
                    slide = presses(floor, "Slope", "ArrowRight")[0]
                    for _ in range(MOVES):  # Its first few are slower, which would flatter ours.
                        stopwatch(floor, slide)
                    load(page, server, topic)
                    for name, actions in moves(page, topic):
                        laps[topic, name] += [(*stopwatch(page, one), stopwatch(floor, slide)[0]) for one in actions]
    medians = {key: map(statistics.median, zip(*own, strict=True)) for key, own in laps.items()}
    show(
        {"page": page, "control": name, "chart (s)": chart, "bare app (s)": floor, "÷ bare app": chart / floor}
        | {"target": CLICK_TARGET, "rows later (s)": whole - chart, "target (s)": ROWS_TARGET_SECONDS}
        for (page, name), (chart, whole, floor) in medians.items()
    )


def ternary(browser, repeats):
    rows = []
    with new_server() as server:
        for name in ("quillback_ages.csv", "stocks/Plaice/survey.dat"):
            with new_page(browser) as page:
                visit(page, server, "catch_curve")
                upload(page, "age_samples", DATA / name)
                click(page, "All years", "tab")
                for _ in range(page.locator('.all-ages [aria-pressed="false"]').count()):
                    page.locator('.all-ages [aria-pressed="false"]').first.click()
                knob = page.get_by_role("slider", name="Middle-aged fish")
                knob.evaluate(DRAG_WATCH)
                knob.hover()
                box = knob.bounding_box()
                page.mouse.down()
                for rise in [*range(0, 120, 8), *range(120, 0, -8)] * repeats:
                    page.mouse.move(box["x"], box["y"] - rise)
                    page.wait_for_timeout(50)
                laps, samples = page.evaluate("laps"), page.locator(".ternary .sample").count()
                rows.append(
                    {"ternary drag": name, "samples": samples, "moves": len(laps), "median ms": statistics.median(laps)}
                    | {"worst ms": max(laps), "target": TERNARY_TARGET_MILLISECONDS}
                )
    show(rows)


def five_browsers(browser, _):
    """Each loads every real file and opens every tab, all five asking at once."""
    with new_server() as server:
        process, peak, waits = psutil.Process(server.process.pid), 0, []
        pages = [browser.new_context().new_page() for _ in range(5)]
        for topic in PAGES:
            for page in pages:
                load(page, server, topic)
            for label in pages[0].get_by_role("tab").all_inner_texts()[1:]:
                start = time.perf_counter()
                for page in pages:
                    page.get_by_role("tab", name=label, exact=True).click()
                for page in pages:
                    settle(page)
                waits.append(time.perf_counter() - start)
                peak = max(peak, process.memory_info().rss)
        for page in pages:
            page.context.close()
    print(f"Five browsers: the server peaked at {peak / 2**20:.0f} MB. All five had a new tab drawn after ", end="")
    print(f"{statistics.median(waits):.1f} s (median) and {max(waits):.1f} s (worst).")


PARTS = {"first-chart": first_chart, "controls": controls, "ternary": ternary, "five-browsers": five_browsers}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--repeats", type=int, default=3, help="of every measurement but the five browsers'")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part called {', '.join(unknown)}")
    need_reference_data()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET_CHROMIUM)
        for part in options.parts or PARTS:
            PARTS[part](browser, options.repeats)


if __name__ == "__main__":
    main()
