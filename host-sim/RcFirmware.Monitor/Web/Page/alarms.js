// Alarms: those that wait to be acknowledged, the list of all, and one in full.

import { action, get } from './api.js';
import { colourOf, swatch } from './colours.js';
import { find, html, show, svg } from './dom.js';
import { alarmLink, link, route } from './place.js';
import { showDecisions, showTable } from './tables.js';
import { elapsed, firstNode, moment, number, plural, unitOf } from './words.js';

const mostListed = 200;
const mostDecisions = 50;
const reviews = {
  new: { label: 'New', tone: 'alarm' },
  acknowledged: { label: 'Acknowledged', tone: 'idle' },
  false: { label: 'False alarm', tone: 'idle' },
};

const review = alarm => html('span', { class: 'state', 'data-tone': reviews[alarm.review].tone }, reviews[alarm.review].label);

const started = (alarm, time) => `${alarm.late ? 'by ' : ''}${moment(alarm.start, time)}`;

function lasted({ ending, start, end }, time) {
  return { standing: `${elapsed(start, time)} so far`, seen: elapsed(start, end), by: `at most ${elapsed(start, end)}` }[ending];
}

function buttons(alarm) {
  const acknowledge = `api/alarms/${alarm.number}/acknowledge`;
  const done = 'Marked false. Its readings join the quiet periods of the next calibration.';
  return [
    alarm.review === 'new' && action('Acknowledge', acknowledge, { primary: true }),
    alarm.review === 'false' ? action('It was real', acknowledge) : action('Mark as false', `api/alarms/${alarm.number}/false`, { done }),
  ];
}

export function showUnseen({ unacknowledged, network, time }) {
  const row = alarm => html('div', { class: 'row' },
    html('div', {},
      html('h2', { class: 'state', 'data-tone': 'alarm' }, html('a', { href: alarmLink(alarm) }, alarm.title)),
      html('p', {}, `Started ${started(alarm, time)}. `,
        alarm.ending === 'standing' ? 'Still on.' : `Lasted ${lasted(alarm, time)}.`)),
    html('div', { class: 'actions' }, buttons(alarm)));
  const upTo = Math.max(...unacknowledged.map(alarm => alarm.number));
  const all = network?.unacknowledged > 1 && html('div', { class: 'row' },
    html('a', { href: link({ network: network.name, view: 'alarms' }) }, `${plural(network.unacknowledged, 'alarm')} to acknowledge`),
    action('Acknowledge all', route('api/alarms/acknowledge', { network: network.name, upTo })));
  find('#unseen').hidden = unacknowledged.length === 0;
  show(find('#unseen'), unacknowledged.toReversed().map(row), all);
}

export async function loadAlarms({ network }) {
  const of = (path, limit) => get(route(`api/${path}`, { network: network?.name, limit }));
  const [alarms, gaps, decisions] = await Promise.all([of('alarms', mostListed), of('gaps'), of('decisions', mostDecisions)]);
  return { alarms, gaps, decisions };
}

function missed({ firstRound, lastRound, recovered }) {
  const rounds = firstRound === lastRound ? `round ${lastRound}` : `rounds ${firstRound} to ${lastRound}`;
  return `The monitor missed ${rounds}${recovered > 0 ? `, and recovered ${recovered} from the nodes` : ''}`;
}

