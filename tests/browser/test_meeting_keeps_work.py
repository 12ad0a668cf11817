"""Nothing typed at a meeting is lost, and a second tab or a look at a room changes nothing."""

from playwright.sync_api import expect

from testbed.browser import answer, click, go_to, press_text, settle, visit
from tests.browser.meeting_steps import another_tab, ask_the_room, main, refresh
from tests.record.conftest import FIXTURES

WHY = "Why it was chosen"


def test_whatever_is_typed_is_kept_with_no_step_to_save_it(page, server):
    visit(page, server, "catch_curve")
    ask_the_room(page)
    click(page, "Wording", "tab")
    first_box = page.locator(".st-key-wording").get_by_role("textbox").first
    for word in ("Our ", "cod"):
        first_box.press_sequentially(word, delay=50)
        settle(page)
    press_text(page, "Fixed phrases")
    page.get_by_placeholder("Back", exact=True).fill("Til baka")
    click(page, "Phones", "tab")
    click(page, "Wording", "tab")
    for look in ("Ask question 4", "Fixed phrases", "Fixed phrases", "Ask question 4", "Fixed phrases"):
        press_text(page, look)
    expect(first_box).to_have_value("Our cod")
    expect(page.get_by_placeholder("Back", exact=True)).to_have_value("Til baka")

    click(page, "Show of hands", "tab")
    page.get_by_label("Yes", exact=True).fill("2")
    click(page, "Next question")
    page.get_by_label("More", exact=True).fill("3")
    go_to(page, "Save")
    go_to(page, "Meeting")
    click(page, "Show of hands", "tab")
    press_text(page, "Question 1")
    expect(page.get_by_label("Yes", exact=True)).to_have_value("2")
    press_text(page, "Question 2")
    page.get_by_label("Fewer", exact=True).fill("1")
    click(page, "Reveal the statistics")
    expect(page.locator(".room-about")).to_contain_text("4 raised hands")

    click(page, "Decide")
    for word in ("Half ", "a "):
        page.get_by_label(WHY).press_sequentially(word, delay=50)
        page.wait_for_timeout(800)  # A pause, at which it is sent.
    page.keyboard.type("thought")
    page.keyboard.press("Escape")
    settle(page)
    refresh(page)
    click(page, "Decide")
    expect(page.get_by_label(WHY)).to_have_value("Half a thought")
    click(page, "Record the decision")
    expect(page.get_by_test_id("stPopoverBody").get_by_role("alert")).to_be_in_viewport(ratio=0.99)


def test_a_decision_takes_two_clicks_to_withdraw(page, server):
    visit(page, server, "what_if")
    click(page, "Record a decision")
    page.get_by_label(WHY).fill("We can bear it")
    click(page, "Record the decision")
    press_text(page, "Withdraw it")
    expect(page.locator(".chosen")).to_be_visible()
    click(page, "Delete the decision and its reason")
    expect(page.locator(".chosen")).to_have_count(0)


def test_a_projector_follows_from_room_to_room_and_resume_changes_nothing(page, server):
    visit(page, server, "catch_curve")
    press_text(page, "Presentation")
    projector = another_tab(page, page.url.replace("catch_curve", "meeting"))
    address = projector.url
    first = ask_the_room(page)[-9:]
    expect(projector.locator(".code")).to_have_text(first)
    click(page, "Show of hands", "tab")
    page.get_by_label("Yes", exact=True).fill("4")
    page.keyboard.press("Enter")
    click(page, "Reveal the statistics")
    click(page, "Take the room's assumptions to What if")
    expect(page.locator(".assumed")).to_contain_text("catches 10% less")
    assumed = answer(page)

    press_text(projector, "Presentation")
    second = ask_the_room(page)[-9:]
    expect(projector.locator(".code")).to_have_text(second)
    click(page, "Reveal the statistics")
    for tab, other, code, words in ((page, projector, first, "Catch curve"), (projector, page, second, "What if")):
        tab.locator(f".st-key-resume-{code} button").click()
        expect(other.locator(".room-about")).to_contain_text(words)
    for tab in (page, projector):
        go_to(tab, "What if")
        assert (answer(tab), tab.url.split("?")[1]) == (assumed, address.split("?")[1])
        go_to(tab, "Save")
        expect(main(tab).get_by_role("button", name="Recover")).to_have_count(0)


def test_a_projector_leaves_the_rehearsal_when_the_chair_opens_another_stock(page, server):
    visit(page, server, "weights")
    ask_the_room(page)
    projector = page.context.new_page()
    projector.goto(page.url)
    expect(projector.locator(".room-about")).to_contain_text("Simulated stock", timeout=30_000)
    go_to(page, "Save")
    expect(main(page)).to_contain_text("Earlier work", timeout=30_000)
    page.locator("input[type=file]").set_input_files(FIXTURES / "version3_three_stocks.fishidx.json")
    expect(main(page)).to_contain_text("Reopened", timeout=30_000)
    expect(projector.locator(".room-about")).to_contain_text("Bay cod", timeout=30_000)
    expect(main(projector)).not_to_contain_text("Simulated stock")
