"""A room answers questions on each page, in Chromium, on loopback."""

import math
import re
import sys

import pytest
from playwright.sync_api import expect

from fishidx_core.meeting.access import new_secret
from fishidx_core.meeting.chair import LONGEST_DECISION, Chair
from fishidx_core.meeting.database import Database
from fishidx_core.record import Workspace, handout, open_saved, room_work
from fishidx_core.record.offline import remembering
from fishidx_core.topics import PAGES, TOPICS
from fishidx_core.topics.topic import directly
from fishidx_core.topics.what_if import choosing
from testbed.browser import CLIPPED, Server, click, go_to, press_text, settle, typed_file, visit
from tests.browser.meeting_steps import PHONE, ask_the_room, decide, download, main, new_phone, refresh, room_link

SHARING_ON_LOOPBACK = (
    "import sys; from fishidx_core import cli; from fishidx_core.meeting import phone_server as phones; "
    "phones.EVERY_NETWORK = '127.0.0.2'; phones.network_addresses = lambda: ['127.0.0.2']; sys.exit(cli.main())"
)
PERSIAN = "آیا ماهی\u200cها لاغرتر شده\u200cاند؟"


@pytest.fixture(scope="module")
def phones(chromium):
    return [new_phone(chromium) for _ in range(3)]


def stored_room(page, server, link):
    secret = next(one["value"] for one in page.context.cookies() if one["name"] == "fishidx_chair")
    return Chair(Database(server.folder / "data" / "meetings.sqlite"), secret).room(link[-9:])


def answer_all(phone, link, answers):
    """By key, in the order asked. Each question must fit the phone's screen."""
    phone.goto(link)
    for number, key in enumerate(answers, 1):
        expect(phone.locator("header")).to_have_text(re.compile(rf"\S.*{number} / {len(answers)}"))
        expect(phone.locator("svg")).to_be_visible()
        expect(phone.get_by_role("button").last).to_be_in_viewport(ratio=1)
        phone.locator(f'button[value="{key}"]').click()
    expect(phone.get_by_role("status")).to_be_visible()
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def shown_figure(page, name, poll):
    """The estimate behind a row of the picture, after checking the digits that the room reads."""
    row = page.locator(f".figures .{name}")
    estimate, words = float(row.get_attribute("data-estimate")), row.locator("b").inner_text()
    meant = {"deaths": 100 - 100 * math.exp(-estimate), "change": 100 * estimate - 100, "plain": estimate}[poll.scale]
    assert float(re.match(r"[-+\d.]+", words.replace("−", "-"))[0]) == pytest.approx(meant, abs=0.5)
    return estimate


def contrary(question):
    """The answer that changes an assumption, or else the one that the data like least."""
    return min(question.answers, key=lambda one: (one.key == question.assumed, question.data_say.get(one.key, 0))).key


@pytest.mark.parametrize("topic", ["indices", "catch_curve", "lengths", "weights", "year_class"])
def test_three_phones_change_an_assumption_and_the_reveal_gives_the_refit_on_one_screen(page, server, phones, topic):
    visit(page, server, "catch_curve" if topic == "lengths" else topic)
    if topic == "lengths":
        press_text(page, "By length")
    figures = page.locator(".models .figure b").all_inner_texts()
    link = ask_the_room(page)
    poll = stored_room(page, server, link).poll
    ballot = {question.key: contrary(question) for question in poll.questions}
    for phone, answers in zip(phones, (ballot.values(), ballot.values(), ["?"] * len(ballot)), strict=True):
        answer_all(phone, link, answers)
    expect(page.locator(".turnout")).to_contain_text("3 phones")
    expect(page.locator(".bar, .reveal")).to_have_count(0)

    click(page, "Reveal the statistics")
    refit = TOPICS[topic].study(TOPICS[topic].study(Workspace()).assuming(ballot)).poll().answer[0]
    assert [shown_figure(page, whose, poll) for whose in ("room", "data")] == pytest.approx([refit, poll.answer[0]])
    for row, figure, line in zip(poll.rows, figures, page.locator(".figures > div").all(), strict=False):
        expect(line).to_contain_text(row.name)
        expect(line.locator("b")).to_contain_text(figure)
    expect(page.locator(".lines tbody tr")).to_have_count(len(ballot))
    expect(page.get_by_role("button", name="Decide")).to_be_in_viewport(ratio=1)
    press_text(page, "Presentation")
    expect(page.locator(".reveal")).to_be_in_viewport(ratio=1)
    assert page.evaluate(CLIPPED) == []

    if poll.scale == "deaths":
        click(page, "Take the room's assumptions to What if")
        expect(page.locator(".assumed")).to_contain_text(re.compile("keep away|catches 10% less|better"))
    else:
        click(page, f"Take the room's assumptions to {TOPICS[topic].menu_label}")
        expect(main(page)).to_contain_text("uses the room's assumptions")

    go_to(page, "Meeting")
    decide(page, "We saw it at sea.", "C, ")
    page.keyboard.press("Escape")
    go_to(page, TOPICS[topic].menu_label)
    expect(page.locator('.models [aria-pressed="true"]')).to_contain_text(poll.rows[2].name)
    expect(main(page)).to_contain_text(f"Chosen: C, “{poll.rows[2].name}”")


