// What a calibration found, what it would have done over the history, and the button that applies it.

import { action } from './api.js';
import { find, html, show } from './dom.js';
import { alarmLink, rangeLink, route } from './place.js';
import { describeChange } from './revisions.js';
import { showTable } from './tables.js';
import { capital, duration, iso, moment, plural, unitOf } from './words.js';

const mostRows = 12;

export function previewShades({ calibration }) {
  const label = 'Alarm with the new settings';
  return (calibration?.preview?.alarms ?? [])
    .map(({ time, end }) => ({ from: time, to: end ?? time, colour: 'preview', strip: true, label }));
}

function finds({ quantity, goal, smallestChange }) {
  const size = value => `${+value.toPrecision(2)} ${unitOf(quantity)}`.trim();
  const usually = ({ delaySeconds }) => (delaySeconds == null ? '' : `, usually after ${duration(Math.ceil(delaySeconds))}`);
  const what = `${capital(quantity ?? 'readings')}:`;
  if (goal) {
    const asked = `a change of ${size(goal.size)} over ${duration(Math.ceil(goal.overSeconds))}`;
    const found = `${what} it finds ${asked} ${goal.found} times in ${goal.trials}${usually(goal)}.`;
    const possible = goal.possibleSize ? ` It can be relied on from ${size(goal.possibleSize)}.` : '';
    return goal.met ? found : html('strong', {}, `${found} That is not enough.${possible}`);
  }
  const step = smallestChange?.step;
  return step && `${what} it finds a sudden change of ${size(step.size)} nine times in ten${usually(step)}.`;
}

function promises({ report, periods }) {
  const quietSeconds = periods.reduce((sum, { from, to }) => sum + (Date.parse(to) - Date.parse(from)) / 1000, 0);
  return [
    ...report.quantities.map(finds),
    report.falseAlarmSeconds && `It allows one false alarm in ${duration(report.falseAlarmSeconds)}.`,
    `It learnt from ${duration(quietSeconds)} of quiet readings, in ${plural(periods.length, 'period')}.`,
  ].filter(Boolean);
}

function comparison({ past, alarms }, slotSeconds, now) {
  const marginMs = 120e3 * slotSeconds;
  const nearby = time => rangeLink({ from: iso(Date.parse(time) - marginMs), to: iso(Date.parse(time) + marginMs) });
  const rows = [
    ...past.map(({ alarm, raisedAgain }) => ({
      time: alarm.start,
      what: html('a', { href: alarmLink(alarm) }, `${alarm.title}${alarm.review === 'false' ? ' (marked false)' : ''}`),
      then: raisedAgain ? 'Raised again' : 'Not raised',
      tone: raisedAgain === (alarm.review === 'false') ? 'warning' : 'good',
    })),
    ...alarms.filter(alarm => alarm.isNew).map(({ time, direction, quantity }) => ({
      time,
      what: html('a', { href: nearby(time) }, `${capital(quantity ?? 'readings')} ${direction === 'up' ? 'rose' : 'fell'}`),
      then: 'A new alarm',
      tone: 'busy',
    })),
  ].sort((a, b) => Date.parse(b.time) - Date.parse(a.time));
  const table = html('table');
  showTable(table, [
    { title: 'Time', cell: row => moment(row.time, now) },
    { title: 'What', kind: 'name', cell: row => row.what },
    { title: 'With the new settings', cell: row => html('span', { class: 'state', 'data-tone': row.tone }, row.then) },
  ], rows.slice(0, mostRows));
  return [table, rows.length > mostRows && html('p', { class: 'caption' }, `And ${rows.length - mostRows} earlier, shown on the chart.`)];
}

export function showResult({ calibration, change, network, slotSeconds }, now) {
  if (!calibration?.preview) {
    show(find('#result .body'), html('p', { class: 'caption' }, 'Nothing reaches the boards until you apply it here.'));
    return;
  }
  const { report, preview, settings, id, revision } = calibration;
  const { from } = preview.period;
  const raised = preview.alarms.length === 0 ? 'no alarm' : plural(preview.alarms.length, 'alarm');
  const open = selector => (find(selector)?.open ? '' : null);
  show(find('#result .body'),
    html('ul', {}, promises(calibration).map(sentence => html('li', {}, sentence))),
    (report.warnings ?? []).map(warning => html('p', { class: 'note' }, warning)),
    html('p', { id: 'preview' }, `Replayed over the readings since ${moment(from, now)}, these settings raise ${raised}.`),
    comparison(preview, slotSeconds, now),
    html('details', { id: 'file', open: open('#file') }, html('summary', {}, 'The settings'), html('pre', {}, settings)),
    change && html('details', { id: 'change', open: change.stops ? '' : open('#change') },
      html('summary', {}, 'What applying them changes'), describeChange(change)),
    html('div', { class: 'actions' }, revision == null
      ? action('Apply to the boards', route('api/calibration/apply', { network, id }), { primary: true })
      : html('span', { class: 'state', 'data-tone': 'good' }, `Applied as revision ${revision}`)));
}
