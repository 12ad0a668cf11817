// The ternary diagram, which is small enough to be drawn whole at every move.

const HALF_ROOT_3 = Math.sqrt(3) / 2;
const MOST_LABELS_TRIED = 80;
const SIDES = [[0, -1], [1, 0], [-1, 0], [0, 1], [0.8, -0.8], [-0.8, -0.8], [0.8, 0.8], [-0.8, 0.8]];
const EQUAL = { "stroke-width": 1.5, "stroke-dasharray": "7 5" };
const USUAL = { "stroke-width": 2.5, "stroke-dasharray": "0 6", "stroke-linecap": "round" };

const boxAround = ([x, y], halfWidth, halfHeight) => ({ x, y, halfWidth, halfHeight });
const overlap = (one, other) =>
  Math.abs(one.x - other.x) < one.halfWidth + other.halfWidth &&
  Math.abs(one.y - other.y) < one.halfHeight + other.halfHeight;

// A box for a year's label beside its point that touches none of those taken, if there is one.
function labelBox([x, y], size, gap, taken) {
  const halfWidth = 1.15 * size, halfHeight = 0.64 * size;
  return SIDES.map(([across, down]) =>
    boxAround([x + across * (halfWidth + gap), y + down * (halfHeight + gap)], halfWidth, halfHeight),
  ).find((box) => !taken.some((other) => overlap(box, other)));
}

// Young and middle shares in the ratio of their geometric means, over the samples that have both.
function usualRatio(points) {
  const logs = points.map(({ three }) => Math.log(three[0] / three[1])).filter(Number.isFinite);
  const young = 1 / (1 + Math.exp(-logs.reduce((sum, log) => sum + log, 0) / logs.length));
  return logs.length ? [young, 1 - young, 0] : null;
}

function drawTriangle(svg, place, names, em, faint) {
  const corners = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(place), words = [];
  for (const share of [0.2, 0.4, 0.6, 0.8]) {
    const rest = 1 - share;
    // Each scale runs along the side that leads to its corner.
    const levels = [
      [[share, 0, rest], [share, rest, 0], [-1.2, -0.2]],
      [[rest, share, 0], [0, share, rest], [0, 0.7]],
      [[0, rest, share], [rest, 0, share], [1.2, -0.2]],
    ];
    for (const [from, to, [across, down]] of levels) {
      const [x, y] = place(from), at = [x + across * em, y + down * em];
      stroke(svg, [[x, y], place(to)], faint, { opacity: 0.25 });
      write(svg, at, `${100 * share}%`, 0.72 * em, { opacity: 0.75 });
      words.push(boxAround(at, 0.8 * em, 0.45 * em));
    }
  }
  stroke(svg, [...corners, corners[0]], faint, { "stroke-width": 1.5, class: "triangle" });
  [[1.9, 1.75], [-1.9, 1.75], [0, -0.8]].forEach(([across, down], corner) => {
    const at = [corners[corner][0] + across * em, corners[corner][1] + down * em];
    write(svg, at, names[corner], 0.95 * em, { "font-weight": 600 });
    words.push(boxAround(at, 0.26 * em * names[corner].length, 0.6 * em));
  });
  return words;
}

function drawKey(svg, data, width, em) {
  const { faint, fit } = data.colours, size = 0.78 * em, start = { "text-anchor": "start" };
  const right = width - 7.6 * em, line = (y) => [[right, y], [right + 1.3 * em, y]];
  mark(svg, [0.6 * em, 2.2 * em], { symbol: "star", colour: fit }, 0.45 * em);
  write(svg, [1.4 * em, 2.2 * em], "The fit", size, start);
  const dots = [[0.3, 3.4], [0.6, 3.1], [0.85, 3.45]].map(([x, y]) => circle([x * em, y * em], 2));
  shape(svg, "path", { d: dots.join(""), fill: faint });
  write(svg, [1.4 * em, 3.3 * em], "Simulated from it", size, start);
  stroke(svg, line(2.2 * em), faint, EQUAL);
  write(svg, [right + 1.7 * em, 2.2 * em], "Young = middle", size, start);
  stroke(svg, line(3.3 * em), faint, USUAL);
  write(svg, [right + 1.7 * em, 3.3 * em], "Their usual ratio", size, start);
  if (data.simulated) write(svg, [0.1 * em, 0.7 * em], "Simulated data", 0.85 * em, { ...start, fill: faint });
}

