// The top of the page: is there an alarm, and can the network's silence be trusted? It is green only if so.

import { find, html, show } from './dom.js';
import { alarmLink, link } from './place.js';
import { elapsed, firstNode, isStarting, list, moment, outcome, plural, readiness } from './words.js';

function alarm({ network, time }) {
  const alarmed = network.nodes.filter(node => node.current && node.alarmSince);
  const first = network.alarm && firstNode(network.alarm, network.nodes);
  const what = network.alarm?.title ?? outcome({ decision: 'change', direction: alarmed[0].state.direction });
  return {
    tone: 'alarm',
    title: `Alarm since ${moment(network.alarmSince, time)}`,
    detail: [
      `${what} ${elapsed(network.alarmSince, time)} ago${first ? `, first at ${first}` : ''}. `,
      `Raised on ${alarmed.length} of ${plural(network.nodes.length, 'node')}. `,
      network.alarm && html('a', { href: alarmLink(network.alarm) }, 'See what happened'),
    ],
  };
}

const hasLimits = network => network.nodes.some(node => node.state?.limits);

function lastDecision({ network: { lastDecision: last }, time }) {
  return last ? `Last decision ${elapsed(last.time, time)} ago: ${outcome(last)}.` : 'No decision has been recorded.';
}

// Nodes that have just started may not have found the others yet, which is not a problem so far.
function starting({ network: { nodes }, time }) {
  const reporting = nodes.filter(node => node.current).length;
  const joining = node => node.current && node.joinedBy > time && node.state.liveNodes < reporting;
  return nodes.filter(node => node.condition === 'waiting' || joining(node) || isStarting(node));
}

function quiet(view) {
  const { network } = view;
  const tone = starting(view).length > 0 ? 'idle' : 'good';
  if (network.problems.length > 0) {
    return { tone: 'idle', title: 'No alarm heard', detail: 'But not all is well, so a change could be missed.' };
  }
  if (network.nodes.filter(node => node.current).every(node => node.state.task === 'estimate')) {
    return { tone, title: 'Estimating', detail: 'This network agrees on a value. It raises no alarms.' };
  }
  const onlyLimits = hasLimits(network) && network.nodes.every(node => node.state?.threshold == null);
  const scope = onlyLimits ? 'Only limits are watched: a change within them raises no alarm. ' : '';
  return { tone, title: 'No alarm', detail: `${scope}${lastDecision(view)}` };
}

function cleared({ unacknowledged, time }) {
  const latest = unacknowledged.at(-1);
  const caution = latest.limit == null
    ? 'An alarm clears once the readings level off, even at the new level. '
    : 'No node reports that any more. ';
  return {
    tone: 'warning',
    title: `There was an alarm at ${moment(latest.start, time)}`,
    detail: [`${latest.title}. ${caution}`, html('a', { href: alarmLink(latest) }, 'See what happened')],
  };
}

function unknown({ network, time }) {
  if (network.nodes.some(node => node.current)) {
    return { tone: 'warning', title: 'Not detecting', detail: 'No sensor gives evidence, so a change would raise no alarm.' };
  }
  const heard = network.nodes.map(node => node.lastHeard).filter(Boolean).sort().at(-1);
  const then = network.nodes.some(node => node.state?.alarm) ? 'The alarm was on' : 'There was no alarm';
  return {
    tone: 'warning',
    title: 'No recent data',
    detail: heard
      ? `No node has reported for ${elapsed(heard, time)}. ${then} at ${moment(heard, time)}.`
      : 'No node has reported since the monitor started.',
  };
}

function brokerDown({ broker, network, time }) {
  const alarmed = network?.nodes.some(node => node.state?.alarm) ? ' The alarm was on when last heard.' : '';
  return {
    tone: 'warning',
    title: 'Broker unreachable',
    detail: `No contact with ${broker.address} since ${moment(broker.since, time)}: ${broker.problem}. `
      + `The monitor keeps trying, and nodes decide without it.${alarmed}`,
  };
}

