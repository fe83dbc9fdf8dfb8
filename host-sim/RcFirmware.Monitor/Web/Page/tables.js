// The nodes, their links and the decisions.

import { sensorNews, sensorOf } from './bridge.js';
import { colourOf, swatch } from './colours.js';
import { find, html, show, svg } from './dom.js';
import { route } from './place.js';
import { retire } from './problems.js';
import { conditions, duration, elapsed, firstNode, isStarting, moment, number, outcome, readiness, unitOf } from './words.js';

const maxLinkedNodes = 64;
const troubles = {
  split: 'Cut off',
  'other-settings': 'Other settings',
  'duplicate-id': 'Shared id',
  'not-detecting': 'Not detecting',
  uncalibrated: 'Not calibrated',
};

/** columns: [{ title, kind, cell(row) }]. A column of the kind 'extra' is left out on a phone. */
export function showTable(element, columns, rows, attributes = () => ({}), below = () => null) {
  element.classList.add('list');
  show(element,
    rows.length > 0 && html('thead', {}, html('tr', {}, columns.map(({ title, kind }) => html('th', { scope: 'col', class: kind }, title)))),
    rows.map(row => html('tbody', attributes(row),
      html('tr', {}, columns.map(({ cell, kind }) => html('td', { class: kind }, cell(row) ?? '–'))),
      below(row) && html('tr', { class: 'below' }, html('td', { colspan: columns.length }, below(row))))));
}

function gauge({ statistic, threshold, lowerThreshold }) {
  const limit = statistic < 0 && lowerThreshold ? lowerThreshold : threshold;
  if (statistic == null || !limit) return null;
  const percent = Math.round(100 * Math.max(0, statistic / limit));
  return html('span', { title: `Statistic ${number(statistic)}, threshold ${number(limit)}` }, `${percent}%`,
    svg('svg', { class: 'gauge extra', 'aria-hidden': true },
      svg('rect', { width: '100%', height: '100%' }),
      svg('rect', { class: 'level', width: `${Math.min(100, percent)}%`, height: '100%' })));
}

function condition(node, problems) {
  const alarmed = node.current && node.alarmSince;
  const own = node.condition !== 'unhealthy' && problems.find(({ kind, nodes }) => troubles[kind] && nodes.includes(node.name));
  const usual = conditions[node.condition === 'ok' && isStarting(node) ? 'waiting' : node.condition];
  const calm = own ? { label: troubles[own.kind], tone: 'warning' } : usual;
  const { label, tone } = alarmed ? { label: 'Alarm', tone: 'alarm' } : calm;
  return html('span', { class: 'state', 'data-tone': tone }, label);
}

// On a phone there is room for the first quantity only.
function readings({ reading, quantity, readings: all }) {
  const measured = (value, name) => (value == null ? '–' : `${number(value)} ${unitOf(name)}`);
  const others = Object.entries(all ?? {}).filter(([name]) => name !== quantity);
  return [measured(reading, quantity), others.map(([name, value]) => html('span', { class: 'other extra' }, measured(value, name)))];
}

function details({ state }) {
  const rejected = Object.entries(state?.rejected ?? {}).filter(([, count]) => count > 0).map(([reason, count]) => `${count} ${reason}`);
  return [
    state?.uptimeSeconds != null && `Up ${duration(state.uptimeSeconds)}.`,
    state?.liveNodes != null && `Live nodes: ${state.liveNodes}.`,
    state?.revision > 0 && `Settings revision ${state.revision}.`,
    state?.image && `Image: ${state.image}.`,
    state?.freeHeap != null && `Free memory: ${state.freeHeap.toLocaleString()} bytes.`,
    state?.rejected && `Rejected frames: ${rejected.join(', ') || 'none'}.`,
  ].filter(Boolean).join(' ');
}

