// A Plotly chart that lives on between runs. Streamlit's own is built anew for each figure, and then drawn again.

const FAINT = "rgba(133,133,133,0.22)";
const NARROW_EMS = 29;
const charts = new WeakMap();

function template(style) {
  const token = (name) => style.getPropertyValue(`--st-${name}`), paper = token("background-color");
  const font = { color: token("text-color"), family: token("font"), size: parseFloat(style.fontSize) };
  // Fixed, or a finger that scrolls the page would zoom the figure.
  const axis = { gridcolor: FAINT, zerolinecolor: FAINT, title: { font }, fixedrange: true };
  const side = { gridcolor: FAINT, linecolor: font.color };
  return {
    layout: {
      font,
      dragmode: false,
      paper_bgcolor: paper,
      plot_bgcolor: paper,
      xaxis: { ...axis, showgrid: false },
      yaxis: axis,
      hoverlabel: { font, bgcolor: paper, bordercolor: token("border-color") },
      ternary: { bgcolor: paper, aaxis: side, baxis: side, caxis: side },
    },
  };
}

class Chart {
  constructor(parent) {
    // In the order of tabbing, or Streamlit's tabs search every mark of the figure for something that is.
    this.root = Object.assign(document.createElement("div"), { className: "chart", role: "figure", tabIndex: 0 });
    this.heading = this.root.appendChild(document.createElement("h2"));
    this.frame = this.root.appendChild(document.createElement("div"));
    this.plot = this.frame.appendChild(document.createElement("div"));
    this.handles = new Handles(this.frame, (point) => this.send("point", point));
    parent.append(this.root);
    this.watcher = new ResizeObserver(() => this.draw());
    this.watcher.observe(this.frame);
  }

  receive(data, send) {
    const { figure } = data, { layout } = JSON.parse(figure.json);
    Object.assign(this, { data, send, figure });
    this.heading.hidden = !data.main;
    this.root.ariaLabel = this.heading.textContent = figure.title;
    this.root.classList.toggle("panels", "xaxis2" in layout);
    this.root.style.setProperty("--height", layout.height);
    this.draw();
  }

  draw() {
    const [width, height] = [this.frame.clientWidth, this.frame.clientHeight];
    if (!width || !height || !window.Plotly) return;
    const { json, file } = this.figure, theme = template(getComputedStyle(this.frame));
    const wanted = JSON.stringify([width, height, theme, file]) + json;
    if (wanted === this.drawn) return;
    this.drawn = wanted;
    const { data, layout } = JSON.parse(json), em = theme.layout.font.size;
    if (this.data.main) {
      // Margins that Plotly has to widen cost a second drawing, and make the axes jump from one model to the next.
      const clearOfMark = layout.title && width < NARROW_EMS * em ? em : 0;
      Object.assign(layout.margin, { l: Math.round(4.8 * em), b: Math.round(3.8 * em + clearOfMark) });
      if (layout.meta?.handles) layout.margin.t = Math.round(2.2 * em);
    }
    Plotly.react(this.plot, data, { ...layout, width, height, template: theme }, {
      displayModeBar: true,
      displaylogo: false,
      modeBarButtons: [["toImage"]],
      toImageButtonOptions: { filename: file, scale: 2 },
    }).then(() => this.handles.show(this.data.clickable && layout.meta, this.plot._fullLayout));
    this.plot.removeAllListeners("plotly_click");
    if (this.data.clickable) this.plot.on("plotly_click", ({ points: [{ x, customdata }] }) => this.send("point", { x, customdata }));
  }

  close() {
    this.watcher.disconnect();
    window.Plotly?.purge(this.plot);
  }
}

function mountChart({ parentElement, data, setTriggerValue }) {
  if (!charts.has(parentElement)) charts.set(parentElement, new Chart(parentElement));
  const chart = charts.get(parentElement);
  chart.receive(data, setTriggerValue);
  if (!window.Plotly) addEventListener("plotlyloaded", () => chart.draw(), { once: true });
  return () => parentElement.isConnected || chart.close();
}
