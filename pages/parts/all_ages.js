// The controls. The server hears only of a break that has been let go, and of a year that has been chosen.

const MOST_SAMPLES_AT_FIRST = 60;
const YEAR_MILLISECONDS = 600;
const REMOUNT_MILLISECONDS = 2000;
const HINT =
  "Drag the two lines to regroup the ages. Point at a year to find it in both pictures, and click to fit it.";
const STEPS = {
  ArrowUp: 1, ArrowRight: 1, PageUp: 5, End: Infinity,
  ArrowDown: -1, ArrowLeft: -1, PageDown: -5, Home: -Infinity,
};
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

class AllAges {
  constructor(data) {
    this.breaks = this.savedBreaks = data.breaks;
    this.hidden = new Set();
    if (data.samples.length > MOST_SAMPLES_AT_FIRST) this.hidden = new Set(data.sources.keys());
    this.lit = this.player = this.dragging = null;
    this.root = element(null, "div", { class: "all-ages" });
    this.root.addEventListener("focusin", ({ target }) => (this.focused = target));
    this.root.addEventListener("focusout", () => setTimeout(() => this.forgetLostFocus()));
    this.addBar(data);
    this.addPictures();
    this.readout = element(this.root, "div", { class: "readout" });
    this.watcher = new ResizeObserver(() => this.draw());
    this.watcher.observe(this.root);
  }

  addBar({ sources, samples }) {
    const bar = element(this.root, "div", { class: "bar" });
    this.playButton = element(bar, "button", { class: "play" });
    this.playButton.hidden = samples[0].year === samples.at(-1).year;
    this.playButton.onclick = () => (this.player ? this.pause() : this.play());
    const list = element(bar, "div", { class: "sources" });
    this.sourceButtons = (sources.length > 1 ? sources : []).map((source, position) => {
      const button = element(list, "button", { title: "Show or hide this source" });
      mark(shape(button, "svg", { viewBox: "-1.3 -1.3 2.6 2.6" }), [0, 0], source, 1);
      element(button, "span", {}, source.name);
      button.onclick = () => this.toggle(position);
      return button;
    });
    element(bar, "button", {}, "Download image").onclick = () => {
      const shown = this.data.sources.filter((_, position) => !this.hidden.has(position));
      downloadImage(this.root, [this.bubbleSvg, this.ternarySvg], shown, this.data.simulated);
    };
  }

  addPictures() {
    const left = element(this.root, "div", { class: "picture" });
    const years = { role: "slider", tabindex: 0, "aria-label": "Year in the bubble plot. Enter fits it." };
    this.bubbleSvg = shape(left, "svg", { ...years, class: "bubble-plot" });
    this.bubbleSvg.onkeydown = (event) => this.stepYear(event);
    this.bubbleSvg.onblur = () => this.player || this.light(null);
    const right = element(this.root, "div", { class: "picture" });
    const about = { role: "img", "aria-label": "Ternary diagram of young, middle-aged and old fish" };
    this.ternarySvg = shape(right, "svg", { ...about, class: "ternary" });
    for (const [svg, picture] of [[this.bubbleSvg, "bubbles"], [this.ternarySvg, "ternary"]]) {
      const under = (event) => this[picture].sampleAt(this.within(svg, event));
      svg.onpointermove = svg.onpointerdown = (event) => this.dragging || this.player || this.light(under(event));
      // A finger has to lift before its year can be read.
      svg.onpointerleave = (event) => this.player || event.pointerType === "touch" || this.light(null);
      svg.onclick = (event) => this.pick(under(event));
    }
    const names = ["Young fish are up to age", "Middle-aged fish are up to age"];
    this.handles = names.map((name, which) => this.addHandle(left, name, which));
  }

