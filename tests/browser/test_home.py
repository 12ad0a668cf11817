"""Home: the cards, the drop zone and the four answers."""

from playwright.sync_api import expect

from fishidx_core.topics import TOPICS
from testbed import reference
from testbed.browser import answer, click, drop, go_to, press_text, settle, typed_file, unfold_more, visit
from testbed.reference import DATA, ROOT

UNMARKED = "year,1,2,3,4,5,6\n2010,510,720,640,510,490,400\n2011,630,690,550,520,450,410\n2012,420,660,580,530,440,390"


def card(page, topic):
    return page.locator(f".st-key-card_{topic}")


def fits_the_screen(page):
    return page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight + 1")


def test_only_the_users_own_data_get_an_answer_and_an_unclear_file_gets_one_question(page, server):
    visit(page, server)
    assert fits_the_screen(page)
    assert page.locator(".card img").evaluate_all("all => all.map(image => image.naturalWidth > 0)") == [True] * 4
    assert page.locator(".card-answer").count() == 0

    name = "<i>x**y**.csv"
    drop(page, typed_file(name, UNMARKED), typed_file("notes.txt", "Bring the otoliths."))
    expect(page.locator(".st-key-drop_question")).to_contain_text(f"What does {name} hold?")
    click(page, "Age samples")
    expect(page.locator(".st-key-drop_question")).to_contain_text("notes.txt")
    click(page, "Leave it out")
    assert page.locator(".st-key-drop_question").count() == page.locator(".death-rates").count() == 0
    assert page.locator(".card figcaption").all_inner_texts() == ["Simulated example", name, *["Simulated example"] * 2]
    (shown,) = page.locator(".card-answer").all_inner_texts()

    box = card(page, "catch_curve").locator("img").bounding_box()
    page.mouse.click(box["x"] + 50, box["y"] + 50)
    page.locator(".answer").wait_for()
    settle(page)
    assert answer(page) == shown
    unfold_more(page)
    press_text(page, "Hide the statistics")
    go_to(page, "Home")
    expect(card(page, "catch_curve")).to_contain_text("hidden")
    assert page.locator(".card-answer, .card-warning").count() == 0


def test_one_drop_gives_four_answers_and_compares_the_death_rates(page, server):
    visit(page, server)
    names = ("indices", "ages", "catch_weights", "survey_weights", "cpue")
    drop(page, *(ROOT / "sample_data" / f"simulated_{name}.csv" for name in names))
    assert page.locator(".card-answer").count() == 4
    assert card(page, "indices").locator("figcaption").inner_text() == "simulated_indices.csv"
    expect(page.locator(".death-rates")).to_contain_text("The two death rates")
    assert fits_the_screen(page)

    rows = "".join(f"\n{year};1,{year % 7}50" for year in range(2010, 2020))
    drop(page, typed_file("other.csv", f"year;biomass{rows}"))
    click(page, "Read the file")
    assert card(page, "indices").locator("figcaption").inner_text() == "other.csv"
    assert page.locator(".death-rates").count() == 0
    click(page, "No, put them aside")
    assert page.locator(".card figcaption").all_inner_texts() == ["other.csv", *["Simulated example"] * 3]


@reference.needed
def test_an_assessed_stocks_folder_is_answered_on_one_screen_and_after_a_refresh(page, server):
    visit(page, server)
    drop(page, *sorted((DATA / "stocks" / "NScod").iterdir()))
    answers = page.locator(".card-answer").all_inner_texts()
    assert len(answers) == len(TOPICS)
    assert fits_the_screen(page)
    page.reload()
    settle(page)
    assert page.locator(".card-answer").all_inner_texts() == answers
