// What surrounds every view: the tabs, the broker and the counts.

import { find, html, show } from './dom.js';
import { link } from './place.js';
import { plural } from './words.js';

function showBroker(tone, text) {
  find('#broker').dataset.tone = tone;
  show(find('#broker'), text);
}

function toneOf({ verdict, problems, unacknowledged }) {
  if (verdict === 'alarm') return 'alarm';
  if (verdict === 'unknown' || problems > 0 || unacknowledged > 0) return 'warning';
  return verdict === 'quiet' ? 'good' : 'idle';
}

function networkTab(network, chosen) {
  const { name, verdict } = network;
  const attributes = { class: 'state', href: link({ network: name }), 'data-tone': toneOf(network) };
  return html('a', { ...attributes, 'aria-current': name === chosen ? 'page' : null },
    name, verdict === 'alarm' && name !== chosen && html('strong', {}, 'Alarm'));
}

function counts({ received, malformed, oversized, unknown, overLimit, unstored, lastSkippedTopic }) {
  const skipped = Object.entries({ malformed, oversized, unknown, 'from too many nodes': overLimit, 'not stored': unstored })
    .filter(([, count]) => count > 0).map(([reason, count]) => `${count.toLocaleString()} ${reason}`);
  const last = lastSkippedTopic ? ` The last was on ${lastSkippedTopic}` : '';
  const rest = skipped.length > 0 ? `. Skipped: ${skipped.join(', ')}.${last}` : ', none skipped.';
  return `${plural(received, 'message')} received${rest}`;
}

export function showFrame({ broker, network, networks, messages, demo, hasSetupPage }, shown) {
  const current = shown === 'alarm' ? 'alarms' : shown;
  const tab = (view, ...label) =>
    html('a', { href: link({ network: network?.name, view }), 'aria-current': view === current ? 'page' : null }, label);
  show(find('#views'),
    tab('now', 'Now'),
    tab('alarms', 'Alarms', network?.unacknowledged > 0 && html('b', {}, network.unacknowledged)),
    !demo && tab('calibrate', 'Calibrate'),
    hasSetupPage && html('a', { href: 'setup' }, 'Setup'));
  show(find('#networks'), networks.map(other => networkTab(other, network.name)));
  showBroker(broker.connected ? 'good' : 'warning', broker.connected ? `Broker ${broker.address}` : 'Broker down');
  show(find('#counts'), counts(messages));
}

export function showNoContact() {
  showBroker('idle', 'No contact');
  document.querySelectorAll('#networks a').forEach(tab => { tab.dataset.tone = 'idle'; });
}