  addHandle(parent, name, which) {
    const handle = element(parent, "div", { class: `break ${["young", "old"][which]}` });
    const slider = { class: "knob", role: "slider", tabindex: 0, "aria-label": name, "aria-orientation": "vertical" };
    const knob = element(handle, "div", slider);
    handle.onpointerdown = (event) => event.button || this.drag(which, event);
    handle.onpointermove = this.bubbleSvg.onpointermove;
    handle.onpointerleave = this.bubbleSvg.onpointerleave;
    knob.onkeydown = (event) => {
      if (!(event.key in STEPS)) return;
      event.preventDefault();
      this.moveBreak(which, this.breaks[which] + STEPS[event.key]);
    };
    knob.onkeyup = knob.onblur = () => this.dragging || this.saveBreaks();
    return handle;
  }

  drag(which, start) {
    const place = (event) => this.within(this.bubbleSvg, event);
    const offset = place(start)[1] - this.bubbles.breakY(this.breaks[which]);
    let moved = false;
    this.dragging?.abort();
    this.dragging = new AbortController();
    const follow = (type, action) => addEventListener(type, action, { signal: this.dragging.signal });
    const release = (event) => {
      this.dragging.abort();
      this.dragging = null;
      // The line lies across the bubbles, and must not swallow a click on one.
      if (moved) this.saveBreaks();
      else if (event.type === "pointerup") this.pick(this.bubbles.sampleAt(place(event)));
    };
    follow("pointermove", (event) => {
      moved ||= Math.abs(event.clientY - start.clientY) > 2;
      if (moved && this.root.isConnected) this.moveBreak(which, this.bubbles.breakAt(place(event)[1] - offset));
    });
    follow("pointerup", release);
    follow("pointercancel", release);
  }

  within(svg, { clientX, clientY }) {
    const box = svg.getBoundingClientRect();
    return [clientX - box.left, clientY - box.top];
  }

  receive(data, send) {
    const fitted = (samples) => samples.filter((sample) => sample.fitted).map((sample) => sample.source);
    if (`${fitted(data.samples)}` !== `${fitted(this.data?.samples ?? [])}`)
      for (const source of fitted(data.samples)) this.hidden.delete(source);
    this.lit &&= data.samples[this.data.samples.indexOf(this.lit)];
    Object.assign(this, { data, send });
    this.draw();
  }

  toggle(source) {
    if (!this.hidden.delete(source) && this.samples.some((sample) => sample.source !== source)) this.hidden.add(source);
    this.pause();
    this.lit = null;
    this.draw();
  }

  // A break pushes the other one along, so that each group keeps an age.
  moveBreak(which, age) {
    const moved = clamp(age, ...this.reach(which)), [young, middle] = this.breaks;
    if (moved === this.breaks[which]) return;
    this.breaks = which ? [Math.min(young, moved - 1), moved] : [moved, Math.max(middle, moved + 1)];
    this.update();
  }

  reach(which) {
    return [this.data.youngest + which, this.data.oldest - 2 + which];
  }

  saveBreaks() {
    if (`${this.breaks}` !== `${this.savedBreaks}`) this.send("breaks", (this.savedBreaks = this.breaks));
  }

  light(sample) {
    if (sample === this.lit) return;
    this.lit = sample;
    this.update();
  }

  pick(sample) {
    if (!sample) return;
    this.pause();
    this.light(sample);
    this.send("picked", { sample: this.data.samples.indexOf(sample) });
  }

  currentSample() {
    return this.lit ?? this.samples.findLast((sample) => sample.fitted) ?? this.samples.at(-1);
  }

  stepYear(event) {
    if (event.key === "Enter" || event.key === " ") this.pick(this.currentSample());
    else if (event.key in STEPS) {
      const next = this.samples.indexOf(this.currentSample()) + STEPS[event.key];
      this.pause();
      this.light(this.samples[clamp(next, 0, this.samples.length - 1)]);
    } else return;
    event.preventDefault();
  }

