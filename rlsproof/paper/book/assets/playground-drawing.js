// The playground's pictures, as SVG in pixels so that their text keeps its size on a phone.
// The scales are fixed, so that two filters or two settings can be compared by eye.
"use strict";

const REACH = 1.5; // of the parameter plane, from the truth to the nearer edge
const OUTLINE_POINTS = 48; // on each side of an ellipse
const ERROR_DECADES = [-4, -2, 0, 2];
const VARIANCE_DECADES = [-4, 0, 4, 8];
const MARGIN = { left: 30, right: 2, top: 7, bottom: 17 }; // room for a chart's numbers

const superscript = (power) => [...`${power}`].map((c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("");

/** Two significant digits, with a power of ten where that is easier to read. */
function rounded(x) {
  const [digits, power] = x.toExponential(1).split("e");
  if (Math.abs(power) <= 3) return `${Number(x.toPrecision(2))}`;
  return `${digits} × 10${superscript(Number(power))}`;
}

function shape(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

const line = (kind, x1, y1, x2, y2) => shape("line", { class: kind, x1, y1, x2, y2 });
const box = (kind, x, y, width, height) => shape("rect", { class: kind, x, y, width, height });
const label = (text, x, y, anchor, kind = "") =>
  shape("text", { class: kind, x, y, "text-anchor": anchor }, text);

/** The part of the ellipse within `radius` of the truth. All of it may be too long for SVG. */
function outline({ error, long, short }, radius) {
  const [length, width] = [Math.sqrt(long.variance), Math.sqrt(short.variance)];
  const nearest = -dot(error, long.direction);
  const [from, to] = [nearest - radius, nearest + radius].map((along) =>
    Math.asin(Math.max(-1, Math.min(1, along / length))),
  );
  const side = (sign) =>
    Array.from({ length: OUTLINE_POINTS + 1 }, (_, i) => {
      const angle = from + ((to - from) * i) / OUTLINE_POINTS;
      const [along, across] = [length * Math.sin(angle), sign * width * Math.cos(angle)];
      return error.map((x, j) => x + along * long.direction[j] + across * short.direction[j]);
    });
  return [...side(1), ...side(-1).reverse()];
}

/** Draw a state, or its loss to overflow. Return the names of the things that do not fit. */
function drawPlane(svg, state) {
  const { width, height } = svg.getBoundingClientRect();
  const scale = Math.min(width, height) / (2 * REACH);
  const [x, y] = [width / 2, height / 2];
  const edges = [x / scale, y / scale];
  const pixel = ([a, b]) => [x + a * scale, y - b * scale];
  svg.replaceChildren(box("frame", 0.5, 0.5, width - 1, height - 1));
  if (!state) {
    svg.append(box("lost", 0, 0, width, height), label("P has overflowed", x, y, "middle", "warning"));
    return [];
  }

  const points = outline(state, 2 * norm(edges)).map(pixel).join(" ");
  svg.append(
    line("grid", 0, y, width, y),
    line("grid", x, 0, x, height),
    shape("polygon", { class: "ellipse", points }),
    label("θ₁", width - 5, y - 5, "end"),
    label("θ₂", x + 4, 13, "start"),
    line("ruler", 7, height - 8, 7 + scale / 2, height - 8),
    label("0.5", 7 + scale / 4, height - 12, "middle"),
  );
  const overshoot = Math.max(...state.error.map((e, j) => Math.abs(e) / edges[j]));
  const [cx, cy] = pixel(state.error.map((e) => e / Math.max(1, overshoot)));
  const transform = `translate(${cx} ${cy}) rotate(${(Math.atan2(cy - y, cx - x) * 180) / Math.PI})`;
  svg.append(
    overshoot > 1
      ? shape("path", { class: "pointer", d: "M0 0 L-12 6 V-6 Z", transform })
      : shape("circle", { class: "estimate", cx, cy, r: 3.5 }),
    line("truth", x - 6, y, x + 6, y),
    line("truth", x, y - 6, x, y + 6),
  );

  const extent = (j) =>
    norm([state.long, state.short].map((axis) => Math.sqrt(axis.variance) * axis.direction[j]));
  const isCut = edges.some((edge, j) => Math.abs(state.error[j]) + extent(j) > edge);
  return overshoot > 1 ? ["ellipse", "estimate"] : isCut ? ["ellipse"] : [];
}

/** Values against the step, on a logarithmic scale. They end early if P overflowed. */
function drawChart(svg, values, decades, step) {
  const { width, height } = svg.getBoundingClientRect();
  const { left, top } = MARGIN;
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const [low, high] = [decades[0], decades.at(-1)];
  const x = (k) => left + ((right - left) * k) / STEPS;
  const y = (power) => bottom - ((bottom - top) * (power - low)) / (high - low);
  const band = (kind, from, to) => box(kind, x(from), top, x(to) - x(from), bottom - top);

  svg.replaceChildren(band("rich", 0, QUIET_FROM));
  for (const power of decades) {
    const name = power ? `10${superscript(power)}` : "1";
    svg.append(line("grid", left, y(power), right, y(power)), label(name, left - 4, y(power) + 4, "end"));
  }
  svg.append(
    label("step 0", left, height - 3, "middle"),
    label(CHANGE_AT, x(CHANGE_AT), height - 3, "middle"),
    label(STEPS, right, height - 3, "end"),
    band("frame", 0, STEPS),
    line("change", x(CHANGE_AT), top, x(CHANGE_AT), bottom),
    line("now", x(step), top, x(step), bottom),
  );

  // The curve is cut off at the frame. Pinned to it, it would seem to have levelled out.
  const powers = values.map((value) => Math.log10(value || Number.MIN_VALUE));
  const points = powers.map((power, k) => [x(k) - left, y(power) - top]).join(" ");
  const inside = { x: left, y: top, width: right - left, height: bottom - top };
  svg.append(shape("svg", inside, shape("polyline", { class: "curve", points })));

  const hasOverflowed = values.length <= STEPS;
  if (hasOverflowed) svg.append(band("lost", values.length, STEPS));
  const peak = Math.max(...values);
  if (peak > 10 ** high) {
    const words = hasOverflowed ? "rises to overflow" : `rises to ${rounded(peak)}`;
    svg.append(label(words, right - 3, bottom - 5, "end", "warning"));
  }
}