def test_three_phones_say_what_they_could_bear_and_what_if_counts_those_whom_an_option_suits(page, server, phones):
    visit(page, server, "what_if")
    link = ask_the_room(page)
    # Two could bear the drop and two the years, but only one of them both.
    for phone, answers in zip(phones, (["50", "always"], ["50", "2"], ["0", "always"]), strict=True):
        answer_all(phone, link, answers)
    click(page, "Reveal the statistics")
    click(page, "See which options")
    expect(page.locator(".option.shown")).to_contain_text("1 of 3 (33%)")


def pages_in_print(page, path, paper):
    page.goto(path.as_uri())
    expect(page.locator("figure .js-plotly-plot")).to_have_count(max(1, page.locator("figure").count()))
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper)))


def test_one_room_through_sharing_rewording_restart_save_reopening_and_handout(
    chromium, page, server, phones, tmp_path
):
    with Server(tmp_path, command=(sys.executable, "-c", SHARING_ON_LOOPBACK, "--port=PORT", "--no-browser")) as laptop:

        def share():
            click(page, "Share with phones")
            expect(page.get_by_test_id("stPopoverBody")).to_contain_text("not encrypted")
            click(page, "Start sharing")
            return room_link(page)

        visit(page, laptop, "weights")
        questions = stored_room(page, laptop, ask_the_room(page)).poll.questions
        click(page, "Wording", "tab")
        page.get_by_placeholder(questions[0].text).fill(PERSIAN)
        page.get_by_text(f"Ask question {len(questions)}").click()
        click(page, "Phones", "tab")
        link, ballot = share(), [question.answers[0].key for question in questions[:-1]]
        assert link.startswith("http://127.0.0.2:")
        phones[0].goto(link)
        expect(phones[0].locator("html")).to_have_attribute("dir", "rtl")
        expect(phones[0].locator("h1")).to_have_text(PERSIAN)
        answer_all(phones[0], link, ballot)

        laptop.kill_and_restart()
        refresh(page)
        assert share() == link
        answer_all(phones[1], link, ballot)
        click(page, "Stop sharing")
        assert room_link(page).startswith("http://127.0.0.1:")
        click(page, "Show of hands", "tab")
        page.get_by_role("spinbutton").last.fill("4")
        click(page, "Reveal the statistics")
        expect(main(page)).to_contain_text("2 phones and 4 raised hands")
        decide(page, "We saw it at sea.")
        picture, outcome = page.locator(".reveal").inner_text(), page.locator(".outcome").inner_text()
        go_to(page, "Save")
        saved = download(page, "Save", tmp_path / "saved.json")
    assert "Traceback" not in laptop.log.read_text()

    with chromium.new_context() as context:
        other = context.new_page()
        visit(other, server, "save_and_report")
        other.locator("input[type=file]").set_input_files(typed_file("cut.json", saved.read_text("utf-8")[:999]))
        expect(other.get_by_role("alert")).to_contain_text("cut short or damaged")
        settle(other)
        other.locator("input[type=file]").set_input_files(saved)
        expect(main(other)).to_contain_text("Reopened")
        sheet = download(other, "Download the handout", tmp_path / "handout.html")
        go_to(other, "Meeting")
        assert other.locator(".reveal").inner_text() == picture
    assert PERSIAN in open_saved(saved).wording.texts.values()
    assert pages_in_print(page, sheet, "A4") == 1
    for words in ("Simulated stock", PERSIAN, outcome, "2 phones and 4 raised hands", "With simulated data"):
        expect(page.locator("main")).to_contain_text(words)


def test_the_fullest_handout_prints_on_one_page(page, tmp_path):
    """A room on every page, doubting every assumption, and the longest decisions."""
    chair, work = Chair(Database(), new_secret()), Workspace()
    run, why = remembering(directly), ("We talked it over. " * 200)[:LONGEST_DECISION]
    for topic in PAGES:
        work = room_work.ask(chair, topic.study(work, run))
        room = work.rooms[-1]
        for count in room.counts:
            chair.count_hands(
                room.code, count.question.key, dict.fromkeys(count.answers, 1) | {contrary(count.question): 20}
            )
        room_work.reveal(chair, room.code, run)
        if not room.personal:
            chair.decide(room.code, "data", why)
        work = work.with_room(chair.room(room.code))
    work = choosing(TOPICS["what_if"].study(work, run), work.what_if.option, why)
    (sheet := tmp_path / "handout.html").write_text(handout(work, run), encoding="utf-8")
    assert [pages_in_print(page, sheet, paper) for paper in ("A4", "Letter")] == [1, 1]
    expect(page.get_by_text("What was decided.")).to_have_count(len(PAGES))
    assert page.evaluate("parseFloat(getComputedStyle(document.querySelector('main')).fontSize)") >= 9
