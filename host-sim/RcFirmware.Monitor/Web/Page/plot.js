// One chart over time, drawn by uPlot: a line for each node, shaded periods, values on hover, and drag to choose.

import { swatch } from './colours.js';
import { html, show } from './dom.js';
import { clock, day, moment, number } from './words.js';

const mostHoverRows = 10;
const leastDragPx = 6;
const mostWideLines = 12;
const mostSpansToLevel = 4;

const themed = name => getComputedStyle(document.body).getPropertyValue(`--${name}`);

// uPlot draws across `undefined` and lifts the pen at `null`, so silence does not look like data.
function bridge(values, mostSteps) {
  const bridged = [...values];
  let last = -Infinity;
  values.forEach((value, index) => {
    if (value == null) return;
    if (index - last <= mostSteps) bridged.fill(undefined, last + 1, index);
    last = index;
  });
  return bridged;
}

function lonePoints({ data }, series) {
  const values = data[series];
  const alone = index => values[index] != null && values[index + 1] === null && (index === 0 || values[index - 1] === null);
  const indexes = [...values.keys()].filter(alone);
  return indexes.length > 0 ? indexes : null;
}

function nearest(values, index, reach) {
  for (let distance = 0; distance <= reach; distance++) {
    const value = values[index - distance] ?? values[index + distance];
    if (value != null) return value;
  }
  return null;
}

function timeLabels(_, ticks, __, ___, stepMs) {
  const midnight = time => new Date(time).setHours(0, 0, 0, 0) === time;
  return ticks.map(time => (midnight(time) || stepMs >= 864e5 ? day(time) : clock(time, stepMs < 60e3)));
}

export class Plot {
  #element;
  #onDrag;
  #chart = null;
  #shape = '';
  #model = null;
  #hover = html('div', { class: 'hover', hidden: '' });

