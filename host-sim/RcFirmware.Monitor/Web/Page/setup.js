// The Calibrate view: survey, quiet periods, wishes, and the boards that take the result.

import { action, get, post } from './api.js';
import { shownRange } from './charts.js';
import { find, html, show } from './dom.js';
import { alarmLink, link, route } from './place.js';
import { previewShades, showResult } from './result.js';
import { showRevisions } from './revisions.js';
import { showTable } from './tables.js';
import { showWishes } from './wishes.js';
import { duration, elapsed, iso, moment, plural } from './words.js';

const steps = ['#survey', '#quiet', '#wishes', '#result', '#site'];
const sources = { survey: 'The whole survey', chosen: 'Chosen', 'false-alarm': 'False alarm' };
const progresses = {
  running: { label: 'Up to date', tone: 'good' },
  waiting: { label: 'Taking the new settings…', tone: 'busy' },
  away: { label: 'Away. It takes them when it returns', tone: 'idle' },
  refused: { label: 'Refused', tone: 'warning' },
  'needs-usb': { label: 'Takes settings by USB only', tone: 'warning' },
};

let network = null;

export const loadSetup = view => (view.hasBoards ? get('api/setup') : null);

const seconds = ({ from, to }) => (Date.parse(to) - Date.parse(from)) / 1000;

const markQuiet = (from, to) => post(route('api/quiet', { network, from: iso(from), to: iso(to) }));

function surveyWords({ survey, calibrated }, time) {
  if (!survey) return 'In a survey the boards publish every reading, so that calibration can learn what is normal here.';
  const { from, to } = survey.period;
  if (survey.stage !== 'running') return `The last survey ran for ${elapsed(from, to)}, from ${moment(from, time)}.`;
  if (from === to) return 'The survey has started. Waiting for the first readings…';
  return `A survey has run for ${elapsed(from, to)}, since ${moment(from, time)}.${calibrated ? ' Alarms still work.' : ''}`;
}

function showSurvey(setup, time) {
  const { survey } = setup;
  const confirm = survey && 'Start a new survey? Readings from before now are left out of the next calibration.';
  show(find('#survey .body'),
    html('p', {}, surveyWords(setup, time)),
    html('p', { class: 'caption' }, 'Let it see everything that must not raise an alarm, such as sunrise and the heating. '
      + 'For one false alarm a day, that takes about 55 hours.'),
    html('div', { class: 'actions' },
      action(survey ? 'Start a new survey' : 'Start a survey', route('api/survey/start', { network }), { primary: !survey, confirm }),
      survey?.stage === 'running' && action('End the survey', route('api/survey/finish', { network }))));
}

function showQuiet({ quiet }, time) {
  const source = entry => (entry.alarm
    ? html('a', { href: alarmLink({ network, number: entry.alarm }) }, sources[entry.source])
    : sources[entry.source]);
  const caveat = entry => (!entry.hasReadings && 'The history has no survey readings of this time.')
    || (entry.earlier && 'From before the latest survey, so it is not used unless you ask.');
  const table = html('table');
  showTable(table, [
    { title: 'Period', cell: source },
    { title: 'From', cell: ({ period }) => moment(period.from, time) },
    { title: 'Readings', cell: ({ extracts }) => duration(extracts.reduce((sum, { period }) => sum + seconds(period), 0)) },
    { title: '', kind: 'figure', cell: entry => (entry.number ? action('Remove', `api/quiet/${entry.number}/remove`) : '') },
  ], quiet, undefined, entry => caveat(entry) && html('p', { class: 'note' }, caveat(entry)));
  show(find('#quiet .body'),
    html('p', {}, 'Calibration learns from the green periods. If something real happened during the survey, '
      + 'mark the quiet times around it on the chart.'),
    table);
}

function showBoards({ boards, revision, publishProblem }) {
  const status = ({ progress, reason }) => html('span', { class: 'state wraps', 'data-tone': progresses[progress].tone },
    `${progresses[progress].label}${reason ? `: ${reason}` : ''}`);
  const running = boards.filter(board => board.progress === 'running').length;
  show(find('#boards .caption'), `${running} of ${plural(boards.length, 'board')} on revision ${revision}`);
  showTable(find('#boards table'), [
    { title: 'Board', kind: 'name', cell: board => board.name },
    { title: 'Revision', cell: board => board.revision },
    { title: 'Status', cell: status },
  ], boards);
  show(find('#boards .body'),
    publishProblem && html('p', { class: 'note' }, `${publishProblem} The monitor keeps trying.`),
    boards.some(board => ['waiting', 'refused'].includes(board.progress))
      && html('div', { class: 'actions' }, action('Send them again', route('api/publish', { network }), { done: 'Sent.' })));
}

function obstacle(view, setup) {
  if (!setup) {
    return [
      html('p', {}, 'To survey, calibrate and apply settings from this page, give the monitor the folder that ',
        html('code', {}, 'rcnet provision'), ' wrote:'),
      html('pre', {}, 'rcnet monitor --boards boards'),
      html('p', {}, 'Without it, ', html('a', { href: route('api/quiet.csv', { network: view.network?.name }) }, 'export the survey'),
        ' with the alarms that you marked false, and give that file to ', html('code', {}, 'rcnet calibrate'), '.'),
    ];
  }
  if (setup.error) return html('p', { class: 'note' }, setup.error);
  const own = html('a', { href: link({ network: setup.network, view: 'calibrate' }) }, setup.network);
  return setup.network !== view.network?.name && html('p', {}, 'This monitor has the boards folder of ', own, ' only.');
}

export function showSetup(view, setup) {
  const blocked = obstacle(view, setup);
  find('#no-boards').hidden = !blocked;
  show(find('#no-boards'), html('h2', {}, 'Calibrate from this page'), blocked);
  steps.forEach(step => { find(step).hidden = Boolean(blocked); });
  if (blocked) return null;

  network = setup.network;
  showSurvey(setup, view.time);
  showQuiet(setup, view.time);
  showWishes(setup);
  showResult(setup, view.time);
  showBoards(setup);
  showRevisions(setup, view.time);
  const quiet = setup.quiet.filter(entry => !entry.earlier).flatMap(entry => entry.extracts)
    .map(({ period }) => ({ ...period, colour: 'good', label: 'Quiet' }));
  const from = setup.survey?.period.from;
  return {
    key: `survey ${from}`,
    home: from && 'Since the survey began',
    range: from < view.time ? { from } : { last: '1h' },
    omit: ['evidence', 'lone', 'estimate'],
    shades: [...quiet, ...previewShades(setup)],
    onDrag: find('#drag-marks').checked ? markQuiet : null,
  };
}

find('#mark-shown').addEventListener('click', () => shownRange() && markQuiet(...shownRange()));
find('#quiet').addEventListener('change', () => dispatchEvent(new Event('acted')));
