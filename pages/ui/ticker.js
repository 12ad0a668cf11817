// Streamlit's own `run_every` also fires in the middle of a run. Its request then holds the controls' old values, waits
// for the run to end, and undoes the user's last click or upload. So this fires only while the page is at rest.
const [EVERY_MS, LOOK_MS, AFTER_USER_MS, AFTER_TICK_MS] = [1500, 100, 1000, 300];
const BUSY = '[data-test-script-state="running"], [data-test-script-state="rerunRequested"]';

// Streamlit sends whatever happens together as one request, for one fragment. So a tick keeps clear of clicks and ticks.
let quietUntil = 0;
const keepQuiet = (ms) => (quietUntil = Math.max(quietUntil, Date.now() + ms));
for (const event of ["pointerdown", "pointerup", "keydown", "change", "drop"])
  addEventListener(event, () => keepQuiet(AFTER_USER_MS), true);

// A tick is sent by a timer, which a click can overtake. Sent with the tick, the click would be lost, so it goes after.
let tickUnsent = false;
function afterTheTick(click) {
  if (!tickUnsent) return;
  click.preventDefault();
  click.stopImmediatePropagation();
  setTimeout(() => click.target.dispatchEvent(new MouseEvent("click", click)));
}
addEventListener("click", afterTheTick, true);

export default function ({ parentElement, setTriggerValue }) {
  let due = Date.now() + EVERY_MS;
  // Streamlit may call this again at any time, and may run an earlier call's clean-up afterwards. So there is none.
  clearInterval(parentElement.timer);
  parentElement.timer = setInterval(() => {
    if (!parentElement.isConnected) return clearInterval(parentElement.timer);
    if (document.querySelector(BUSY)) keepQuiet(2 * LOOK_MS);
    if (Date.now() < Math.max(due, quietUntil)) return;
    due = Date.now() + EVERY_MS;
    keepQuiet(AFTER_TICK_MS);
    setTriggerValue("tick", true);
    tickUnsent = true;
    setTimeout(() => (tickUnsent = false));
  }, LOOK_MS);
}
