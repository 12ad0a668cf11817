"""The live bubble plot and ternary diagram."""

import io
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg

from fishidx_core.catch_curve.present.all_years import age_shares, stills
from fishidx_core.display import plotting
from fishidx_core.record import Workspace
from fishidx_core.topics import CATCH_CURVE
from testbed.browser import click, settle, typed_file, upload, visit

YOUNG, MIDDLE = "Young fish are up to age", "Middle-aged fish are up to age"
BOXES = "nodes => nodes.map(node => node.getBoundingClientRect().toJSON())"


@pytest.fixture(scope="module")
def study():
    return CATCH_CURVE.study(Workspace())


def open_all_years(page, server):
    visit(page, server, "catch_curve")
    click(page, "All years", "tab")
    page.locator(".ternary .sample").first.wait_for()


def knob(page, name):
    return page.get_by_role("slider", name=name)


def breaks(page):
    return tuple(int(knob(page, name).get_attribute("aria-valuenow")) for name in (YOUNG, MIDDLE))


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def shares_at(page, selector):
    """Marks' places, or lines' far ends, turned back into three shares by the corners of the drawn triangle."""
    corners, *places = page.locator(f".ternary .triangle, .ternary {selector}").evaluate_all(
        r"""nodes => nodes.map(node => (node.getAttribute('transform')?.split(' ')[0] ?? node.getAttribute('d'))
            .match(/[\d.]+/g).map(Number))"""
    )
    by_corner = np.vstack([np.reshape(corners[:6], (3, 2)).T, np.ones(3)])
    return np.linalg.solve(by_corner, np.array([[*place[-2:], 1] for place in places]).T).T


def colliding(boxes):
    return [
        (one, other)
        for one, other in combinations(boxes, 2)
        if min(one["right"], other["right"]) > max(one["left"], other["left"]) + 1
        and min(one["bottom"], other["bottom"]) > max(one["top"], other["top"]) + 1
    ]


def messages_sent(page):
    """Without the page's regular check for a waiting room."""
    sent = []

    def note(frame):
        if not BackMsg.FromString(frame).rerun_script.is_auto_rerun:
            sent.append(frame)

    page.on("websocket", lambda socket: socket.on("framesent", note))
    return sent


def expect_python_figures(page, study):
    drawn = {trace.name: trace for trace in stills(study.analysis, study.analysis.case, breaks(page))[1].content.data}
    wanted = {name: np.column_stack([trace.b, trace.c, trace.a]) for name, trace in drawn.items()}
    for position, source in enumerate(["commercial", "survey"]):
        np.testing.assert_allclose(shares_at(page, f'.sample[data-source="{position}"]'), wanted[source], atol=1e-6)
    np.testing.assert_allclose(shares_at(page, ".fit"), wanted["Fitted"], atol=0.0011)
    np.testing.assert_allclose(shares_at(page, ".equal"), [[0.5, 0.5, 0]], atol=1e-6)
    usual = [wanted[f"Usual ratio: {source}"][1] for source in ("survey", "commercial")]
    ends = [end / end.sum() for end in usual]
    np.testing.assert_allclose(shares_at(page, ".usual"), ends, atol=1e-6)