export function showAlarms(view, { alarms = [], gaps = [], decisions = [], error }) {
  const { network, time, notify, heartbeat } = view;
  const rows = [...alarms.map(alarm => ({ time: alarm.start, alarm })), ...gaps.map(gap => ({ time: gap.to, gap }))];
  const what = ({ alarm, gap }) => (alarm ? html('a', { href: alarmLink(alarm) }, alarm.title) : html('span', { class: 'note' }, missed(gap)));
  showTable(find('#alarms table'), [
    { title: 'Started', cell: row => (row.alarm ? started(row.alarm, time) : `by ${moment(row.time, time)}`) },
    { title: 'What', kind: 'name', cell: what },
    { title: 'First at', kind: 'name extra', cell: ({ alarm }) => alarm && firstNode(alarm, network?.nodes ?? []) },
    { title: 'Lasted', kind: 'extra', cell: ({ alarm }) => alarm && lasted(alarm, time) },
    { title: 'Status', cell: ({ alarm }) => alarm && review(alarm) },
  ], rows.sort((a, b) => Date.parse(b.time) - Date.parse(a.time)));
  const caption = alarms.length < mostListed ? 'Newest first' : `The latest ${mostListed}. The export has all`;
  show(find('#alarms .caption'), error ?? (rows.length === 0 ? 'None yet' : caption));
  find('#alarms .heading a').href = route('api/alarms.csv', { network: network?.name });
  show(find('#notify'), notify
    ? [html('span', { class: 'caption' }, `Alarms and problems are posted to ${notify}.${heartbeat ? ` A heartbeat goes to ${heartbeat}.` : ''}`), action('Send a test', 'api/notify/test')]
    : html('span', { class: 'caption' }, 'To be told of alarms on your phone, start the monitor with --notify URL.'));
  showDecisions(view, decisions);
  return null;
}

export const loadAlarm = (_, place) => get(`api/alarms/${place.alarm}`);

function showContributions({ alarm, contributions }) {
  const largest = Math.max(1e-12, ...contributions.map(node => Math.abs(node.change ?? 0)));
  const opposed = contributions.some(node => node.change > 0) && contributions.some(node => node.change < 0);
  const bar = ({ node, change }) => {
    const width = (opposed ? 50 : 100) * Math.abs(change ?? 0) / largest;
    const x = opposed ? 50 - (change < 0 ? width : 0) : 0;
    const fill = colourOf(alarm.network, node);
    return svg('svg', { class: 'bar', 'aria-hidden': true }, svg('rect', { x: `${x}%`, width: `${width}%`, height: '100%', rx: 2, fill }));
  };
  const size = ({ change, estimated }) => (change == null
    ? null
    : `${estimated ? '≈ ' : ''}${change > 0 ? '+' : ''}${number(change, largest < 0.1 ? 3 : 2)} ${unitOf(alarm.quantity)}`);
  showTable(find('#contributions table'), [
    { title: 'Node', kind: 'name', cell: ({ node }) => [swatch(colourOf(alarm.network, node)), node] },
    { title: 'Change', kind: 'figure', cell: size },
    { title: '', kind: 'wide', cell: bar },
  ], contributions, ({ node }) => ({ 'data-node': node }));
  const estimated = contributions.some(node => node.estimated) ? '. ≈ is worked out from the stored readings' : '';
  show(find('#contributions .caption'), `How far each reading moved${estimated}`);
}

export function showAlarm(view, details) {
  const { alarm, decisions = [], around, error } = details;
  const { time } = view;
  find('#contributions').hidden = !alarm || alarm.limit != null;
  showDecisions(view, decisions);
  if (!alarm) {
    show(find('#alarm'), html('p', { class: 'note' }, error));
    return null;
  }
  const ended = { standing: 'Not yet', seen: moment(alarm.end, time), by: `by ${moment(alarm.end, time)}`, unknown: 'Not recorded' };
  const facts = {
    Started: started(alarm, time),
    Ended: ended[alarm.ending],
    Lasted: lasted(alarm, time),
    'First at': firstNode(alarm, view.network?.nodes ?? []),
    Status: review(alarm),
  };
  const next = html('a', { href: link({ network: alarm.network, view: 'calibrate' }) }, 'Calibrate again');
  show(find('#alarm'),
    html('h2', {}, alarm.title),
    html('dl', {}, Object.entries(facts).filter(([, fact]) => fact).flatMap(([name, fact]) => [html('dt', {}, name), html('dd', {}, fact)])),
    alarm.recovered && html('p', { class: 'note' }, 'The monitor missed this alarm’s message, and recovered it from the nodes.'),
    alarm.decision === 'change' && decisions.length > 1
      && html('p', { class: 'note' }, `The network was split, and ${decisions.length} parts each raised this alarm.`),
    html('div', { class: 'actions' }, buttons(alarm), alarm.review === 'false' && !view.demo && next));
  showContributions(details);
  return { key: `alarm ${alarm.number}`, home: 'This alarm', range: around };
}
