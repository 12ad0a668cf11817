"""Retakes the tutorials' pictures, by following each tutorial in the running app.

    python -m docs.tutorials.take_pictures [TUTORIAL ...]

It needs the test extras and Chromium. Each tutorial is one function, which gets a fresh dashboard on its home page.
"""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from testbed.browser import PATIENCE, QUIET_CHROMIUM, Server, click, find_chromium, go_to, press_text, settle, visit

PICTURES = Path(__file__).with_name("pictures")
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


def chairing_a_meeting(page):
    go_to(page, "Year classes")
    click(page, "Ask the room")
    click(page, "Wording", "tab")
    page.get_by_label("Name of the stock").fill("Rehearsal cod")
    click(page, "Save the wording")

    page.goto(page.url.rsplit("/", 1)[0])  # The next day.
    settle(page)
    click(page, "Continue your last work")
    go_to(page, "Meeting")
    press_text(page, "Presentation")
    unsure = "Don't know"
    ballots = [
        ["Faster now", "They keep away", "Much the same", "Nearly all counted", unsure],
        ["Faster now", "They keep away", "Much the same", "Nearly all counted", unsure],
        ["About the same", "They get caught", unsure, "Much is missed", unsure],
    ]
    screens = vote(page, ballots)
    keep("meeting-invitation", shot(page))
    keep("meeting-phones", screens[0], screens[1], screens[3])
    click(page, "Show of hands", "tab")
    press_text(page, "Question 2")
    page.get_by_label("They keep away", exact=True).fill("4")
    click(page, "Save and go on")

    click(page, "Reveal the statistics")
    keep("meeting-reveal", shot(page))
    print(page.locator(".sentence").inner_text())
    click(page, "Decide")
    page.get_by_text("The room's answer (").click()
    page.get_by_label("Why it was chosen").fill("The big fish stay on rough ground, where no one can tow.")
    click(page, "Record the decision")
    page.keyboard.press("Escape")

    click(page, "Take the room's assumptions to What if")
    click(page, "Ask the room")
    vote(page, [["A fifth", "Ten years"], ["A tenth", "For good"], ["A third", "For good"]])
    click(page, "Reveal the statistics")
    click(page, "See which options the room could bear")
    click(page, "Pin")
    effort = page.get_by_role("slider", name="Fishing effort")
    for _ in range(2):
        effort.press("ArrowRight")
        settle(page)
    keep("meeting-options", shot(page))
    click(page, "Record a decision")
    page.get_by_label("Why it was chosen").fill("Most of us could bear it.")
    click(page, "Record the decision")
    page.keyboard.press("Escape")

    go_to(page, "Save")
    with page.expect_download(timeout=PATIENCE) as started:
        page.get_by_role("button", name="Download the handout").click()
    page.set_viewport_size({"width": 800, "height": 600})
    page.goto("about:blank")
    page.set_content(started.value.path().read_text(encoding="utf-8"))
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    keep("meeting-handout", page.screenshot(full_page=True))


TUTORIALS = {
    "chairing-a-meeting": chairing_a_meeting,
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