function drawTernary(picture, data, samples, { width, height, em }, breaks, lit, playing) {
  const { faint, fit } = data.colours;
  const side = Math.min(width - 3.4 * em, (height - 4.2 * em) / HALF_ROOT_3);
  const base = (height + side * HALF_ROOT_3) / 2 - 0.4 * em;
  const place = ([young, middle, old]) => [(width + side * (middle - young)) / 2, base - side * HALF_ROOT_3 * old];
  const points = samples
    .map((sample) => ({ sample, year: sample.year, three: inThree(sample.upTo, data, breaks) }))
    .filter(({ three }) => three)
    .map((point) => ({ ...point, at: place(point.three) }));
  const [centre, ...cloud] = data.model.map((upTo) => place(inThree(upTo, data, breaks)));
  const radius = (points.length > 40 ? 0.25 : 0.32) * em, top = place([0, 0, 1]);
  const toCome = (point) => playing && point.year > lit.year;

  const svg = shape(null, "g");
  const names = groupAges(data, breaks).map((ages, at) => `${GROUPS[at]} (${ages})`);
  const taken = drawTriangle(svg, place, names, em, faint);
  drawKey(svg, data, width, em);
  const dots = cloud.map(([x, y]) => `M${x.toFixed(1)} ${y.toFixed(1)}h0`).join("");
  shape(svg, "path", { d: dots, stroke: faint, "stroke-width": 4, "stroke-linecap": "round", "stroke-opacity": 0.35 });
  stroke(svg, [top, place([0.5, 0.5, 0])], faint, { ...EQUAL, class: "equal" });
  mark(svg, centre, { symbol: "star", colour: fit }, 0.8 * em, { class: "fit" });
  for (const position of new Set(points.map(({ sample }) => sample.source))) {
    const source = data.sources[position], own = points.filter(({ sample }) => sample.source === position);
    const usual = usualRatio(own), trail = own.filter((point) => !toCome(point)).map(({ at }) => at);
    if (usual) stroke(svg, [top, place(usual)], source.colour, { ...USUAL, class: "usual" });
    if (trail.length)
      stroke(svg, trail, source.colour, { "stroke-width": 1.5, opacity: lit && !playing ? 0.25 : 0.5 });
    for (const point of own) {
      const opacity = toCome(point) ? 0.12 : lit ? 0.5 : 1;
      const about = { class: "sample", "data-year": point.year, "data-source": position };
      mark(svg, point.at, source, radius, { "fill-opacity": opacity, ...about });
    }
  }

  const litPoints = points.filter(({ year }) => year === lit?.year), inFront = [];
  for (const { sample, at, year } of litPoints) {
    const ring = { stroke: "currentColor", "stroke-width": 0.25, class: "lit", "data-year": year };
    mark(svg, at, data.sources[sample.source], 0.55 * em, ring);
    inFront.push(boxAround(at, 0.6 * em, 0.6 * em));
  }
  const label = (box, year, size, more) => write(svg, [box.x, box.y], year, size, { ...HALO, class: "year", ...more });
  const pointed = litPoints.find(({ sample }) => sample === lit);
  const loud = pointed?.year && labelBox(pointed.at, 1.3 * em, 0.65 * em, [...inFront, ...taken]);
  if (loud) {
    label(loud, pointed.year, 1.3 * em, { "font-weight": 700 });
    inFront.push(loud);
  }

  // The other labels are placed as if nothing were lit, so that they keep still under a moving pointer.
  taken.push(boxAround(centre, 0.7 * em, 0.7 * em));
  const rank = ({ year }) => (year === points.at(-1).year ? 0 : year === points[0].year ? 1 : year % 5 ? 3 : 2);
  const wanted = points.filter(({ year }) => year).sort((one, other) => rank(one) - rank(other));
  // A label must lie plainly nearer to its own point than to any other.
  const margins = points.map(({ at }) => boxAround(at, radius + 4, radius + 4));
  for (const point of wanted.slice(0, MOST_LABELS_TRIED)) {
    const own = margins[points.indexOf(point)], reach = boxAround(point.at, 3 * em, 2.2 * em);
    const near = [...taken, ...margins].filter((box) => box !== own && overlap(box, reach));
    const beside = (gap) => labelBox(point.at, 0.8 * em, gap, near);
    const box = beside(radius + 1) ?? (point.sample.fitted && beside(0.9 * em));
    if (box) taken.push(box);
    if (box && point !== pointed && !toCome(point) && !inFront.some((other) => overlap(box, other)))
      label(box, point.year, 0.8 * em, { opacity: lit ? 0.6 : 1 });
  }

  picture.replaceChildren(svg);

  return {
    unplaced: samples.length - points.length,
    sampleAt([x, y]) {
      const distance = ({ at }) => Math.hypot(at[0] - x, at[1] - y);
      const nearest = lowest(points, distance);
      return nearest && distance(nearest) < 1.3 * em ? nearest.sample : null;
    },
  };
}
