// Step 4 of the setup: where notices and heartbeats go. The addresses are secrets, so only their hosts come back.

import { action } from './api.js';
import { find, html } from './dom.js';
import { line } from './guide-form.js';

const form = find('#step-notices form');

function fillOne(input, stop, host, example) {
  input.placeholder = host ? `Unchanged: an address at ${host}` : example;
  stop.closest('label').hidden = !host;
}

function fill({ notices: { notify, heartbeat } }) {
  form.reset();
  fillOne(form.notify, form.noNotify, notify, 'https://ntfy.sh/your-topic');
  fillOne(form.heartbeat, form.noHeartbeat, heartbeat, '');
}

function readOne(flag, input, stop) {
  const address = input.value.trim();
  return stop.checked ? { [flag]: null } : address && { [flag]: [address] };
}

function read() {
  const notify = readOne('--notify', form.notify, form.noNotify);

  // A format that was named for the old address may not suit the new one.
  return { ...notify, ...(notify && { '--notify-format': null }), ...readOne('--heartbeat', form.heartbeat, form.noHeartbeat) };
}

const describe = ({ notices: { notify, heartbeat } }) => [
  notify
    ? line('good', `Alarms and problems are sent to ${notify}.`)
    : line('warning', 'No notices are sent, so an alarm shows only on this page and over MQTT.'),
  heartbeat && line('good', `A heartbeat goes to ${heartbeat} every minute.`),
  notify && html('div', { class: 'actions' }, action('Send a test', 'api/notify/test')),
];

export const notices = {
  card: '#step-notices', optional: true, done: site => Boolean(site.notices.notify), describe, fill, read,
};
