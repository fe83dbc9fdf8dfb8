// The nodes, their links and the decisions.

import { find, html, show, svg } from './dom.js';
import { conditions, duration, elapsed, firstNode, moment, number, outcome, unitOf } from './words.js';

const maxLinkedNodes = 64;

/** columns: [{ title, kind, cell(row) }]. A column of the kind 'extra' is left out on a phone. */
function showTable(element, columns, rows, attributes = () => ({}), below = () => null) {
  show(element,
    rows.length > 0 && html('thead', {}, html('tr', {}, columns.map(({ title, kind }) => html('th', { scope: 'col', class: kind }, title)))),
    rows.map(row => html('tbody', attributes(row),
      html('tr', {}, columns.map(({ cell, kind }) => html('td', { class: kind }, cell(row) ?? '–'))),
      below(row) && html('tr', { class: 'below' }, html('td', { colspan: columns.length }, below(row))))));
}

function gauge({ statistic, threshold, lowerThreshold }) {
  const limit = statistic < 0 && lowerThreshold ? lowerThreshold : threshold;
  if (statistic == null || !limit) return null;
  const share = Math.min(1, Math.max(0, statistic / limit));
  return svg('svg', { class: 'gauge extra', role: 'img', 'aria-label': `${Math.round(100 * share)}% of the threshold` },
    svg('rect', { width: '100%', height: '100%' }), svg('rect', { class: 'level', width: `${(100 * share).toFixed(0)}%`, height: '100%' }));
}

function condition(node) {
  const alarmed = node.current && node.alarmSince;
  const { label, tone } = alarmed ? { label: 'Alarm', tone: 'alarm' } : conditions[node.condition];
  return html('span', { class: 'state', 'data-tone': tone }, label);
}

function details({ state }) {
  const rejected = Object.entries(state?.rejected ?? {}).filter(([, count]) => count > 0).map(([reason, count]) => `${count} ${reason}`);
  return [
    state?.uptimeSeconds != null && `Up ${duration(state.uptimeSeconds)}.`,
    state?.liveNodes != null && `Live nodes: ${state.liveNodes}.`,
    state?.rejected && `Rejected frames: ${rejected.join(', ') || 'none'}.`,
  ].filter(Boolean).join(' ');
}

export function showNodes({ network: { nodes }, time }, chosen) {
  const any = field => nodes.some(node => node.state?.[field] != null);
  const measured = (state, field) => (state?.[field] == null ? null : `${number(state[field])} ${unitOf(state.quantity)}`);
  const columns = [
    { title: 'Node', kind: 'name', cell: node => html('button', { 'aria-pressed': node.name === chosen }, node.name) },
    { title: 'Status', cell: condition },
    { title: 'Reading', kind: 'figure', cell: node => measured(node.state, 'reading') },
    any('estimate') && { title: 'Estimate', kind: 'figure', cell: node => number(node.state?.estimate) },
    any('statistic') && !any('estimate') && { title: 'Statistic', kind: 'figure', cell: ({ state }) => state && [number(state.statistic), gauge(state)] },
    any('liveNodes') && { title: 'Live nodes', kind: 'figure extra', cell: node => node.state?.liveNodes },
    { title: 'Heard', kind: 'figure extra', cell: node => node.lastHeard && `${elapsed(node.lastHeard, time)} ago` },
  ];
  const notes = node => {
    const silence = !node.current && node.lastHeard ? [`Last heard ${moment(node.lastHeard, time)}.`] : [];
    const lines = [...silence, ...node.notes].join(' ');
    const more = node.name === chosen && details(node);
    return lines || more ? [lines && html('p', { class: 'note' }, lines), more && html('p', { class: 'caption' }, more)] : null;
  };
  const attributes = node => ({ 'data-node': node.name, class: `${node.current ? '' : 'old'} ${node.name === chosen ? 'chosen' : ''}` });
  show(find('#nodes .caption'), 'Choose one to pick it out in the charts');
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

export function showDecisions({ decisions, network, time }) {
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
  find('#decisions').hidden = !network && decisions.length === 0;
  show(find('#decisions .caption'), decisions.length === 0 ? 'None yet' : 'The latest, newest first');
  showTable(find('#decisions table'), columns.filter(Boolean), [...decisions].reverse());
}
