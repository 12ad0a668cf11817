"""Retakes the tutorials' pictures, by following each tutorial in the running app.

    python -m docs.tutorials.take_pictures [TUTORIAL ...]

It needs the test extras and Chromium. Each tutorial is one function, which gets a fresh dashboard on its home page.
"""

import io
import re
import sys
import tempfile
from pathlib import Path
from unittest import mock

from PIL import Image
from playwright.sync_api import expect, sync_playwright
from plotly.graph_objects import Figure

from testbed.browser import (
    PATIENCE,
    QUIET_CHROMIUM,
    Server,
    click,
    drop,
    enter,
    find_chromium,
    go_to,
    open_view,
    press_text,
    settle,
    upload,
    visit,
)

HERE = Path(__file__).parent
PICTURES = HERE / "pictures"
PROJECTOR = {"width": 1280, "height": 720}
PHONE = {"width": 375, "height": 667}
WIDEST = 960
COLOURS = 64


def keep(name, *screenshots):
    """Side by side, as one small palette PNG."""
    parts = [Image.open(io.BytesIO(screenshot)) for screenshot in screenshots]
    gap, left = 24, 0
    picture = Image.new("RGB", (sum(part.width + gap for part in parts) - gap, max(p.height for p in parts)), "#ddd")
    for part in parts:
        picture.paste(part, (left, 0))
        left += part.width + gap
    picture.thumbnail((WIDEST, picture.height), Image.Resampling.LANCZOS)
    path = PICTURES / f"{name}.png"
    picture.quantize(COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(path, optimize=True)
    print(f"{path.name}: {path.stat().st_size // 1000} kB")


def shot(page):
    page.mouse.move(0, 0)  # Or a tooltip may cover something.
    return page.screenshot(animations="disabled")


def nudge(page, lever, steps):
    for _ in range(steps):
        page.get_by_role("slider", name=lever).press("ArrowRight")
        settle(page)


def record_a_decision(page, why):
    click(page, "Record a decision")
    page.get_by_label("Why it was chosen").fill(why)
    click(page, "Record the decision")
    page.keyboard.press("Escape")


def downloaded(page, button):
    with page.expect_download(timeout=PATIENCE) as started:
        page.get_by_role("button", name=button).click()
    return started.value.path().read_text(encoding="utf-8")


def vote(page, ballots):
    """A phone for each ballot, which lists the words of the buttons to tap. Gives the first phone's screens."""
    expect(page.locator(".code")).to_be_visible()
    link, screens = page.get_by_role("link", name="QR code").get_attribute("href"), []
    for ballot in ballots:
        with page.context.browser.new_context(viewport=PHONE, is_mobile=True) as context:
            phone = context.new_page()
            phone.goto(link)
            for words in ballot:
                button = phone.get_by_role("button", name=words, exact=True)
                expect(button).to_be_visible()
                screens += [phone.screenshot()] if ballot is ballots[0] else []
                button.click()
            expect(phone.get_by_role("status")).to_contain_text("counted")
    expect(page.locator(".turnout")).to_contain_text(f"{len(ballots)} phones")
    return screens


def files_to_a_decision(page):
    with page.expect_download() as started:
        page.get_by_role("button", name="Download its files").click()
    content = started.value.path().read_bytes()
    drop(page, {"name": started.value.suggested_filename, "mimeType": "application/zip", "buffer": content})
    enter(page, "The stock's name", "Practice stock")
    keep("files-home", shot(page))
    go_to(page, "Indices")
    click(page, "Leave it out")

    go_to(page, "Year classes")
    keep("files-deaths", shot(page))
    click(page, "Compare", "tab")
    open_view(page, "Retrospective", "Compare")
    keep("files-retrospective", shot(page))

    go_to(page, "What if")
    click(page, "Pin")
    nudge(page, "Fishing effort", 4)
    nudge(page, "Minimum size", 4)
    keep("files-what-if", shot(page))
    record_a_decision(page, "A smaller drop, and more catch in the end.")

    go_to(page, "Save")
    assert "A smaller drop, and more catch in the end." in downloaded(page, "Download the report")


def lengths_to_a_minimum_size(page):
    go_to(page, "Catch curve")
    upload(page, "age_samples", HERE.parents[1] / "sample_data" / "simulated_landing_site.csv")
    enter(page, "L∞ (cm)", 48)
    enter(page, "K (per year)", 0.35)
    expect(page.get_by_test_id("stToast")).to_have_count(0)
    keep("lengths-deaths", shot(page))
    go_to(page, "What if")
    enter(page, "Length at which half are mature (cm)", 26)
    nudge(page, "Fishing effort", 4)
    nudge(page, "Minimum size", 7)
    keep("lengths-what-if", shot(page))


def in_python(page):
    """Each figure that the script shows, in turn."""
    script = "\n".join(re.findall(r"```python\n(.*?)```", (HERE / "in-python.md").read_text(encoding="utf-8"), re.S))
    figures = []
    with mock.patch.object(Figure, "show", lambda figure: figures.append(figure)):
        exec(script, {})
    page.goto("about:blank")
    page.set_viewport_size({"width": 760, "height": 440})
    for name, figure in zip(("deaths", "what-if", "saithe"), figures, strict=True):
        page.set_content(figure.update_layout(height=420).to_html())
        expect(page.locator(".main-svg").first).to_be_visible()
        keep(f"python-{name}", shot(page))


def chairing_a_meeting(page):
    go_to(page, "Year classes")
    click(page, "Ask the room")

    page.goto(page.url.rsplit("/", 1)[0])  # The next day.
    settle(page)
    click(page, "Continue your last work")
    go_to(page, "Meeting")
    press_text(page, "Presentation")
    unsure = "Don't know"
    ballots = [
        ["Faster now", "Better each year", unsure, unsure],
        ["Faster now", "Better each year", unsure, unsure],
        ["About the same", "Much the same", unsure, unsure],
    ]
    screens = vote(page, ballots)
    expect(page.get_by_text("3 answered")).to_have_count(4)
    keep("meeting-invitation", shot(page))
    keep("meeting-phones", screens[0], screens[1], screens[2])
    click(page, "Show of hands", "tab")
    press_text(page, "Question 2")
    page.get_by_label("Better each year", exact=True).fill("4")

    click(page, "Reveal the statistics")
    keep("meeting-reveal", shot(page))
    click(page, "Decide")
    page.get_by_text("B, “").click()
    page.get_by_label("Why it was chosen").fill("The survey boat has had new nets and a new sonar.")
    click(page, "Record the decision")
    page.keyboard.press("Escape")

    click(page, "Take the decision to What if")
    click(page, "Ask the room")
    vote(page, [["A fifth", "Ten years"], ["A tenth", "For good"], ["A third", "For good"]])
    click(page, "Reveal the statistics")
    click(page, "See which options the room could bear")
    click(page, "Pin")
    nudge(page, "Fishing effort", 2)
    keep("meeting-options", shot(page))
    record_a_decision(page, "Most of us could bear it.")

    go_to(page, "Save")
    handout = downloaded(page, "Download the handout")
    page.set_viewport_size({"width": 800, "height": 600})
    page.goto("about:blank")
    page.set_content(handout)
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    keep("meeting-handout", page.screenshot(full_page=True))


TUTORIALS = {
    "files-to-a-decision": files_to_a_decision,
    "chairing-a-meeting": chairing_a_meeting,
    "lengths-to-a-minimum-size": lengths_to_a_minimum_size,
    "in-python": in_python,
}


def main(names):
    if unknown := set(names) - set(TUTORIALS):
        sys.exit(f"There is no tutorial {', '.join(sorted(unknown))}. Choose among {', '.join(TUTORIALS)}.")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=find_chromium(playwright), args=QUIET_CHROMIUM)
        for name in names or TUTORIALS:
            with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
                page = chromium.new_context(viewport=PROJECTOR).new_page()
                visit(page, server)
                TUTORIALS[name](page)
                page.context.close()


if __name__ == "__main__":
    main(sys.argv[1:])
