// The bubble plot. Its bubbles are drawn once; a drag or a pointer redraws only the layer over them.

function drawBubbles(svg, data, samples, { width, height, em }) {
  const { youngest, oldest, colours } = data;
  const first = samples[0].year, last = samples.at(-1).year;
  const [left, right, top] = [2.9 * em, width - 4.2 * em, 1.4 * em];
  const column = (right - left) / (last - first + 1);
  const byYear = new Map();
  for (const sample of samples) byYear.set(sample.year, [...(byYear.get(sample.year) ?? []), sample]);
  const narrowest = column / Math.max(...[...byYear.values()].map((beside) => beside.length));
  const showsFish = samples[0].fish !== null && narrowest > 0.62 * em;
  const floor = height - 2.5 * em, bottom = floor - 2 * em * showsFish;
  const row = (bottom - top) / (oldest - youngest + 1);
  const x = (year) => left + (year - first + 0.5) * column;
  const y = (age) => bottom - (age - youngest + 0.5) * row;
  const across = (sample) => {
    const beside = byYear.get(sample.year);
    return x(sample.year + (beside.indexOf(sample) + 0.5) / beside.length - 0.5);
  };
  const yearBox = (year) => ({ x: x(year - 0.5), y: top, width: column, height: floor - top });
  const most = Math.max(...samples.map((sample) => Math.max(...sample.shares)));
  const largest = Math.min(1.3 * em, Math.max(0.4 * em, Math.min(1.1 * narrowest, 2.2 * row)));
  const bubble = (sample, share, age) => circle([across(sample), y(age)], largest * Math.sqrt(share / most));
  const bubbles = (sample) =>
    sample.shares.map((share, at) => (share ? bubble(sample, share, youngest + at) : "")).join("");

  function diagonal(born, colour, attributes) {
    const from = Math.max(first - 0.5, born + youngest - 0.5), to = Math.min(last + 0.5, born + oldest + 0.5);
    if (from < to) stroke(svg, [from, to].map((year) => [x(year), y(year - born)]), colour, attributes);
  }

  svg.replaceChildren();
  for (const year of new Set(samples.filter((sample) => sample.fitted).map((sample) => sample.year)))
    shape(svg, "rect", { ...yearBox(year), fill: colours.fit, opacity: 0.14, class: "fitted" });
  if (last) for (const born of ticks(first - oldest, last, 5)) diagonal(born, colours.faint, { opacity: 0.35 });
  for (const born of data.strongClasses) diagonal(born, colours.fit, { "stroke-width": 2, "stroke-dasharray": "6 4" });
  stroke(svg, [[left, top], [left, floor], [right, floor]], colours.faint);
  for (const age of ticks(youngest, oldest, (1.5 * em) / row))
    write(svg, [left - 0.35 * em, y(age)], age, 0.9 * em, { "text-anchor": "end" });
  for (const year of last ? ticks(first, last, (2.6 * em) / column) : []) {
    stroke(svg, [[x(year), floor], [x(year), floor + 0.25 * em]], colours.faint);
    write(svg, [x(year), floor + 0.8 * em], year, 0.9 * em);
  }
  const upright = (place) => ({ transform: `rotate(-90 ${place})` });
  const side = [0.6 * em, (top + bottom) / 2];
  write(svg, side, "Age (years)", 0.9 * em, upright(side));
  const title = (last ? "Year" : "Sample") + (showsFish ? ", with the number of fish aged" : "");
  write(svg, [(left + right) / 2, height - 0.65 * em], title, 0.9 * em);
  const strong = data.strongClasses.length ? ` Dashed: born in ${[...data.strongClasses].sort().join(", ")}.` : "";
  write(svg, [left, 0.7 * em], `Shaded: fitted.${strong}`, 0.78 * em, { "text-anchor": "start" });
  const resting = shape(svg, "g", { opacity: 0.75 });
  for (const sample of samples) {
    shape(resting, "path", { d: bubbles(sample), fill: data.sources[sample.source].colour, class: "bubbles" });
    const foot = [across(sample), floor - 0.15 * em];
    if (showsFish) write(svg, foot, sample.fish, 0.68 * em, { ...upright(foot), "text-anchor": "start" });
  }
  const moving = shape(svg, "g", { class: "moving" });

  return {
    left,
    breakY: (age) => y(age + 0.5),
    breakAt: (atY) => Math.round((bottom - atY) / row + youngest - 1),
    sampleAt([atX, atY]) {
      const nearest = lowest(samples, (sample) => Math.abs(across(sample) - atX));
      const near = Math.abs(across(nearest) - atX) < Math.max(column, em);
      return near && atX > left && atX < right && atY < floor + 1.5 * em ? nearest : null;
    },
    update(breaks, lit) {
      moving.replaceChildren();
      const [low, high] = breaks.map((age) => y(age + 0.5));
      const between = { x: left, y: high, width: right - left, height: low - high };
      shape(moving, "rect", { ...between, fill: colours.faint, opacity: 0.12 });
      for (const at of [low, high])
        stroke(moving, [[left, at], [right + 0.3 * em, at]], "currentColor", { "stroke-width": 2 });
      const heights = [low + 1.15 * em, (low + high) / 2, high - 1.15 * em];
      groupAges(data, breaks).forEach((ages, group) => {
        if (group === 1 && low - high < 2.2 * em) return;
        for (const [words, down] of [[GROUPS[group], -0.45], [ages, 0.45]])
          write(moving, [right + 2.25 * em, heights[group] + down * em], words, 0.85 * em, { "font-weight": 600 });
      });
      const opacity = lit ? "0.4" : "0.75";
      if (resting.getAttribute("opacity") !== opacity) resting.setAttribute("opacity", opacity);
      if (!lit) return;
      const outline = { fill: "none", stroke: "currentColor", class: "lit", "data-year": lit.year };
      shape(moving, "rect", { ...yearBox(lit.year), ...outline });
      for (const sample of byYear.get(lit.year))
        shape(moving, "path", { d: bubbles(sample), fill: data.sources[sample.source].colour });
    },
  };
}
