// A line chart over time, drawn at the element's own size so that its text stays legible on a phone.

import { show, svg } from './dom.js';
import { clock, number } from './words.js';

const margin = { top: 10, right: 8, bottom: 24 };
const timeStepsSeconds = [10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600];

/** Round ticks that enclose every value. */
function valueAxis(values) {
  let [low, high] = values.reduce(([least, most], value) => [Math.min(least, value), Math.max(most, value)], [Infinity, -Infinity]);
  if (!Number.isFinite(high - low)) [low, high] = [0, 1];
  if (high - low <= Math.abs(high) * 1e-9) [low, high] = [low - Math.max(0.5, Math.abs(low) * 1e-3), high + Math.max(0.5, Math.abs(high) * 1e-3)];
  const rough = Math.max((high - low) / 5, 1e-9);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
  const first = Math.floor(low / step);
  const ticks = Array.from({ length: Math.ceil(high / step) - first + 1 }, (_, index) => (first + index) * step);
  const decimals = Math.max(0, -Math.floor(Math.log10(step)));
  return { low: ticks[0], high: ticks.at(-1), ticks: ticks.map(value => ({ value, label: number(value, decimals) })) };
}

function timeTicks(from, to, room) {
  const step = 1000 * (timeStepsSeconds.find(seconds => (to - from) / (seconds * 1000) <= room) ?? 7200);
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => (first + index) * step)
    .map(time => ({ time, label: clock(time, step < 60000) }));
}

// The pen lifts over a gap, so that silence does not look like data.
function trace(line, x, y) {
  return line.points.map(({ time, value }, index) => {
    const before = line.points[index - 1];
    if (value == null) return '';
    const joined = before?.value != null && time - before.time <= line.gapMs;
    return joined ? `L${x(time)} ${y(value)}` : `M${x(time)} ${y(value)}h0.1`;
  }).join('');
}

/**
 * lines: [{ name, gapMs, points: [{ time, value }] }], all between `from` and `to`.
 * limits: [{ value, label }], drawn across. marks: times, drawn down. include: values the axis must reach.
 */
export function drawChart(element, { lines, from, to, limits = [], marks = [], include = [], chosen }) {
  const { width, height } = element.getBoundingClientRect();
  const values = lines.flatMap(line => line.points.map(point => point.value)).filter(value => value != null);
  const axis = valueAxis([...values, ...include, ...limits.map(limit => limit.value * 1.12)]);
  const left = 12 + 7.5 * Math.max(...axis.ticks.map(tick => tick.label.length));
  const [right, top, bottom] = [width - margin.right, margin.top, height - margin.bottom];
  const x = time => +(left + (right - left) * (time - from) / (to - from)).toFixed(1);
  const y = value => +(bottom - (bottom - top) * (value - axis.low) / (axis.high - axis.low)).toFixed(1);
  const across = (value, kind) => svg('line', { class: kind, x1: left, x2: right, y1: y(value), y2: y(value) });
  const anyChosen = lines.some(line => line.name === chosen);

  show(element,
    svg('g', {}, axis.ticks.flatMap(({ value, label }) => [across(value, 'grid'), svg('text', { class: 'value', x: left - 8, y: y(value) + 4 }, label)])),
    svg('g', {}, timeTicks(from, to, width / 100).filter(({ time }) => x(time) < width - 28)
      .map(({ time, label }) => svg('text', { class: 'time', x: x(time), y: height - 4 }, label))),
    svg('g', {}, marks.filter(time => time >= from).map(time => svg('line', { class: 'mark', x1: x(time), x2: x(time), y1: top, y2: bottom }))),
    svg('g', {}, lines.map(line => svg('path',
      { class: `series ${anyChosen ? (line.name === chosen ? 'chosen' : 'faint') : ''}`, d: trace(line, x, y), 'data-node': line.name },
      svg('title', {}, line.name)))),
    svg('g', {}, limits.flatMap(({ value, label }) => [across(value, 'limit'), svg('text', { class: 'limit-label', x: left + 6, y: y(value) - 6 }, label)])));
}
