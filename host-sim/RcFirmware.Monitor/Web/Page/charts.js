// The charts of a network, from the history: which there are, their time range, and their exports.

import { get, Refusal } from './api.js';
import { colourOf, swatch } from './colours.js';
import { find, html, show } from './dom.js';
import { link, place, rangeLink, route } from './place.js';
import { Plot } from './plot.js';
import { beyond, duration, iso, list, moment, unitOf } from './words.js';

const ranges = [['5min', '5 min'], ['1h', '1 h'], ['24h', '24 h'], ['7d', '7 days'], ['30d', '30 days']];
const kinds = [
  { series: 'temperature', title: 'Temperature' },
  { series: 'humidity', title: 'Humidity' },
  { series: 'pressure', title: 'Pressure' },
  { series: 'value', title: 'Readings' },
  { series: 'estimate', title: 'Estimates' },
  { series: 'evidence', title: 'Evidence of a change', full: 100 },
  { series: 'lone', title: 'Evidence at each sensor alone', full: 100 },
];
const leastSpanMs = 2000;

let chart = null;
let loaded = { key: '', at: 0 };
let scene = null;

export const zoom = (from, to) => { location.hash = rangeLink({ from: iso(from), to: iso(Math.max(to, from + leastSpanMs)) }); };

export const shownRange = () => chart && [Date.parse(chart.from), Date.parse(chart.to)];

const plots = kinds.map(kind => {
  const unit = kind.full ? '%' : unitOf(kind.series);
  const caption = html('p', { class: 'caption' });
  const area = html('div', { class: 'plot', role: 'img', 'aria-label': `${kind.title}, for each node over time` });
  const figure = html('figure', { id: `plot-${kind.series}`, hidden: '' },
    html('figcaption', { class: 'heading' }, html('h2', {}, kind.title), caption), area);
  find('#plots').append(figure);
  return { ...kind, unit, caption, figure, plot: new Plot(area, (from, to) => (scene.onDrag ?? zoom)(from, to)) };
});

// Those that the nodes have now, and those that the alarms in view passed.
function limitsOn(series) {
  const { network, chosen } = scene;
  const present = network.nodes.filter(node => !chosen || node.name === chosen).flatMap(node => node.state?.limits ?? []);
  const limits = [...present, ...chart.alarms].filter(({ limit, quantity }) => limit != null && (unitOf(quantity) ? quantity : 'value') === series);
  return [...new Map(limits.map(each => [`${each.direction} ${each.limit}`, each])).values()];
}

function captionOf(unit, limits) {
  return limits.length > 0 ? `Alarm ${list(limits.map(limit => `${beyond(limit)} ${unit}`.trim()))}` : unit;
}

function historyShades() {
  const alarmEnd = ({ ending, start, end }) => ({ standing: chart.to, seen: end })[ending] ?? start;
  return [
    ...chart.gaps.map(gap => ({ from: gap.from ?? gap.to, to: gap.to, colour: 'warning', label: 'Decisions missed' })),
    ...chart.alarms.map(alarm => ({
      from: alarm.start,
      to: alarmEnd(alarm),
      ...(alarm.review === 'false' ? { colour: 'muted', label: 'False alarm' } : { colour: 'alarm', label: 'Alarm' }),
    })),
  ];
}

function showLegend(names, shades) {
  const { network, chosen } = scene;
  const labels = new Map(shades.map(({ label, colour, strip }) => [label, `${colour} ${strip ? 'strip' : ''}`]));
  show(find('#legend'),
    names.map(name => html('button', { 'data-node': name, 'aria-pressed': name === chosen },
      swatch(colourOf(network.name, name)), name)),
    [...labels].map(([label, kind]) => html('span', { class: `shade ${kind}` }, label)));
}

function showExports() {
  const range = { network: scene.network.name, from: chart.from, to: chart.to };
  const file = (name, label) => html('a', { href: route(`api/${name}.csv`, range), download: '' }, label);
  show(find('#exports .actions'), html('span', {}, 'The time shown, as CSV:'),
    file('readings', 'Readings'), chart.hasSurvey && file('survey', 'Survey readings'), file('alarms', 'Alarms'));
}

