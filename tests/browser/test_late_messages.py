"""Every message from the browser holds all the controls' values, so a late one could undo the user's last step."""

from playwright.sync_api import expect

from testbed.browser import click, settle, typed_file, unfold_more, upload, visit
from testbed.reference import ROOT
from tests.browser.meeting_steps import another_tab, ask_the_room

RECORD = """
    window.sent = [];
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (message) {
        const copy = message.slice();
        sent.push(() => send.call(this, copy));
        send.call(this, message);
    };
"""
RESEND_WHEN_NAMED = """name => {
    const late = sent.at(-1);
    const watcher = new MutationObserver(() => {
        if (!document.querySelector('[data-testid="stMain"]').textContent.includes(name)) return;
        watcher.disconnect();
        late();
    });
    watcher.observe(document.body, { subtree: true, childList: true, characterData: true });
}"""
KEEP_TYPING = """() => {
    const press = () => dispatchEvent(new Event('keydown'));
    press();
    window.typing = setInterval(press, 50);
    return sent.length;
}"""
CLICK_AS_A_TICK_WAITS = """
    const [every, later] = [setInterval, setTimeout];
    let deferred = 0;
    window.setTimeout = (...call) => (deferred++, later(...call));
    window.setInterval = (look, ms) => every(() => {
        const before = deferred;
        look();
        if (deferred === before || !window.button) return;
        button.click();
        window.button = null;
    }, ms);
"""
OWN = typed_file("own.csv", (ROOT / "sample_data" / "simulated_cpue.csv").read_text().replace("Spring", "Winter"))


def test_a_page_with_no_room_on_it_sends_nothing_by_itself(page, server):
    page.add_init_script(RECORD)
    visit(page, server)
    before = page.evaluate("sent.length")
    another_tab(page, f"{server.url}/meeting")
    page.wait_for_timeout(2500)
    assert page.evaluate("sent.length") == before


def test_a_rooms_page_sends_nothing_by_itself_while_the_user_acts_or_during_a_run(page, server):
    page.add_init_script(RECORD)
    visit(page, server, "weights")
    ask_the_room(page)
    page.wait_for_function("count => sent.length > count", arg=page.evaluate("sent.length"))
    settle(page)
    before = page.evaluate(KEEP_TYPING)
    page.wait_for_timeout(2000)
    page.evaluate("clearInterval(typing), document.querySelector('.stApp').dataset.testScriptState = 'running'")
    page.wait_for_timeout(2500)
    assert page.evaluate("sent.length") == before


def test_a_message_from_before_an_upload_does_not_bring_the_sample_back(page, server):
    page.add_init_script(RECORD)
    visit(page, server, "year_class")
    unfold_more(page)
    page.evaluate(RESEND_WHEN_NAMED, OWN["name"])
    upload(page, "surveys", OWN)
    click(page, "All years", "tab")
    expect(page.get_by_role("tabpanel")).to_contain_text("Winter survey")


def test_a_click_between_a_tick_and_its_sending_is_not_lost(page, server):
    page.add_init_script(CLICK_AS_A_TICK_WAITS)
    visit(page, server, "weights")
    ask_the_room(page)
    page.get_by_role("button", name="Reveal the statistics").first.evaluate("button => { window.button = button }")
    page.wait_for_function("!window.button")
    expect(page.locator(".reveal")).to_be_visible()
