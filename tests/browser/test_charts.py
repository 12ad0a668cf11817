"""The page's own charts and band, which Streamlit neither themes nor sanitises."""

import sys

from playwright.sync_api import expect

from testbed.browser import Server, choose, click, settle, typed_file, upload, visit
from testbed.reference import ROOT

PLOT = ".st-key-main_picture .js-plotly-plot"


def test_a_refit_redraws_the_same_chart_and_a_row_keeps_the_keyboards_place(page, server):
    visit(page, server, "catch_curve")
    plot = page.locator(PLOT).element_handle()
    choose(page, "Sample", "2020 survey")
    expect(page.locator(".chart h2")).to_contain_text("2020")
    assert plot.evaluate("plot => plot.isConnected")
    row = page.locator(".models button").nth(2)
    row.press("Enter")
    settle(page)
    expect(row).to_be_focused()


def test_a_chart_follows_the_theme(page, server):
    visit(page, server, "weights")
    seen = set()
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        settle(page)
        ink = page.locator(".answer").evaluate("text => getComputedStyle(text).color")
        expect(page.locator(f"{PLOT} .ytick text").first).to_have_css("fill", ink)
        seen.add(ink)
    assert len(seen) == 2


def test_a_plain_streamlit_run_draws_its_charts(page, tmp_path):
    command = (sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py"), "--server.port=PORT")
    with Server(tmp_path, "--server.headless=true", "--server.address=localhost", command=command) as plain:
        visit(page, plain, "catch_curve")
        expect(page.locator(f"{PLOT} .barlayer .point").first).to_be_visible()


def test_warnings_keep_a_name_as_text_and_any_of_their_remedies_works(page, server):
    name = '<img src=x id=i>"'
    rows = [
        f"{index},{2000 + year},{(1 + 0.1 * (year * step % 3)) * 1.2 ** (year * (step == 1)):.4f}"
        for step, index in enumerate(['"<img src=x id=i>"""', "B", "C", "D"], 1)
        for year in range(15)
    ]
    visit(page, server, "indices")
    upload(page, "indices", typed_file("names.csv", "\n".join(["index,year,value", "B,2015,0", *rows])))
    expect(page.locator(".warning")).to_contain_text("A zero is taken to mean")
    expect(page.locator(f"{PLOT} .legendtext").filter(has_text="img")).to_have_text(name)
    click(page, "warnings")
    expect(page.get_by_role("list", name="Warnings")).to_contain_text(f"{name} gains")
    assert page.locator("img#i").count() == 0
    click(page, "Leave it out")
    expect(page.locator(f"{PLOT} .legendtext").filter(has_text="img")).to_have_count(0)
    expect(page.get_by_test_id("stMain")).not_to_contain_text(f"{name} gains")
