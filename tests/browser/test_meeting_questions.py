"""A room answers questions on each page, in Chromium, on loopback."""

import math
import re
import sys
from collections import Counter

import pytest
from playwright.sync_api import expect

from fishidx_core.meeting import Chair, Database, new_secret
from fishidx_core.meeting.chair import LONGEST_DECISION
from fishidx_core.record import Workspace, handout, open_saved, room_work
from fishidx_core.record.offline import remembering
from fishidx_core.topics import TOPICS
from fishidx_core.topics.topic import directly
from testbed.browser import PAGES, Server, click, go_to, visit
from tests.browser.meeting_steps import PHONE, ask_the_room, decide, download, main, new_phone, refresh, room_link

SHARING_ON_LOOPBACK = (
    "import sys; from fishidx_core import cli; from fishidx_core.meeting.hosting import phone_server as phones; "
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


def by_formula(poll, ballots):
    """The room's figure and the joint one, from the answers as they were tapped."""
    share = {}
    for question, given in zip(poll.questions, zip(*ballots, strict=True), strict=True):
        counts = {answer.key: given.count(answer.key) + 1 for answer in question.answers}
        share[question.key] = {key: count / sum(counts.values()) for key, count in counts.items()}
    alike = Counter(frozenset(stance.answers.items()) for stance in poll.stances)
    prior = [
        math.prod(share[key][answer] for key, answer in stance.answers.items())
        / alike[frozenset(stance.answers.items())]
        for stance in poll.stances
    ]
    joint = [weight * (stance.akaike_weight or 0) for weight, stance in zip(prior, poll.stances, strict=True)]
    return {
        name: sum(weight * stance.estimate for weight, stance in zip(weights, poll.stances, strict=True)) / sum(weights)
        for name, weights in (("room", prior), ("together", joint))
        if sum(weights)
    }


def shown_figure(page, name, poll):
    """The estimate behind a row of the picture, after checking the digits that the room reads."""
    row = page.locator(f".three .{name}")
    estimate, words = float(row.get_attribute("data-estimate")), row.locator("b").inner_text()
    meant = {"deaths": 100 - 100 * math.exp(-estimate), "change": 100 * estimate - 100, "plain": estimate}[poll.scale]
    assert float(re.match(r"[-+\d.]+", words.replace("−", "-"))[0]) == pytest.approx(meant, abs=0.5)
    return estimate


@pytest.mark.parametrize("topic", PAGES)
def test_two_sets_of_answers_give_two_figures_as_the_formula_says(page, server, phones, topic):
    figures = []
    visit(page, server, topic)
    for contrary in (False, True):
        if contrary:
            go_to(page, TOPICS[topic].menu_label)
        link = ask_the_room(page)
        questions = stored_room(page, server, link).poll.questions
        assert 3 <= len(questions) <= 5
        # The second room turns round its first three answers. The third phone never knows the first.
        usual = [question.answers[-1 if contrary and at < 3 else 0].key for at, question in enumerate(questions)]
        ballots = [usual, usual, ["?", *usual[1:]]]
        for phone, ballot in zip(phones, ballots, strict=True):
            answer_all(phone, link, ballot)
        expect(page.locator(".turnout")).to_contain_text("3 phones")
        expect(page.locator(".bar, .three")).to_have_count(0)

        click(page, "Reveal the statistics")
        expect(page.locator(".reveal")).to_be_in_viewport(ratio=1)
        poll = stored_room(page, server, link).reveal.poll
        expected = by_formula(poll, ballots) | {"data": poll.answer[0]}
        assert {name: shown_figure(page, name, poll) for name in expected} == pytest.approx(expected)
        figures.append(expected)
    assert figures[0]["room"] != pytest.approx(figures[1]["room"], rel=1e-3)
    assert figures[0]["data"] == figures[1]["data"]


def pages_in_print(page, path, paper):
    page.goto(path.as_uri())
    expect(page.locator("figure .js-plotly-plot")).to_have_count(page.locator("section").count())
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
        page.get_by_label("Name of the stock").fill("Saithe <b>north</b>")
        page.get_by_placeholder(questions[0].text).fill(PERSIAN)
        page.get_by_text(f"Ask question {len(questions)}").click()
        click(page, "Save the wording")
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
        click(page, "Save and go on")
        click(page, "Reveal the statistics")
        expect(main(page)).to_contain_text("2 phones and 4 raised hands")
        decide(page, "We saw it at sea.")
        picture, outcome = page.locator(".reveal").inner_text(), page.locator(".answer").inner_text()
        go_to(page, "Save")
        saved = download(page, "Save", tmp_path / "saved.json")
    assert "Traceback" not in laptop.log.read_text()

    with chromium.new_context() as context:
        other = context.new_page()
        visit(other, server, "save_and_report")
        other.locator("input[type=file]").set_input_files(saved)
        expect(main(other)).to_contain_text("Reopened")
        sheet = download(other, "Download the handout", tmp_path / "handout.html")
        go_to(other, "Meeting")
        assert other.locator(".reveal").inner_text() == picture
    assert PERSIAN in open_saved(saved).wording.texts.values()
    assert pages_in_print(page, sheet, "A4") == 1
    for words in ("Saithe <b>north</b>", PERSIAN, outcome, "2 phones and 4 raised hands", "With simulated data"):
        expect(page.locator("main")).to_contain_text(words)


def test_the_fullest_handout_prints_on_one_page(page, tmp_path):
    """Four rooms in which every answer has a vote, each with the longest decision."""
    chair, work = Chair(Database(), new_secret()), Workspace()
    run = remembering(directly)
    for topic in TOPICS.values():
        work = room_work.ask(chair, topic.study(work, run))
        room = work.rooms[-1]
        for count in room.counts:
            chair.count_hands(room.code, count.question.key, {key: 20 - at for at, key in enumerate(count.answers)})
        room_work.reveal(chair, room.code, run)
        chair.decide(room.code, "room", ("We talked it over. " * 200)[:LONGEST_DECISION])
        work = work.with_room(chair.room(room.code))
    (sheet := tmp_path / "handout.html").write_text(handout(work, run), encoding="utf-8")
    assert [pages_in_print(page, sheet, paper) for paper in ("A4", "Letter")] == [1, 1]
    expect(page.get_by_text("What was decided.")).to_have_count(4)
    assert page.evaluate("parseFloat(getComputedStyle(document.querySelector('main')).fontSize)") >= 9
