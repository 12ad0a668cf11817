// Controls laid over a chart of bars, as its layout's `meta` asks: handles to drag, and the bars as buttons for the keyboard.

const KEY_STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, Home: -Infinity, End: Infinity };
const KEY_PAUSE = 300; // Milliseconds, so that a run of presses makes one fit.

const stepped = (list, from, key) => list[Math.min(Math.max(list.indexOf(from) + KEY_STEPS[key], 0), list.length - 1)];

class Handles {
  constructor(frame, send) {
    Object.assign(this, { frame, send, handles: [], marks: [] });
  }

  // Elements are kept from one drawing to the next, and so the keyboard keeps its place.
  show(meta, { xaxis, yaxis }) {
    const { handles = [], marks = [] } = meta || {};
    Object.assign(this, { xaxis, yaxis });
    for (const old of [...this.handles.splice(handles.length), ...this.marks.splice(marks.length)]) old.remove();
    handles.forEach((about, index) => {
      const handle = Object.assign((this.handles[index] ??= this.newHandle()), { about, ariaLabel: about.label });
      [handle.ariaValueMin, handle.ariaValueMax] = [about.choices[0], about.choices.at(-1)];
      this.move(handle, handle.held ? handle.value : about.value);
    });
    marks.forEach(({ x, label, on }, index) => {
      const mark = Object.assign((this.marks[index] ??= this.newMark()), { x, ariaLabel: label, ariaPressed: on });
      mark.tabIndex = index ? -1 : 0;
      this.place(mark, x).width = `${xaxis.l2p(1) - xaxis.l2p(0)}px`;
    });
  }

  // At the left edge of an age's bar, unless a handle says how far before its value it stands.
  place({ style, about: { before = 0.5 } = {} }, x) {
    const { xaxis, yaxis } = this, left = xaxis._offset + Math.min(xaxis.l2p(x - before), xaxis._length);
    return Object.assign(style, { left: `${left}px`, top: `${yaxis._offset}px`, height: `${yaxis._length}px` });
  }

  move(handle, value) {
    handle.value = handle.ariaValueNow = value;
    const tab = Object.assign(handle.firstChild, { textContent: `${handle.about.label} ${value}` });
    const left = parseFloat(this.place(handle, value).left);
    // The first tab points left and the rest right, so that two at one age can both be reached. None leaves the frame.
    const start = handle === this.handles[0] ? -tab.offsetWidth - 2 : 0;
    tab.style.left = `${Math.min(Math.max(start, -left), this.frame.clientWidth - left - tab.offsetWidth - 4)}px`;
  }

  newHandle() {
    const handle = Object.assign(document.createElement("div"), { className: "handle", role: "slider", tabIndex: 0 });
    handle.append(document.createElement("span"));
    const release = () => {
      handle.held = null;
      if (handle.value !== handle.about.value) this.send({ x: handle.value, customdata: handle.about.name });
      handle.about.value = handle.value;
    };
    handle.onpointerdown = ({ pointerId, clientX }) => {
      handle.setPointerCapture(pointerId);
      handle.held = { clientX, value: handle.value };
    };
    handle.onpointermove = ({ pointerId, clientX }) => {
      if (!handle.hasPointerCapture(pointerId)) return;
      const x = this.xaxis.p2l(this.xaxis.l2p(handle.held.value) + clientX - handle.held.clientX);
      this.move(handle, handle.about.choices.reduce((best, one) => (Math.abs(one - x) < Math.abs(best - x) ? one : best)));
    };
    handle.onlostpointercapture = release;
    handle.onkeydown = (event) => {
      if (!(event.key in KEY_STEPS)) return;
      event.preventDefault();
      this.move(handle, stepped(handle.about.choices, handle.value, event.key));
      clearTimeout(handle.held);
      handle.held = setTimeout(release, KEY_PAUSE);
    };
    return this.frame.appendChild(handle);
  }

  newMark() {
    const mark = Object.assign(document.createElement("button"), { className: "bar-mark" });
    mark.onclick = () => this.send({ x: mark.x });
    mark.onkeydown = (event) => {
      if (!(event.key in KEY_STEPS)) return;
      event.preventDefault();
      stepped(this.marks, mark, event.key).focus();
    };
    return this.frame.appendChild(mark);
  }
}
