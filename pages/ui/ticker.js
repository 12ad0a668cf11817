// Streamlit's own `run_every` also fires in the middle of a run. Its request then holds the controls' old values, waits
// for the run to end, and undoes the user's last click or upload. So this fires only while the page is at rest.
const [EVERY_MS, LOOK_MS] = [1500, 100];
const BUSY = '[data-test-script-state="running"], [data-test-script-state="rerunRequested"]';

export default function ({ parentElement, setTriggerValue }) {
  let [due, wasBusy] = [Date.now() + EVERY_MS, true];
  // Streamlit may call this again at any time, and may run an earlier call's clean-up afterwards. So there is none.
  clearInterval(parentElement.timer);
  parentElement.timer = setInterval(() => {
    if (!parentElement.isConnected) return clearInterval(parentElement.timer);
    const busy = Boolean(document.querySelector(BUSY));
    if (!busy && !wasBusy && Date.now() >= due) {
      due = Date.now() + EVERY_MS;
      setTriggerValue("tick", true);
    }
    wasBusy = busy;
  }, LOOK_MS);
}