def test_the_ternary_follows_a_drag_with_no_message_and_the_breaks_are_saved(page, server, study):
    sent = messages_sent(page)
    open_all_years(page, server)
    left, right = page.locator(".all-ages .picture").evaluate_all(BOXES)
    assert left["right"] <= right["left"] < right["right"] <= 1280
    assert left["top"] == right["top"] < right["bottom"] <= 720
    assert page.locator(".ternary").get_by_text("Simulated data").is_visible()
    expect_python_figures(page, study)

    (x, y), before, seen = centre(knob(page, MIDDLE)), len(sent), {breaks(page)}
    page.mouse.move(x, y)
    page.mouse.down()
    for rise in (20, 45, 70):
        page.mouse.move(x, y - rise, steps=3)
        seen.add(breaks(page))
        expect_python_figures(page, study)
        labels = page.locator(".ternary .year").evaluate_all(BOXES)
        assert len(labels) > 5
        assert not colliding(labels)
    settle(page)
    assert len(seen) == 4
    assert len(sent) == before > 0
    page.mouse.up()
    settle(page)
    assert len(sent) > before

    dragged = breaks(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    table = pd.read_csv(io.BytesIO(download.value.path().read_bytes()))
    pd.testing.assert_frame_equal(
        table, age_shares(study.analysis, study.analysis.case).table(dragged), check_dtype=False
    )
    with page.expect_download() as download:
        page.get_by_role("button", name="Download image").click()
    assert download.value.suggested_filename == "simulated_ages_in_every_year.png"
    image = download.value.path().read_bytes()
    assert image.startswith(b"\x89PNG")
    assert len(image) > 50_000
    page.reload()
    settle(page)
    click(page, "All years", "tab")
    assert breaks(page) == dragged


def test_pointing_lights_a_year_in_both_play_walks_on_and_a_click_fits(page, server):
    open_all_years(page, server)
    lit = page.locator(".all-ages .lit")

    def lit_years():
        return lit.evaluate_all("nodes => nodes.map(node => node.dataset.year)")

    page.mouse.move(*centre(page.locator('.ternary .sample[data-year="2020"]')))
    assert lit_years() == ["2020", "2020"]
    second = centre(page.locator(".bubble-plot .bubbles").nth(1))
    page.mouse.move(*second)
    assert lit_years() == ["1998", "1998"]
    expect(page.locator(".readout")).to_contain_text("1998 commercial, 450 fish")
    page.mouse.click(*second)
    settle(page)
    assert page.locator(".bubble-plot .fitted").last.bounding_box()["x"] == pytest.approx(second[0], abs=15)
    expect(page.get_by_test_id("stSidebar").locator('input[value*="1998 commercial"]')).to_have_count(1)

    page.get_by_role("button", name="Play").click()
    expect(page.locator(".readout")).to_contain_text("2000")
    page.get_by_role("button", name="Pause").click()
    assert len(set(lit_years())) == 1
    assert int(lit_years()[0]) >= 2000
    page.locator(".all-ages").get_by_role("button", name="commercial").click()
    assert page.locator('.ternary .sample[data-source="0"]').count() == 0


def test_the_keyboard_moves_the_breaks_and_chooses_a_year(page, server, study):
    open_all_years(page, server)
    young, middle = breaks(page)
    knob(page, YOUNG).focus()
    for _ in range(middle - young):
        page.keyboard.press("ArrowUp")
    settle(page)
    page.keyboard.press("ArrowUp")  # The focus outlives the saving.
    settle(page)
    assert breaks(page) == (middle + 1, middle + 2)
    expect_python_figures(page, study)
    expect(page.get_by_role("columnheader", name=f"Old ({middle + 3}+)")).to_be_attached()
    page.keyboard.press("Shift+Tab")
    for key in ("Home", "ArrowRight", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    settle(page)
    expect(page.get_by_test_id("stSidebar").locator('input[value*="2000 survey"]')).to_have_count(1)


def test_a_finger_drags_a_break_and_taps_a_year_and_names_stay_text(chromium, server):
    name = "<img src=x onerror=alert(1)>"
    rows = [
        f"{year},{source},{age},{round(400 * (0.5 + year % 7 / 20) ** age)}"
        for year, source in ((2001, name), (2002, name), (2003, "b"))
        for age in range(1, 9)
    ]
    with chromium.new_context(viewport={"width": 1280, "height": 720}, has_touch=True) as context:
        page = context.new_page()
        visit(page, server, "catch_curve")
        upload(page, "age_samples", typed_file("mine.csv", "\n".join(["year,source,age,count", *rows])))
        page.set_viewport_size({"width": 390, "height": 1100})
        page.reload()
        settle(page)
        click(page, "All years", "tab")
        pictures = page.locator(".all-ages")
        expect(pictures.get_by_role("button", name=name)).to_be_visible()
        assert pictures.locator("img").count() == pictures.get_by_text("Simulated data").count() == 0
        assert all(0 <= box["left"] < box["right"] <= 390 for box in pictures.locator(".picture").evaluate_all(BOXES))

        (x, y), before, places = centre(knob(page, MIDDLE)), breaks(page), shares_at(page, ".sample")
        finger = context.new_cdp_session(page)
        for kind, rise in (("touchStart", 0), ("touchMove", 30), ("touchMove", 70)):
            finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - rise}]})
        expect(knob(page, MIDDLE)).to_have_attribute("aria-valuenow", str(before[1] + 2))
        assert (shares_at(page, ".sample")[:, 2] < places[:, 2]).all()
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        expect(page.get_by_role("columnheader", name=f"Old ({before[1] + 3}+)")).to_be_attached()
        first = centre(page.locator(".bubble-plot .bubbles").first)
        page.touchscreen.tap(*first)
        settle(page)
        expect(page.locator(".readout")).to_contain_text(f"2001 {name}")
        assert centre(page.locator(".bubble-plot .fitted"))[0] == pytest.approx(first[0], abs=1)


def test_the_stills_year_labels_do_not_collide_at_the_reports_width(page, study):
    chart = plotting.dressed(stills(study.analysis, study.analysis.case, None)[1].content, 12, True).update_layout(
        width=700
    )
    page.set_content(chart.to_html())
    page.locator(".textpoint").first.wait_for()
    labels = page.locator(".textpoint text").evaluate_all(BOXES)
    assert len(labels) > 5
    assert not colliding(labels)
