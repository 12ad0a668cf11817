"""A working group rates whole models, in Chromium, on loopback."""

from playwright.sync_api import expect

from fishidx_core.topics import PAGES
from testbed.browser import answer, click, go_to, press_text, table, visit
from tests.browser.meeting_steps import PHONE, ask_the_room, decide, download, main, new_phone

OUTCOME = "Chosen: C21. Why: Fishing has **grown**."
REASON = "<b>young fish</b> stay inshore 👨\u200d👩\u200d👧 \U0001fabc ماهی\u200cها"


def rate(phone, model, level, reason=""):
    card = phone.get_by_role("group", name=model, exact=True)
    card.get_by_label(level).check()
    card.get_by_label("Why?").fill(reason)
    phone.get_by_role("button", name="Send my ratings").click()
    expect(phone.get_by_role("status")).to_contain_text("Counted")


def ratings(page):
    return {row["Model"]: row for row in table(page, "The room's ratings")}


def test_a_meeting_from_rating_to_report(chromium, page, server, tmp_path):
    first, second = new_phone(chromium), new_phone(chromium)
    visit(page, server, "year_class")
    result = answer(page)
    link = ask_the_room(page, whole_models=True)

    first.goto(link)
    second.goto(link.split("/r/")[0])
    second.get_by_label("Room code").fill(link[-9:].lower())
    second.get_by_role("button", name="Join").click()
    assert "AICc" not in first.content()
    assert first.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    rate(first, "C9", "Low")
    rate(first, "C9", "High", REASON)
    rate(second, "C9", "High")
    expect(main(page)).to_contain_text("2 phones counted")
    expect(main(page)).not_to_contain_text("The room's ratings")

    click(page, "Show of hands", "tab")
    page.get_by_label("C9: medium").fill("1")
    click(page, "Phones", "tab")
    press_text(page, "Show the votes")
    assert [ratings(page)["C9"][level] for level in ("High", "Medium", "Low")] == ["2", "1", "0"]
    assert "AICc" not in ratings(page)["C9"]

    click(page, "Reveal the statistics")
    assert float(ratings(page)["C21"]["Δ AICc"]) < float(ratings(page)["C1"]["Δ AICc"])
    assert table(page, "Reasons given")[0]["Reason"] == REASON
    first.reload()
    expect(first.get_by_role("status")).to_contain_text("Rating has closed")
    decide(page, "Fishing has **grown**.", "C21")
    expect(page.locator(".outcome")).to_have_text(OUTCOME)

    go_to(page, "Save")
    for topic in PAGES:
        if topic.name != "year_class":
            press_text(page, f"{topic.title} (simulated)")
    report = download(page, "Download the report", tmp_path / "report.html")
    with chromium.new_context(offline=True) as context:
        reader, requests = context.new_page(), []
        reader.on("request", lambda request: requests.append(request.url))
        reader.goto(report.as_uri())
        for words in (result, OUTCOME, REASON):
            expect(reader.locator("body")).to_contain_text(words)
        expect(reader.locator(".chart .js-plotly-plot")).to_have_count(reader.locator(".chart").count())
        assert len(requests) == 1