function showRanges() {
  const { last, from } = place();
  const [start, end] = shownRange() ?? [0, 0];
  const current = last ?? (from ? null : scene.range.last);
  const wider = { from: iso(Math.max(0, start - (end - start))), to: iso(Math.min(Date.parse(scene.time), end + (end - start))) };
  show(find('#ranges'),
    scene.home && html('a', { href: rangeLink({}), 'aria-current': !last && !from ? 'true' : null }, scene.home),
    ranges.map(([value, label]) =>
      html('a', { href: rangeLink({ last: value }), 'aria-current': value === current ? 'true' : null }, label)),
    chart && !current && html('a', { href: rangeLink(wider) }, 'Zoom out'));
}

function draw() {
  const { network, chosen } = scene;
  const [from, to] = shownRange();
  const stepMs = 1000 * chart.stepSeconds;
  const slowestMs = 1000 * Math.max(10, ...network.nodes.map(node => node.state?.intervalSeconds ?? 0));
  const shades = [...historyShades(), ...scene.shades ?? []];
  const common = {
    from, to, chosen,
    reach: Math.ceil(3 * slowestMs / stepMs),
    shades: shades.map(shade => ({ ...shade, from: Date.parse(shade.from), to: Date.parse(shade.to) })),
  };

  // Every figure takes its place before any is measured.
  plots.forEach(({ figure, series }) => { figure.hidden = !chart.series[series] || scene.omit?.includes(series) === true; });
  const drawn = plots.filter(({ figure }) => !figure.hidden);
  for (const { plot, series, full, unit, caption } of drawn) {
    const lines = Object.entries(chart.series[series])
      .map(([name, values]) => ({ name, values, colour: colourOf(network.name, name) }));
    const times = lines[0].values.map((_, index) => Date.parse(chart.first) + (index + 0.5) * stepMs);
    const limits = limitsOn(series);
    const levels = full ? [full] : limits.map(({ limit }) => limit);
    show(caption, full ? `Alarm at ${full}%` : captionOf(unit, limits));
    plot.draw({ ...common, times, lines, full, levels, unit, decimals: full ? 0 : 2 });
  }

  const charted = new Set(drawn.flatMap(({ series }) => Object.keys(chart.series[series])));
  const names = [...new Set([...network.nodes.map(node => node.name), ...charted])].filter(name => charted.has(name));
  const span = `${moment(from, scene.time)} to ${moment(to, scene.time)}`;
  const detail = stepMs >= 60e3 ? `, one point for each ${duration(chart.stepSeconds)}` : '';
  const hint = scene.onDrag ? '' : ' Drag across a chart to zoom in.';
  showLegend(names, shades);
  showExports();
  showRanges();
  show(find('#chart-note'), drawn.length > 0 ? `${span}${detail}.${hint}` : `There are no readings from ${span}.`);
}

async function load(key, range) {
  loaded = { key, at: Infinity };
  try {
    const latest = await get(route('api/chart', { network: scene.network.name, ...range }));
    if (loaded.key !== key) return;
    chart = latest;
    draw();
  } catch (error) {
    if (error instanceof Refusal) show(find('#chart-note'), error.message);
  } finally {
    if (loaded.key === key) loaded.at = Date.now();
  }
}

/**
 * range: what to show until the visitor chooses; `home` names it, and `key` changes when it is another thing.
 * shades: [{ from, to, colour, label, strip }]. omit: series to leave out. onDrag: in place of zooming.
 */
export function showCharts(latest) {
  const { last, from, to } = place();
  const range = last || from ? { last, from, to } : latest.range;
  const key = link({ network: latest.network.name, key: latest.key, last, from, to });
  const look = ({ chosen, shades, onDrag }) => JSON.stringify([chosen, shades, Boolean(onDrag)]);
  const restyled = scene && look(scene) !== look(latest);
  scene = latest;
  find('#charts').hidden = false;
  showRanges();

  // A chart changes no faster than its own step.
  const waitMs = to ? 30e3 : Math.min(30e3, 900 * (chart?.stepSeconds ?? 1));
  if (key !== loaded.key || Date.now() - loaded.at >= waitMs) load(key, range);
  else if (restyled && chart) draw();
}

addEventListener('acted', () => { loaded.key = ''; });

const form = find('#custom form');
const local = time => iso(time - 60e3 * new Date(time).getTimezoneOffset()).slice(0, 19);

find('#custom').addEventListener('toggle', () => {
  [form.from.value, form.to.value] = shownRange()?.map(local) ?? ['', ''];
});
form.addEventListener('submit', event => {
  event.preventDefault();
  zoom(Date.parse(form.from.value), Date.parse(form.to.value));
});
