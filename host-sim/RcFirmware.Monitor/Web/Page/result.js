// What a calibration found, what it would have done over the history, and the button that applies it.

import { action } from './api.js';
import { find, html, show } from './dom.js';
import { alarmLink, rangeLink, route } from './place.js';
import { showTable } from './tables.js';
import { duration, elapsed, iso, moment, outcome, plural, unitOf } from './words.js';

const mostRows = 12;

export function previewShades({ calibration }) {
  const label = 'Alarm with the new settings';
  return (calibration?.preview?.alarms ?? [])
    .map(({ time, end }) => ({ from: time, to: end ?? time, colour: 'preview', strip: true, label }));
}

function promises({ report, request, periods }) {
  const quietSeconds = periods.reduce((sum, { from, to }) => sum + (Date.parse(to) - Date.parse(from)) / 1000, 0);
  const unit = unitOf(request.quantities?.[0]?.quantity);
  const found = (change, how) => change?.size != null
    && `It finds ${how} of ${+change.size.toPrecision(2)} ${unit} nine times in ten, usually in ${duration(change.delaySeconds)}.`;
  return [
    found(report.smallestChange?.step, 'a sudden change'),
    found(report.smallestChange?.gradual, 'a gradual change'),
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
    ...alarms.filter(alarm => alarm.isNew).map(({ time, direction }) => ({
      time,
      what: html('a', { href: nearby(time) }, outcome({ decision: 'change', direction })),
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

export function showResult({ calibration, network, slotSeconds }, now) {
  if (!calibration?.preview) {
    show(find('#result .body'), html('p', { class: 'caption' }, 'Nothing reaches the boards until you apply it here.'));
    return;
  }
  const { report, preview, settings, id, revision } = calibration;
  const { from, to } = preview.period;
  const raised = preview.alarms.length === 0 ? 'no alarm' : plural(preview.alarms.length, 'alarm');
  const open = find('#result details')?.open ? '' : null;
  show(find('#result .body'),
    html('ul', {}, promises(calibration).map(sentence => html('li', {}, sentence))),
    (report.warnings ?? []).map(warning => html('p', { class: 'note' }, warning)),
    html('p', { id: 'preview' }, `Replayed over ${elapsed(from, to)} of history, these settings raise ${raised}.`),
    comparison(preview, slotSeconds, now),
    html('details', { open }, html('summary', {}, 'The settings'), html('pre', {}, settings)),
    html('div', { class: 'actions' }, revision == null
      ? action('Apply to the boards', route('api/calibration/apply', { network, id }), { primary: true })
      : html('span', { class: 'state', 'data-tone': 'good' }, `Applied as revision ${revision}`)));
}
