"""A working group rates whole models, in Chromium, on loopback."""

import subprocess
import sys

from playwright.sync_api import expect

from testbed.browser import Server, answer, choose, click, go_to, press_text, settle, table, typed_file, visit
from tests.browser.meeting_steps import PHONE, ask_the_room, download, main, new_phone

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
    with Server(tmp_path, "--share", "127.0.0.1") as laptop:
        visit(page, laptop, "year_class")
        result = answer(page)
        link = ask_the_room(page, whole_models=True)
        code = page.locator(".code").inner_text()

        first.goto(link)
        second.goto(link.split("/r/")[0])
        second.get_by_label("Room code").fill(code.lower())
        second.get_by_role("button", name="Join").click()
        assert "AICc" not in first.content()
        assert first.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        rate(first, "C9", "Low")
        rate(first, "C9", "High", REASON)
        first.reload()
        expect(main(page)).to_contain_text("1 phone and")
        expect(main(page)).not_to_contain_text("The room's ratings")

        laptop.kill_and_restart()
        rate(second, "C9", "High")
        rate(second, "C1", "Low")
        page.reload()
        settle(page)
        click(page, "Show of hands", "tab")
        page.get_by_label("C9: medium").fill("1")
        click(page, "Save the show of hands")
        click(page, "Phones", "tab")
        press_text(page, "Show the votes")
        assert [ratings(page)["C9"][level] for level in ("High", "Medium", "Low")] == ["2", "1", "0"]
        assert "AICc" not in ratings(page)["C9"]

        click(page, "Reveal the statistics")
        assert float(ratings(page)["C21"]["Δ AICc"]) < float(ratings(page)["C1"]["Δ AICc"])
        assert table(page, "Reasons given")[0]["Reason"] == REASON
        first.reload()
        expect(first.get_by_role("status")).to_contain_text("Rating has closed")
        choose(page, "Chosen model", "C21")
        page.get_by_label("Why it was chosen").fill("Fishing has **grown**.")
        click(page, "Record the decision")
        record = ratings(page)

        assert answer(page) == "Chosen: C21. Why: Fishing has **grown**."
        go_to(page, "Save")
        for title in ("Index combiner", "Catch curve explorer", "Weight-at-age predictor"):
            press_text(page, f"{title} (simulated)")
        download(page, "Save", tmp_path / "saved.json")
        download(page, "Download the report", tmp_path / "report.html")

    # Another server has another data folder, as another laptop would.
    with chromium.new_context() as context:
        other = context.new_page()
        visit(other, server, "save_and_report")
        other.locator("input[type=file]").set_input_files(
            typed_file("cut.json", (tmp_path / "saved.json").read_text()[:999])
        )
        expect(other.get_by_role("alert")).to_contain_text("cut short or damaged")
        settle(other)
        other.locator("input[type=file]").set_input_files(tmp_path / "saved.json")
        expect(other.get_by_test_id("stMain")).to_contain_text("Reopened")
        go_to(other, "Year classes")
        assert answer(other) == result
        go_to(other, "Meeting")
        assert ratings(other) == record

    command = [sys.executable, "-m", "fishidx_core", "report", tmp_path / "saved.json"]
    assert subprocess.run(command, capture_output=True, check=True).stdout == (tmp_path / "report.html").read_bytes()
    with chromium.new_context(offline=True) as context:
        reader, requests = context.new_page(), []
        reader.on("request", lambda request: requests.append(request.url))
        reader.goto((tmp_path / "report.html").as_uri())
        for words in (result, "Chosen: C21. Why: Fishing has **grown**.", REASON):
            expect(reader.locator("body")).to_contain_text(words)
        expect(reader.locator(".chart .js-plotly-plot")).to_have_count(reader.locator(".chart").count())
        assert len(requests) == 1
