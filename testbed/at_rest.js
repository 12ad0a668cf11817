// Asked on every frame. A page is at rest once it has been idle for long enough that no run is about to start: briefly
// if the server has already taken up the last thing sent to it, and otherwise for as long as a control may hold back.
() => {
  const [BRIEF_MS, LONG_MS] = [120, 600];
  const watch = (window.watch ??= { request: "none", idleSince: 0 });
  const undrawn = (chart) => chart.checkVisibility() && !chart.querySelector(".main-svg");
  const idle =
    document.querySelector('[data-test-script-state="notRunning"] h1') &&
    !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]') &&
    ![...document.querySelectorAll(".chart")].some(undrawn);
  watch.idleSince = idle ? watch.idleSince || performance.now() : 0;
  if (!idle || performance.now() - watch.idleSince < (watch.request === "taken up" ? BRIEF_MS : LONG_MS)) return false;

  if (!watch.runs) {
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (message) {
      watch.request = "sent";
      send.call(this, message);
    };
    watch.runs = new MutationObserver(([{ target }]) => {
      if (watch.request === "sent" && target.dataset.testScriptState === "running") watch.request = "taken up";
    });
    watch.runs.observe(document.body, { subtree: true, attributeFilter: ["data-test-script-state"] });
  }
  Object.assign(watch, { request: "none", idleSince: 0 });
  return true;
}
