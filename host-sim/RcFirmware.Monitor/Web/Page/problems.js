// What is wrong with the network, and what to do.

import { action } from './api.js';
import { find, html, show } from './dom.js';
import { route } from './place.js';

const mostButtons = 3;

export const retire = (network, node, label = `Retire ${node}`) => action(label, route('api/nodes/retire', { network, node }), {
  confirm: `Stop expecting ${node}? It comes back by itself if it reports again.`,
});

function remedies({ kind, nodes }, network) {
  if (kind === 'missed-decision') return [action('Dismiss', route('api/gaps/acknowledge', { network }))];
  if (kind === 'not-notified') return [action('Send a test', 'api/notify/test')];
  return kind === 'missing-node' && nodes.length <= mostButtons ? nodes.map(node => retire(network, node)) : [];
}

export function showProblems({ network, problems: own }) {
  // The headline says that already.
  const problems = (network?.problems ?? own).filter(problem => problem.kind !== 'no-broker');
  find('#problems').hidden = problems.length === 0;
  show(find('#problems'), problems.map(problem => html('div', { class: 'row', 'data-kind': problem.kind },
    html('div', {}, html('h2', { class: 'state', 'data-tone': 'warning' }, problem.title), html('p', {}, problem.text)),
    html('div', { class: 'actions' }, remedies(problem, network?.name)))));
}