function surveying({ network }) {
  const next = html('a', { href: link({ network: network.name, view: 'calibrate' }) }, 'calibrated');
  const alarms = hasLimits(network) ? 'Only limits raise an alarm' : 'They raise no alarm';
  return { tone: 'busy', title: 'Surveying', detail: [`The nodes are recording. ${alarms} until they are `, next, '.'] };
}

function waiting(view) {
  const learning = 'The nodes are learning what is normal. Until they have, they notice only very large changes.';
  return view.network.nodes.some(node => node.current)
    ? { tone: 'idle', title: 'Starting', detail: `${learning} ${readiness(view.network.nodes)}` }
    : { tone: 'idle', title: 'Waiting for reports', detail: `No node has sent its state yet. ${lastDecision(view)}` };
}

function verdict(view) {
  if (!view.broker.connected) return brokerDown(view);
  switch (view.network?.verdict) {
    case 'alarm': return alarm(view);
    case 'quiet': return view.unacknowledged.length > 0 ? cleared(view) : quiet(view);
    case 'unknown': return unknown(view);
    case 'surveying': return surveying(view);
    case 'waiting': return view.unacknowledged.length > 0 ? cleared(view) : waiting(view);
    default: return {
      tone: 'idle',
      title: 'No nodes yet',
      detail: `Connected to ${view.broker.address}. Nodes appear here as soon as they publish to this broker. `
        + 'If they do already, check that its access rules let them write rcnet/#, and let the monitor read it. '
        + 'To see a network without boards, run “rcnet demo”.',
    };
  }
}

function health(view, shown) {
  const { name, nodes, problems } = view.network;
  const late = starting(view);
  if (problems.length > 0) {
    const more = shown !== 'now' && html('a', { href: link({ network: name }) }, 'See what to do');
    const titles = list([...new Set(problems.map(problem => problem.title))], 2, '. ');
    return { tone: 'warning', title: plural(problems.length, 'problem'), detail: [`${titles}. `, more] };
  }
  if (late.length > 0) {
    const title = `${nodes.length - late.length} of ${plural(nodes.length, 'node')} ready`;
    return { tone: 'idle', title, detail: `Still starting: ${list(late.map(node => node.name))}. ${readiness(late)}` };
  }
  return nodes.length === 1
    ? { tone: 'good', title: 'The node is healthy', detail: 'It reports on time, with no faults.' }
    : { tone: 'good', title: `All ${nodes.length} nodes healthy`, detail: 'They report on time and hear one another.' };
}

function answer(selector, content) {
  find(selector).hidden = !content;
  if (!content) return;
  find(selector).dataset.tone = content.tone;
  show(find(`${selector} h2`), content.title);
  show(find(`${selector} p`), content.detail);
}

// A tab in the background tells of an alarm in any network.
function announce(content, alarmed) {
  answer('#verdict', content);
  document.title = `${alarmed && content.tone !== 'alarm' ? `Alarm in ${alarmed.name}` : content.title} · rcnet`;
  const icon = alarmed ? 'alarm.svg' : 'icon.svg';
  if (find('#icon').getAttribute('href') !== icon) find('#icon').setAttribute('href', icon);
}

export function showSummary(view, shown) {
  announce(verdict(view), view.networks.find(other => other.verdict === 'alarm'));
  answer('#health', view.broker.connected && view.network && health(view, shown));

  // A network lists this among its problems.
  find('#history-problem').hidden = !view.historyProblem || Boolean(view.network);
  show(find('#history-problem'), `The history cannot be written, so decisions wait at the broker. ${view.historyProblem ?? ''}`);
}

export function showMonitorDown(lastTime) {
  const since = lastTime ? ` What is shown is from ${moment(lastTime, Date.now())}.` : '';
  announce({ tone: 'warning', title: 'Monitor unreachable', detail: `This page has lost contact with rcnet, and keeps trying.${since}` });
  answer('#health', null);
}
