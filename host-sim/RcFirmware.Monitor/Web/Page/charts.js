// Which charts a network gets, and what goes on them.

import { drawChart } from './chart.js';
import { find, show } from './dom.js';
import { number, unitOf } from './words.js';

const distinct = values => [...new Set(values.filter(value => value != null))];

const intervalMs = state => 1000 * (state?.intervalSeconds > 0 ? state.intervalSeconds : 30);

// The window grows with the data, up to 120 reports of the slowest node.
function timeWindow({ network, series, time }) {
  const to = Date.parse(time);
  const longest = Math.min(3600e3, Math.max(120e3, ...network.nodes.map(node => 120e3 * (node.state?.intervalSeconds ?? 0))));
  const oldest = Math.min(to, ...series.map(({ points }) => points[0]?.timeMs ?? to));
  return { from: to - Math.min(longest, Math.max(30e3, to - oldest)), to };
}

function linesOf(view, field, from) {
  return view.series.filter(({ points }) => points.some(point => point[field] != null)).map(({ node, points }) => ({
    name: node,
    gapMs: 3 * intervalMs(view.network.nodes.find(({ name }) => name === node)?.state) + 2000,
    points: points.filter(point => point.timeMs >= from).map(point => ({ time: point.timeMs, value: point[field] })),
  }));
}

// Nodes share a threshold unless their settings differ, and then a few lines say so well enough.
function limitsOf(states, field, label) {
  return distinct(states.map(state => state[field])).slice(0, 3).map(value => ({ value, label: `${label} ${number(value)}` }));
}

function measure(states) {
  return distinct(states.map(state => state.quantity)).slice(0, 3).map(name => (unitOf(name) ? `${name} in ${unitOf(name)}` : name)).join(', ');
}

export function showCharts(view, chosen) {
  const { network } = view;
  const states = network.nodes.map(node => node.state).filter(Boolean);
  const span = timeWindow(view);
  const deciding = states.some(state => state.task !== 'estimate');
  const marks = view.decisions.filter(({ decision }) => decision !== 'h0').map(({ time }) => Date.parse(time));
  const limits = [...limitsOf(states, 'threshold', 'Threshold'), ...limitsOf(states, 'lowerThreshold', 'Lower threshold')];
  const loneLimits = limitsOf(states, 'loneThreshold', 'Threshold');
  const charts = [
    { card: '#statistics', lines: deciding ? linesOf(view, 'statistic', span.from) : [], caption: 'each node’s statistic', limits, include: [0] },
    { card: '#lone', lines: linesOf(view, 'loneStatistic', span.from), caption: 'each sensor alone', limits: loneLimits, include: [0] },
    { card: '#estimates', lines: linesOf(view, 'estimate', span.from), caption: 'each node’s estimate' },
    { card: '#readings', lines: linesOf(view, 'reading', span.from), caption: measure(states) },
  ];

  // Every card takes its place before any is measured.
  charts.forEach(({ card, lines }) => { find(card).hidden = lines.length === 0; });
  find('#charts').hidden = charts.every(({ lines }) => lines.length === 0);
  const part = view.series.length < network.nodes.length ? ` (first ${view.series.length} nodes)` : '';
  for (const chart of charts.filter(({ lines }) => lines.length > 0)) {
    show(find(`${chart.card} .caption`), chart.caption.replace(/^./, letter => letter.toUpperCase()) + (chosen ? ` · ${chosen}` : part));
    drawChart(find(`${chart.card} svg`), { ...chart, ...span, marks, chosen });
  }
}
