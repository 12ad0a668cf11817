import re

from playwright.sync_api import expect

from testbed.browser import click, go_to, visit
from tests.browser.meeting_steps import another_tab, ask_the_room, download, main

GIVEAWAYS = re.compile(r"probably|\bZ\b|born (in )?\d{4}|in 100|AICc")


def test_no_page_of_an_open_tab_gives_the_answer_while_a_room_waits(server, page, tmp_path):
    visit(page, server, "catch_curve")
    projector = another_tab(page, f"{server.url}/year_class_curves")
    assert GIVEAWAYS.search(projector.locator("body").inner_text())
    ask_the_room(page)
    expect(main(projector)).to_contain_text("statistics are hidden")

    labels = [link.strip() for link in projector.locator(".st-key-menu").get_by_role("link").all_inner_texts()]
    assert len(labels) >= 7
    for label in labels:
        go_to(projector, label)
        for fold in projector.locator("summary").all():
            fold.click()
        questions = projector.locator(".question-cards").all_inner_texts()
        shown = projector.locator("body").inner_text().replace("".join(questions), "")
        assert not GIVEAWAYS.search(shown), label
        assert projector.locator(".js-plotly-plot, .models, [role=tab]").count() == 0, label
    expect(projector.get_by_role("button", name="Download the handout")).to_be_disabled()

    click(projector, "Look anyway")
    assert "probably" in download(projector, "Download the handout", tmp_path / "handout.html").read_text("utf-8")
    click(projector, "Hide again")
    go_to(projector, "Catch curve")
    expect(main(projector)).to_contain_text("statistics are hidden")
    click(page, "Reveal the statistics")
    expect(main(projector)).to_contain_text("probably")