  /** onDrag(from, to) gets milliseconds. */
  constructor(element, onDrag) {
    this.#element = element;
    this.#onDrag = onDrag;
    new ResizeObserver(() => element.clientWidth > 0 && this.#chart?.setSize(this.#size())).observe(element);
  }

  /**
   * times: ms. lines: [{ name, colour, values }]. reach: the steps that a line may go without a value.
   * shades: [{ from, to, colour, strip }]. levels: values to draw across. full: a value that the axis shows, from 0.
   * chosen: the node to pick out.
   */
  draw(model) {
    this.#model = model;
    const shape = JSON.stringify([model.lines.map(line => [line.name, line.colour]), model.chosen]);
    const data = [model.times, ...model.lines.map(line => bridge(line.values, model.reach))];
    if (shape === this.#shape) {
      this.#chart.setData(data);
      return;
    }
    this.#chart?.destroy();
    this.#shape = shape;
    this.#chart = new uPlot(this.#options(), data, this.#element);
    this.#chart.over.append(this.#hover);
    this.#listenForDrags(this.#chart);
  }

  #size() {
    return { width: this.#element.clientWidth, height: this.#element.clientHeight };
  }

  #options() {
    const { lines, chosen } = this.#model;
    const axis = { stroke: () => themed('muted'), grid: { stroke: () => themed('rule'), width: 1 }, ticks: { show: false } };

    // Browsers draw lines of one pixel many times faster than wider ones.
    const usualWidth = lines.length > mostWideLines ? 1 / uPlot.pxRatio : 1.5;
    const series = ({ name, colour }) => ({
      stroke: colour,
      width: name === chosen ? 2.5 : usualWidth,
      alpha: chosen && name !== chosen ? 0.15 : 1,
      points: { show: false, filter: lonePoints, size: 5, fill: colour },
    });
    return {
      ...this.#size(),
      ms: 1,
      pxAlign: false,
      padding: [8, 26, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false, y: false }, bind: { mousedown: () => null } },
      scales: { x: { range: () => [this.#model.from, this.#model.to] }, y: { range: (_, low, high) => this.#range(low, high) } },
      axes: [{ ...axis, size: 28, space: 60, gap: 8, values: timeLabels }, { ...axis, size: 56, space: 28, gap: 6 }],
      series: [{}, ...lines.map(series)],
      hooks: {
        drawClear: [chart => this.#drawShades(chart)],
        draw: [chart => this.#drawLevels(chart)],
        setCursor: [chart => this.#showHover(chart)],
      },
    };
  }

  #range(low, high) {
    const { full, levels } = this.#model;
    if (full) return [Math.min(0, low), Math.max(1.15 * full, 1.03 * high)];

    // A distant level would flatten the lines.
    const reach = mostSpansToLevel * (high - low);
    const near = levels.filter(level => level > low - reach && level < high + reach);
    return uPlot.rangeNum(Math.min(low ?? 0, ...near), Math.max(high ?? 1, ...near), 0.1, true);
  }

  #drawShades(chart) {
    const { ctx: pen, bbox: box } = chart;
    const x = time => Math.min(box.left + box.width, Math.max(box.left, chart.valToPos(time, 'x', true)));
    pen.save();
    for (const { from, to, colour, strip } of this.#model.shades) {
      if (to < this.#model.from || from > this.#model.to) continue;
      pen.fillStyle = themed(colour);
      pen.globalAlpha = strip ? 1 : 0.16;
      const width = Math.max((strip ? 5 : 3) * uPlot.pxRatio, x(to) - x(from));
      pen.fillRect(x(from), box.top, width, strip ? 6 * uPlot.pxRatio : box.height);
    }
    pen.restore();
  }

  #drawLevels(chart) {
    const { ctx: pen, bbox: box } = chart;
    const heights = this.#model.levels.map(level => chart.valToPos(level, 'y', true))
      .filter(y => y >= box.top && y <= box.top + box.height);
    pen.save();
    pen.strokeStyle = themed('alarm');
    pen.lineWidth = 1.5 * uPlot.pxRatio;
    pen.setLineDash([6 * uPlot.pxRatio, 4 * uPlot.pxRatio]);
    heights.forEach(y => pen.stroke(new Path2D(`M${box.left} ${y}h${box.width}`)));
    pen.restore();
  }

  #showHover(chart) {
    const { idx: index, left, top } = chart.cursor;
    const { lines, times, reach, unit, decimals, chosen } = this.#model;
    const pointed = chart.posToVal(top, 'y');
    const remoteness = row => (row.name === chosen ? -1 : Math.abs(row.value - pointed));
    const rows = index == null || left < 0 ? [] : lines
      .map(line => ({ ...line, value: nearest(line.values, index, reach / 2) }))
      .filter(row => row.value != null)
      .sort((a, b) => remoteness(a) - remoteness(b));
    this.#hover.hidden = rows.length === 0;
    if (rows.length === 0) return;
    show(this.#hover,
      html('strong', {}, moment(times[index], Date.now())),
      rows.slice(0, mostHoverRows).sort((a, b) => b.value - a.value).map(({ name, colour, value }) =>
        html('p', {}, swatch(colour), html('span', {}, name), `${number(value, decimals)} ${unit}`)),
      rows.length > mostHoverRows && html('p', { class: 'caption' }, `and ${rows.length - mostHoverRows} more`));
    const width = this.#hover.offsetWidth;
    this.#hover.style.left = `${left + width + 14 > chart.over.clientWidth ? Math.max(-50, left - width - 14) : left + 14}px`;
  }

  // Pointer events, since uPlot's own dragging knows only the mouse.
  #listenForDrags(chart) {
    const { over } = chart;
    const x = event => Math.min(over.clientWidth, Math.max(0, event.clientX - over.getBoundingClientRect().left));
    const select = (left, right) => chart.setSelect({ left, width: right - left, top: 0, height: over.clientHeight }, false);
    let start = null;
    over.addEventListener('pointerdown', event => {
      start = { x: x(event), time: chart.posToVal(x(event), 'x') };
      over.setPointerCapture(event.pointerId);
    });
    over.addEventListener('pointermove', event => start && select(Math.min(start.x, x(event)), Math.max(start.x, x(event))));
    over.addEventListener('pointerup', event => {
      if (!start || Math.abs(x(event) - start.x) < leastDragPx) return;
      const times = [start.time, chart.posToVal(x(event), 'x')];
      this.#onDrag(Math.min(...times), Math.max(...times));
    });
    over.addEventListener('lostpointercapture', () => {
      start = null;
      select(0, 0);
    });
  }
}