export function showNodes({ network: { name: network, nodes, problems }, bridges, time }, chosen) {
  const sensor = node => sensorOf(bridges, network, node.name);
  const heard = node => (sensor(node) ? sensor(node).lastReport : node.lastHeard);
  const any = field => nodes.some(node => node.state?.[field] != null);
  const name = node => html('button', { 'aria-pressed': node.name === chosen }, swatch(colourOf(network, node.name)), node.name);
  const columns = [
    { title: 'Node', kind: 'name', cell: name },
    { title: 'Status', cell: node => condition(node, problems) },
    { title: 'Reading', kind: 'figure', cell: ({ state }) => state && readings(state) },
    any('estimate') && { title: 'Estimate', kind: 'figure', cell: node => number(node.state?.estimate) },
    any('threshold') && { title: 'Evidence', kind: 'figure', cell: ({ state }) => state && gauge(state) },
    { title: nodes.some(sensor) ? 'Last report' : 'Heard', kind: 'figure extra', cell: node => heard(node) && `${elapsed(heard(node), time)} ago` },
  ];
  const notes = node => {
    const silence = !node.current && node.lastHeard ? [`Last heard ${moment(node.lastHeard, time)}.`] : [];
    const source = sensor(node) && (node.state?.health === 'no-reading' || node.name === chosen) ? [sensorNews(sensor(node), time)] : [];
    const lines = [...silence, ...node.notes, ...source].join(' ');
    const more = node.name === chosen && `${readiness([node])} ${details(node)}`.trim();
    const gone = ['stale', 'offline'].includes(node.condition) && node.name === chosen && retire(network, node.name);
    return lines || more || gone
      ? [lines && html('p', { class: 'note' }, lines), more && html('p', { class: 'caption' }, more), gone]
      : null;
  };
  const attributes = node => ({ 'data-node': node.name, class: `${node.current ? '' : 'old'} ${node.name === chosen ? 'chosen' : ''}` });
  showTable(find('#nodes table'), columns.filter(Boolean), nodes, attributes, notes);
}

function linkCell(node, id, names) {
  if (node.state.id === id || !node.current) return html('td');
  const link = node.state.neighbours.find(neighbour => neighbour.id === id);
  if (!link) return html('td', { class: 'unheard' }, '·');
  const percent = link.loss == null ? '?' : number(100 * link.loss, 0);
  const level = [0.1, 0.3, 0.5].filter(bound => link.loss >= bound).length;
  return html('td', { class: `loss-${level}`, title: `${node.name} hears ${names.get(id) ?? `id ${id}`}, losing ${percent}%` }, percent);
}

export function showLinks({ network }) {
  const nodes = network.nodes.filter(node => node.state?.id != null).sort((a, b) => a.state.id - b.state.id).slice(0, maxLinkedNodes);
  const names = new Map(nodes.map(node => [node.state.id, node.name]));

  // A node that has no broker is still heard by the others.
  const heard = nodes.flatMap(node => node.state.neighbours.map(neighbour => neighbour.id));
  const ids = [...new Set([...names.keys(), ...heard])].sort((a, b) => a - b).slice(0, maxLinkedNodes);
  find('#links').hidden = ids.length < 2 || !nodes.some(node => node.current) || (network.verdict === 'surveying' && heard.length === 0);
  find('#mesh').classList.toggle('stacked', find('#links').hidden || ids.length > 12);
  show(find('#links table'),
    html('thead', {}, html('tr', {}, html('td'), ids.map(id => html('th', { scope: 'col', title: names.get(id) }, id)))),
    html('tbody', {}, nodes.map(node => html('tr', {},
      html('th', { scope: 'row' }, html('span', { title: node.name }, node.name), html('small', {}, node.state.id)),
      ids.map(id => linkCell(node, id, names))))));
}

export function showDecisions({ network, time }, decisions) {
  const when = decision => (decision.late
    ? html('span', { title: 'It arrived as the monitor came back, so it may be older.' }, `by ${moment(decision.time, time)}`)
    : moment(decision.time, time));
  const columns = [
    { title: 'Time', kind: 'when', cell: when },
    !network && { title: 'Network', kind: 'name', cell: decision => decision.network },
    { title: 'Decision', cell: decision => html('span', { class: 'state', 'data-tone': decision.decision === 'h0' ? 'good' : 'alarm' }, outcome(decision)) },
    { title: 'First node', kind: 'name', cell: decision => firstNode(decision, network?.nodes ?? []) },
    { title: 'Statistic', kind: 'figure extra', cell: decision => number(decision.statistic) },
    { title: 'Round', kind: 'figure extra', cell: decision => decision.round },
    { title: 'Reports', kind: 'figure', cell: ({ reportedBy }) => html('span', { title: reportedBy.join(', ') }, reportedBy.length) },
  ];
  find('#decisions').hidden = decisions.length === 0;
  find('#decisions .heading a').href = route('api/decisions.csv', { network: network?.name });
  showTable(find('#decisions table'), columns.filter(Boolean), [...decisions].reverse());
}
