// Step 3 of the setup: the change, and the limits, that should raise an alarm.

import { Refusal } from './api.js';
import { find, html } from './dom.js';
import { line, valueOf } from './guide-form.js';
import { heardQuantities } from './guide-sensors.js';
import { capital, unitOf } from './words.js';

const form = find('#step-matters form');
const usualChanges = { temperature: 1, humidity: 5, pressure: 2 };
const labels = { change: 'Changes by', above: 'Goes above', below: 'Goes below' };

// What the site had when the form was filled. Only what the visitor alters is sent, since a new goal ends a calibration.
let inForce = {};

const nameOf = quantity => (quantity === 'other' ? 'The reading' : `${capital(quantity)}, in ${unitOf(quantity)}`);

function row(quantity, watch) {
  const input = field => html('label', {}, labels[field], html('input', {
    type: 'number', step: 'any', min: field === 'change' ? 0.001 : null, name: `${quantity}-${field}`, value: watch?.[field],
  }));
  return html('fieldset', { 'data-quantity': quantity },
    html('legend', {}, nameOf(quantity)), html('div', { class: 'fields limits' }, Object.keys(labels).map(input)));
}

function fill({ matters }) {
  const { watched, detects, calibrated } = matters;
  const heard = heardQuantities();
  const others = watched.some(watch => watch.quantity === 'other') ? [] : Object.keys(usualChanges);
  const measured = others.filter(name => heard.length === 0 || heard.includes(name));
  const offered = new Set([...watched.map(watch => watch.quantity), ...measured]);
  const suggested = watch => (detects ? watch : watch && { ...watch, change: usualChanges[watch.quantity] });
  form.reset();
  find('#quantities').replaceChildren(
    ...[...offered].map(name => row(name, suggested(watched.find(watch => watch.quantity === name)))),
    calibrated ? html('p', { class: 'caption' }, 'Another change or time replaces the calibration that is in force.') : '');
  form.over.value = matters.over ?? (watched.some(watch => watch.change) ? '' : '30min');
  form.learn.checked = matters.learn;
  form.every.value = matters.falseAlarmEvery ?? '7d';
  form.learning.disabled = !form.learn.checked;
  inForce = detects ? flagsIn(watched) : {};
}

function flagsIn(watched) {
  const given = (quantity, field) => form[`${quantity}-${field}`].value;
  const stays = quantity => watched.some(watch => watch.quantity === quantity && watch.calibrated && !watch.change);
  const quantities = [...form.querySelectorAll('[data-quantity]')].map(group => group.dataset.quantity)
    .filter(quantity => stays(quantity) || Object.keys(labels).some(field => given(quantity, field)));
  const each = field => quantities.filter(quantity => given(quantity, field))
    .map(quantity => `${quantities.length > 1 ? `${quantity}:` : ''}${given(quantity, field)}`).join();
  return {
    '--quantity': quantities.join(),
    '--smallest-change': each('change'),
    '--over': each('change') && form.over.value.replaceAll(' ', ''),
    '--alarm-above': each('above'),
    '--alarm-below': each('below'),
  };
}

function read({ matters }) {
  const flags = flagsIn(matters.watched);
  if (!flags['--quantity']) throw new Refusal('Give a change or a limit. With neither, nothing would raise an alarm.');
  const altered = name => flags[name] !== inForce[name];
  const goal = ['--quantity', '--smallest-change', '--over'];
  const sent = Object.keys(flags).filter(name => (goal.includes(name) ? goal.some(altered) : altered(name)));
  return {
    ...Object.fromEntries(sent.map(name => [name, valueOf(flags[name])])),
    '--learn': form.learn.checked ? [] : null,
    '--false-alarm-every': valueOf(form.learn.checked && form.every.value.replaceAll(' ', '')),
  };
}

function sentence({ quantity, change, above, below, calibrated }, over) {
  const amount = value => `${value}${unitOf(quantity) && `\u00a0${unitOf(quantity)}`}`;
  const causes = [
    change != null && `changes by ${amount(change)} ${over ? `within ${over}` : 'suddenly'}`,
    change == null && calibrated && 'changes more than its settings allow',
    above != null && `goes above ${amount(above)}`,
    below != null && `goes below ${amount(below)}`,
  ].filter(Boolean);
  return causes.length > 0 && line('good', `An alarm when the ${quantity === 'other' ? 'reading' : quantity} ${causes.join(', or ')}.`);
}

function describe({ matters: { watched, over, calibrated, learn, falseAlarmEvery } }) {
  const unknown = !calibrated && watched.some(watch => watch.change != null);
  return [
    watched.map(watch => sentence(watch, over)),
    learn
      ? line('good', `It keeps learning, and aims for at most one false alarm in ${falseAlarmEvery ?? '7d'}.`)
      : unknown && line('idle', 'Nothing is known about false alarms yet.'),
  ];
}

form.addEventListener('change', () => { form.learning.disabled = !form.learn.checked; });

export const matters = { card: '#step-matters', done: site => site.matters.detects, describe, fill, read };
