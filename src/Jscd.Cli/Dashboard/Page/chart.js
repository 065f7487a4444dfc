// A line chart of the recent frames, drawn in the pixels of its SVG element.
const MARGIN = { left: 44, right: 14, top: 8, bottom: 22 };
const FEWEST_FRAMES = 20;

/** `curves` maps a CSS class to the field of a score that it plots. */
export function drawChart(svg, scores, { curves, deadline = null, startsAtZero = false, marksMisses = false }) {
  const { width, height } = svg.getBoundingClientRect();
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  const values = [deadline, startsAtZero ? 0 : null, ...Object.values(curves).flatMap((field) => scores.map((score) => score[field]))];
  const levels = levelsAround(values.filter((value) => value !== null));
  const first = scores[0]?.frame ?? 0;
  const last = Math.max(scores.at(-1)?.frame ?? 0, first + FEWEST_FRAMES);
  const x = scale(first - 0.5, last + 0.5, left, right);
  const y = scale(levels[0], levels.at(-1), bottom, top);
  const across = (level, kind) => shape("line", { class: kind, x1: left, x2: right, y1: y(level), y2: y(level) });
  const frameStep = Math.max(1, roundStep(((last - first) * 70) / Math.max(70, right - left)));

  svg.replaceChildren(
    ...scores
      .filter((score) => marksMisses && score.status !== "delivered")
      .map((score) => shape("rect", { class: score.status, x: x(score.frame - 0.5), y: top, width: x(1) - x(0), height: bottom - top })),
    ...levels.map((level) => across(level, "grid")),
    ...levels.map((level) => shape("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, level)),
    ...multiples(frameStep, Math.ceil(first / frameStep), Math.floor(last / frameStep))
      .map((frame) => shape("text", { x: x(frame), y: height - 5, "text-anchor": "middle" }, frame)),
    ...(deadline === null ? [] : [across(deadline, "curve deadline")]),
    ...Object.entries(curves).map(([kind, field]) => shape("path", { class: `curve ${kind}`, d: pathOf(scores, field, x, y) })),
  );
}

/** A missing value breaks the line. A lone point is drawn as a short stroke. */
function pathOf(scores, field, x, y) {
  const hasValue = (index) => typeof scores[index]?.[field] === "number";
  return scores.map((score, index) => {
    if (!hasValue(index)) {
      return "";
    }
    const point = `${x(score.frame).toFixed(1)},${y(score[field]).toFixed(1)}`;
    if (hasValue(index - 1)) {
      return `L${point}`;
    }
    return hasValue(index + 1) ? `M${point}` : `M${point}m-1.5,0h3`;
  }).join("");
}

/** Round numbers from below the least value to above the greatest. */
function levelsAround(values) {
  const [least, most] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 0];
  const step = roundStep(Math.max(most - least, 1) / 5);
  return multiples(step, Math.floor(least / step), Math.floor(most / step) + 1);
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

function multiples(step, from, to) {
  return Array.from({ length: to - from + 1 }, (_, index) => Number(((from + index) * step).toPrecision(12)));
}

function scale(from, to, fromPixel, toPixel) {
  return (value) => fromPixel + ((value - from) / (to - from)) * (toPixel - fromPixel);
}

function shape(name, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  Object.entries(attributes).forEach(([attribute, value]) => element.setAttribute(attribute, value));
  element.textContent = text;
  return element;
}
