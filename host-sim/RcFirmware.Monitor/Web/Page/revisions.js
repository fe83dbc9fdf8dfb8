// The settings so far: what each revision changed, and what going back to one would change.

import { action, get, toast } from './api.js';
import { find, html, show } from './dom.js';
import { route } from './place.js';
import { showTable } from './tables.js';
import { moment } from './words.js';

let network = null;
let inForce = null;

// The change that is on show: { number, back, change }.
let opened = null;

export function describeChange({ keys, stops }) {
  const table = html('table');
  showTable(table, [
    { title: 'Key', kind: 'name', cell: ({ key, node }) => (node ? `${key} of ${node}` : key) },
    { title: 'Before', kind: 'name', cell: key => key.from ?? 'not set' },
    { title: 'After', kind: 'name', cell: key => key.to ?? 'not set' },
  ], keys);
  return [
    stops && html('p', { class: 'note', role: 'alert' }, html('strong', {}, stops)),
    keys.length > 0 ? html('div', { class: 'scroll', tabindex: 0 }, table) : html('p', {}, 'No setting changes.'),
  ];
}

function showOpened(learning) {
  find('#revision').hidden = !opened;
  if (!opened) return;
  const { number, back, change } = opened;
  show(find('#revision'),
    html('h2', {}, back ? `Going back to revision ${number} would change this` : `Revision ${number} changed this`),
    describeChange(change),
    back && learning && html('p', { class: 'caption' }, 'Going back also pauses learning, which would otherwise undo it.'),
    html('div', { class: 'actions' },
      back && action(`Go back to revision ${number}`, route(`api/revisions/${number}/restore`, { network }), { primary: true }),
      html('button', { type: 'button', 'data-close': '' }, back ? 'Cancel' : 'Close')));
}

export function showRevisions({ network: name, revisions, revision, learning }, time) {
  // What is on show was compared with the revision that was in force then.
  if (revision !== inForce) opened = null;
  [network, inForce] = [name, revision];
  const opener = (label, number, from, back) =>
    html('button', { type: 'button', 'data-revision': number, 'data-from': from, 'data-back': back ? '' : null }, label);
  const before = entry => revisions[revisions.indexOf(entry) - 1]?.number;
  showTable(find('#revisions table'), [
    { title: 'No.', cell: entry => entry.number },
    { title: 'Made', kind: 'extra', cell: entry => moment(entry.time, time) },
    { title: 'Why', kind: 'name', cell: entry => entry.note },
    { title: '', kind: 'figure', cell: entry => (before(entry) ? opener('Changes', entry.number, before(entry)) : '') },
    { title: '', kind: 'figure', cell: ({ number }) => (number === revision ? 'In force' : opener('Go back', number, null, true)) },
  ], revisions.toReversed());
  showOpened(learning);
}

find('#site').addEventListener('click', async event => {
  const { revision: number, from, back, close } = event.target.closest('button')?.dataset ?? {};
  if (number === undefined && close === undefined) return;
  try {
    opened = number && { number, back: back !== undefined, change: await get(route(`api/revisions/${number}/change`, { from })) };
  } catch (error) {
    toast(error.message);
  }
  showOpened(false);
  if (opened) find('#revision').scrollIntoView({ block: 'nearest' });
  dispatchEvent(new Event('acted'));
});
