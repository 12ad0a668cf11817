"""In Chromium: from moving a control to the redrawn figure, and the server's memory with five browsers.

Run `python -m benchmarks.in_browser`. Each median is also given as a ratio to its target.
"""

import statistics
import tempfile
import time
from itertools import product

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.common import need_reference_data, show
from tests.browser.driver import (
    PAGES,
    QUIET_CHROMIUM,
    Server,
    choose,
    click,
    find_chromium,
    press_text,
    settle,
    upload,
    visit,
)
from tests.reference import DATA

TARGETS = {"first result": 3, "display": 0.3, "refit": 1}
FILES = {
    "indices": {"indices": "swordfish_cpue.csv", "cvs": "swordfish_se.csv"},
    "catch_curve": {"ages": "quillback_ages.csv"},
    "weights": {"catch_weights": "haddock_catch_weights.csv", "survey_weights": "haddock_survey_weights.csv"},
    "year_class": {"cpue": "plaice_cpue.csv"},
}
FOLDS = {"cvs": "CVs or standard errors (optional)", "survey_weights": "Survey weights (optional)"}
# Starts a clock at the last key or click, and stops it at the frame after a figure is next drawn.
STOPWATCH = """() => {
    window.lap = {};
    for (const event of ['keydown', 'pointerup'])
        addEventListener(event, () => { if (!lap.end) lap.start = performance.now(); }, true);
    const drawn = () => [...document.querySelectorAll('.js-plotly-plot')].map(plot => JSON.stringify(
        [plot._fullData?.map(trace => [trace.x, trace.y, trace.b, trace.line?.width]), plot._fullLayout?.font.size]
    )).join();
    const before = drawn();
    const watcher = new MutationObserver(changes => {
        if (!changes.some(change => change.target instanceof SVGElement) || drawn() == before) return;
        watcher.disconnect();
        requestAnimationFrame(() => { lap.end = performance.now(); });
    });
    watcher.observe(document.body, {subtree: true, childList: true, attributes: true});
}"""


def load(page, server, topic):
    visit(page, server, topic)
    for slot, name in FILES[topic].items():
        if slot in FOLDS:
            press_text(page, FOLDS[slot])
        upload(page, slot, DATA / name)
        click(page, "Close")


def stopwatch(page, actions):
    seconds = []
    for action in actions:
        page.evaluate(STOPWATCH)
        action()
        page.wait_for_function("window.lap.end", polling=500)
        seconds.append(page.evaluate("(lap.end - lap.start) / 1000"))
        settle(page)
    return statistics.median(seconds)


def controls(page, topic):
    """Five moves of each control. Every refit is to settings that are not in the cache."""

    def picks(label, options):
        return [lambda option=option: choose(page, label, option, wait=False) for option in options]

    def presses(label, key):
        return [lambda: page.get_by_role("slider", name=label).last.press(key)] * 5

    def clicks(texts):
        return [page.get_by_test_id("stSidebar").get_by_text(text, exact=True).click for text in texts]

    def types(label, values):
        field = page.get_by_label(label, exact=True)
        return [lambda value=value: (field.fill(str(value)), field.press("Enter")) for value in values]

    if topic == "indices":
        yield "display", "presentation switch", [page.get_by_text("Presentation", exact=True).click] * 6
        yield "refit", "index off (level model)", clicks(["URU_LL", "SA_LL", "BRA_LL2", "JPN_LL2", "SPA_LL1"])
        press_text(page, "Multiplicative model")
        yield "refit", "κ", presses("Pull of odd values", "ArrowLeft")
    if topic == "catch_curve":
        yield "display", "case shown", picks("Case shown", ["1:", "2:", "4:", "3:", "1:"])
        yield "display", "ternary age break", presses("Young fish", "ArrowRight")
        yield "refit", "youngest age", types("Youngest age used (k)", range(6, 11))
    if topic == "weights":
        yield (
            "display",
            "rule shown",
            picks("Rule shown", ["Last year", "Model 8", "Recent mean", "Cohort", "Model 8"]),
        )
        yield "refit", "regression years", presses("Years in the regression", "ArrowLeft")
    if topic == "year_class":
        yield "display", "candidate shown", picks("Candidate shown", ["C1:", "C3:", "C9:", "C11:", "C21:"])
        press_text(page, "Choose by switches")
        press_text(page, "Years, ages and timing of a fleet")
        yield "refit", "fleet's years (48 candidates)", presses("Years", "ArrowLeft")


def first_result(browser, topic, from_home):
    """On a server that has fitted nothing yet, in a browser with an empty cache."""
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, browser.new_context() as context:
        page = context.new_page()
        if from_home:
            visit(page, server)
            page.locator(".js-plotly-plot .main-svg").first.wait_for()
        start = time.perf_counter()
        if from_home:
            page.locator(f".st-key-menu a[href^={PAGES[topic]}]").click()
            page.get_by_role("heading", name="Which model?").wait_for(state="attached")
            page.get_by_role("heading", name="The simulated stock").wait_for(state="detached")
        else:
            page.goto(f"{server.url}/{PAGES[topic]}")
        page.locator(".js-plotly-plot .main-svg").first.wait_for()
        return time.perf_counter() - start


def five_browsers(browser, server):
    """Each loads every real file and opens every tab, all five asking at once."""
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
    print(f"Five browsers: the server peaked at {peak / 2**20:.0f} MB. All five had a new tab drawn after ", end="")
    print(f"{statistics.median(waits):.1f} s (median) and {max(waits):.1f} s (worst).")


def main():
    need_reference_data()
    rows = []
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET_CHROMIUM)
        for topic, (name, from_home) in product(PAGES, {"from the menu": True, "by direct link": False}.items()):
            rows.append((topic, "first result", name, first_result(browser, topic, from_home)))
        with Server(folder) as server:
            for topic in PAGES:
                with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
                    load(page := context.new_page(), server, topic)
                    rows += [(topic, kind, name, stopwatch(page, moves)) for kind, name, moves in controls(page, topic)]
            show(
                {"page": page, "kind": kind, "control": name, "seconds": seconds, "÷ target": seconds / TARGETS[kind]}
                for page, kind, name, seconds in rows
            )
            five_browsers(browser, server)


if __name__ == "__main__":
    main()
