// What both pictures draw with. Words only ever enter as text nodes, so the user's names stay text.

const SYMBOLS = {
  circle: "M-1 0a1 1 0 1 0 2 0a1 1 0 1 0-2 0",
  square: "M-.9-.9H.9V.9H-.9Z",
  diamond: "M0-1.25L1.25 0L0 1.25L-1.25 0Z",
  "triangle-up": "M0-1.2L1.15.8H-1.15Z",
  "triangle-down": "M0 1.2L1.15-.8H-1.15Z",
  cross: "M-.4-1.1H.4V-.4H1.1V.4H.4V1.1H-.4V.4H-1.1V-.4H-.4Z",
  star: "M0-1.3L.32-.44L1.24-.4L.52.17L.76 1.05L0 .55L-.76 1.05L-.52.17L-1.24-.4L-.32-.44Z",
};
const GROUPS = ["Young", "Middle", "Old"];
const PAPER = "var(--st-background-color)";
// Styles are attributes, not rules, so that a downloaded image keeps them.
const HALO = { style: `stroke: ${PAPER}; stroke-width: 3px; stroke-linejoin: round; paint-order: stroke` };

function attach(parent, node, attributes, words) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (words !== undefined) node.textContent = words;
  parent?.append(node);
  return node;
}

function element(parent, tag, attributes = {}, words = undefined) {
  return attach(parent, document.createElement(tag), attributes, words);
}

function shape(parent, tag, attributes = {}, words = undefined) {
  return attach(parent, document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, words);
}

function write(parent, [x, y], words, size, attributes = {}) {
  const centred = { "text-anchor": "middle", "dominant-baseline": "central", fill: "currentColor" };
  return shape(parent, "text", { x, y, "font-size": size, ...centred, ...attributes }, words);
}

function stroke(parent, places, colour, attributes = {}) {
  return shape(parent, "path", { d: `M${places.join("L")}`, fill: "none", stroke: colour, ...attributes });
}

function mark(parent, place, { symbol, colour }, radius, attributes = {}) {
  const transform = `translate(${place}) scale(${radius})`;
  return shape(parent, "path", { d: SYMBOLS[symbol], fill: colour, transform, ...attributes });
}

// One path of many circles draws far faster than many paths.
function circle([x, y], radius) {
  return `M${x - radius} ${y}a${radius} ${radius} 0 1 0 ${2 * radius} 0a${radius} ${radius} 0 1 0 ${-2 * radius} 0`;
}

// The round numbers from first to last that lie at least `least` apart.
function ticks(first, last, least) {
  const step = [1, 2, 5, 10, 20, 50].find((size) => size >= least) ?? 100;
  const found = [];
  for (let value = Math.ceil(first / step) * step; value <= last; value += step) found.push(value);
  return found;
}

function lowest(items, score) {
  return items.reduce((best, item) => (score(item) < score(best) ? item : best), items[0]);
}

const span = (first, last) => (first === last ? `${first}` : `${first}–${last}`);

function groupAges({ youngest }, [young, middle]) {
  return [span(youngest, young), span(young + 1, middle), `${middle + 1}+`];
}

// The shares of young, middle-aged and old fish; null if a plus group spans a break.
function inThree(upTo, { youngest }, breaks) {
  const [young, middle] = breaks.map((age) => upTo[age - youngest]);
  return middle === null ? null : [young, middle - young, 1 - middle];
}
