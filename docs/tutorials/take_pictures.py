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

from testbed.browser import QUIET_CHROMIUM, Server, click, find_chromium, go_to, visit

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


def chairing_a_meeting(page):
    go_to(page, "Year classes")
    click(page, "Ask the room")
    expect(page.locator(".code")).to_be_visible()
    keep("meeting-invitation", shot(page))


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
