// Step 2 of the setup: the sensors that are heard on the broker, or boards that `rcnet provision` prepares.

import { Refusal, get, send } from './api.js';
import { find, html, show } from './dom.js';
import { line, valueOf } from './guide-form.js';
import { route } from './place.js';
import { list, plural, unitOf } from './words.js';

const form = find('#step-sensors form');

// What the visitor has ticked or unticked, by name. It outlasts each redrawing of the list.
const ticks = new Map();

let site = null;
let found = { sensors: [], unused: [] };

/** The quantities that the chosen sensors were heard to measure, the commonest first. */
export function heardQuantities() {
  const names = found.sensors.filter(isTicked).flatMap(sensor => Object.keys(sensor.values));
  const count = name => names.filter(other => other === name).length;
  return [...new Set(names)].sort((one, other) => count(other) - count(one));
}

// On a site that runs, nothing is added unasked.
const isTicked = sensor => ticks.get(sensor.name) ?? (site.sensors.topics.length === 0 || sensor.used);

function row(sensor) {
  const values = Object.entries(sensor.values).map(([quantity, value]) => `${+value.toFixed(1)}\u00a0${unitOf(quantity) ?? ''}`);
  const box = html('input', { type: 'checkbox', value: sensor.name });
  return html('label', { class: 'choice' },
    box, html('span', { class: 'name' }, sensor.name), html('span', { class: 'values' }, values.join(' · ')));
}

function showFound(problem) {
  const { sensors: heard, unused } = found;
  show(find('#listening'), problem ?? (heard.length > 0
    ? `Heard ${plural(heard.length, 'sensor')} so far. Untick any that should not count, such as one outdoors. `
      + 'Others that report in the same way later are taken in too.'
    : 'Listening to the broker… No sensor has reported yet. One on a battery may take some minutes, or a press of its button.'));
  show(find('#heard'), heard.length > 0 && html('div', {}, heard.map(row)));
  form.querySelectorAll('#heard input').forEach((box, index) => { box.checked = isTicked(heard[index]); });
  find('#unused').hidden = unused.length === 0;
  show(find('#unused summary'), `Heard, and not used: ${unused.length}`);
  show(find('#unused ul'), unused.map(note => html('li', {}, note)));
}

// Single quotes keep any character from the shell.
const quoted = text => (/^[\w/.:@\\-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

function showProvision({ broker, sensors: { folder, kind } }) {
  const address = broker.builtIn ? broker.builtIn.reachedAt[0] : broker.address;
  const reachable = address && !/^(localhost|127\.)/.test(address);
  const first = [
    'rcnet provision hall kitchen attic', `--out ${quoted(folder)}`, '--wifi-ssid YOUR-WIFI',
    `--broker ${reachable ? quoted(address) : 'ADDRESS'}`, broker.user && `--broker-user ${quoted(broker.user)}`,
    '--quantity temperature --smallest-change 1 --over 30min',
  ];
  show(find('#provision .stack'),
    kind !== 'boards' && !reachable && html('p', { class: 'note' }, broker.builtIn && !broker.builtIn.shared
      ? 'Boards cannot reach the broker yet. In step 1, let other machines connect.'
      : 'For ADDRESS, give this machine’s address on the Wi-Fi.'),
    html('p', {}, kind === 'boards'
      ? 'To add a board, run this on the machine that runs rcnet, with a name of your own:'
      : 'Run this on the machine that runs rcnet, with your own names. It says how to flash each board, and this page goes on by itself.'),
    html('pre', {}, kind === 'boards' ? `rcnet provision porch --out ${quoted(folder)}` : first.filter(Boolean).join(' ')));
}

const typed = name => form[name].value.trim() || null;

function fill({ sensors: { kind, field, nodeField } }) {
  ticks.clear();
  [form.topic.value, form.field.value, form.nodeField.value] = ['', field, nodeField ?? ''];
  find('#bridged').hidden = form.querySelector('.actions').hidden = kind === 'boards';
  find('#provision').hidden = kind === 'bridged';
  find('#provision').open = kind === 'boards';
}

async function refresh(now) {
  site = now;
  showProvision(site);
  if (site.sensors.kind === 'boards') return;
  try {
    found = await get(route('page/setup/sensors', { topic: typed('topic'), field: typed('field'), nodeField: typed('nodeField') }));
    showFound();
  } catch (error) {
    showFound(error instanceof Refusal ? error.message : 'rcnet did not answer.');
  }
}

function read({ sensors: { topics, ignored } }) {
  const heard = found.sensors;
  const [taken, left] = [heard.filter(isTicked), heard.filter(sensor => !isTicked(sensor))];

  // A topic whose sensors are all asleep stays, and so does one that was typed.
  const silent = [...topics, typed('topic')].filter(topic => topic && !heard.some(sensor => sensor.filter === topic));
  const filters = [...new Set([...taken.map(sensor => sensor.filter), ...silent])];
  if (filters.length === 0) throw new Refusal('Tick a sensor, or name the topic that yours publish on.');
  const stillIgnored = ignored.filter(name => !taken.some(sensor => sensor.name === name));
  const newlyIgnored = left.filter(sensor => filters.includes(sensor.filter)).map(sensor => sensor.name);
  const ignore = [...new Set([...stillIgnored, ...newlyIgnored])];
  return {
    '--topic': filters,
    '--field': valueOf(typed('field')),
    '--node-field': valueOf(typed('nodeField')),
    '--ignore': ignore.length > 0 ? ignore : null,
    ...(site.matters.watched.length === 0 && { '--quantity': [heardQuantities()[0] ?? 'temperature'] }),
  };
}

// Otherwise the monitor would miss the nodes of the sensors that were unticked.
const saved = ({ sensors: { network, nodes } }) => Promise.allSettled(found.sensors
  .filter(sensor => !isTicked(sensor) && nodes.includes(sensor.name))
  .map(sensor => send(route('api/nodes/retire', { network, node: sensor.name }))));

function describe({ sensors: { kind, nodes, topics, ignored, problem } }) {
  if (problem) return line('warning', problem);
  if (kind === 'boards') return line('good', `${plural(nodes.length, 'board')}: ${list(nodes, 8)}.`);
  return [
    nodes.length > 0
      ? line('good', `${plural(nodes.length, 'sensor')}: ${list(nodes, 8)}.`)
      : line('idle', `Waiting for the next report on ${topics.join(' or ')}.`),
    ignored.length > 0 && line('idle', `Left out: ${list(ignored, 8)}.`),
  ];
}

form.addEventListener('change', ({ target }) => target.closest('#heard') && ticks.set(target.value, target.checked));

export const sensors = {
  card: '#step-sensors', done: ({ sensors: { kind } }) => Boolean(kind), describe, fill, refresh, read, saved,
};