  play() {
    const next = () => this.samples.find(({ year }) => year > this.lit.year);
    this.lit = (this.lit && next()) ?? this.samples[0];
    this.player = setInterval(() => (next() ? this.light(next()) : this.pause()), YEAR_MILLISECONDS);
    this.update();
  }

  pause() {
    if (!this.player) return;
    clearInterval(this.player);
    this.player = null;
    this.update();
  }

  sizeOf(svg) {
    return { width: svg.clientWidth, height: svg.clientHeight, em: parseFloat(getComputedStyle(this.root).fontSize) };
  }

  draw() {
    if (!this.bubbleSvg.clientWidth) return;
    this.samples = this.data.samples.filter((sample) => !this.hidden.has(sample.source));
    this.sourceButtons.forEach((button, source) => button.setAttribute("aria-pressed", !this.hidden.has(source)));
    this.ternarySize = this.sizeOf(this.ternarySvg);
    this.bubbles = drawBubbles(this.bubbleSvg, this.data, this.samples, this.sizeOf(this.bubbleSvg));
    this.update();
  }

  update() {
    const { data, samples, breaks, lit, bubbles } = this;
    bubbles.update(breaks, lit);
    this.ternary = drawTernary(this.ternarySvg, data, samples, this.ternarySize, breaks, lit, this.player !== null);
    const describe = (slider, [least, most], now, more = {}) =>
      attach(null, slider, { "aria-valuemin": least, "aria-valuemax": most, "aria-valuenow": now, ...more });
    this.handles.forEach((handle, which) => {
      Object.assign(handle.style, { top: `${bubbles.breakY(breaks[which])}px`, left: `${bubbles.left}px` });
      describe(handle.firstChild, this.reach(which), breaks[which]);
    });
    const current = this.currentSample(), { unplaced } = this.ternary;
    const years = [samples[0].year, samples.at(-1).year];
    describe(this.bubbleSvg, years, current.year, { "aria-valuetext": this.inWords(current) });
    const leftOut = `The triangle leaves out ${unplaced} of ${samples.length} samples, whose plus group spans a break.`;
    const say = (node, words) => node.textContent === words || (node.textContent = words);
    say(this.readout, lit ? this.inWords(lit) : unplaced ? leftOut : HINT);
    say(this.playButton, this.player ? "Pause" : "Play");
    this.playButton.classList.toggle("playing", this.player !== null);
    this.root.classList.toggle("pointing", lit !== null);
  }

  inWords({ year, source, fish, upTo }) {
    const { sources } = this.data, three = inThree(upTo, this.data, this.breaks);
    const name = [year, sources.length > 1 || !year ? sources[source].name : ""].filter(Boolean).join(" ");
    const shares = three?.map((share, at) => `${Math.round(100 * share)}% ${GROUPS[at].toLowerCase()}`);
    return `${name}${fish === null ? "" : `, ${fish} fish`}: ${shares?.join(", ") ?? "its plus group spans a break"}`;
  }

  // Streamlit mounts a component anew whenever an element comes or goes above it. A drag, the focus and the
  // playing must outlive that, so a view waits a moment for its next parent.
  mount(parent) {
    clearTimeout(this.closing);
    if (this.root.parentNode === parent) return;
    parent.append(this.root);
    this.focused?.focus({ preventScroll: true });
  }

  forgetLostFocus() {
    if (this.root.isConnected && !this.root.getRootNode().activeElement) this.focused = null;
  }

  unmount(parent, forget) {
    if (this.root.parentNode !== parent) return;
    this.closing = setTimeout(() => {
      clearInterval(this.player);
      this.watcher.disconnect();
      forget();
    }, REMOUNT_MILLISECONDS);
  }
}

export default function ({ key, parentElement, data, setTriggerValue }) {
  const views = (window.allAgesViews ??= new Map());
  if (!views.has(key)) views.set(key, new AllAges(data));
  const view = views.get(key);
  view.mount(parentElement);
  view.receive(data, setTriggerValue);
  return () => view.unmount(parentElement, () => views.delete(key));
}
