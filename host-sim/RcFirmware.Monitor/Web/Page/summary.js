// The top of the page: is there an alarm, since when, and is every node healthy?

import { find, html, show } from './dom.js';
import { conditions, elapsed, firstNode, list, moment, outcome, plural } from './words.js';

function alarm({ network, time }) {
  const alarmed = network.nodes.filter(node => node.current && node.alarmSince);
  const last = network.lastDecision;
  const cause = last && last.decision !== 'h0' && alarmed.some(node => node.state.round === last.round) ? last : null;
  const first = cause && firstNode(cause, network.nodes);
  const what = outcome(cause ?? { decision: 'change', direction: alarmed[0].state.direction });
  return {
    tone: 'alarm',
    title: `Alarm since ${moment(network.alarmSince, time)}`,
    detail: `${what}, ${elapsed(network.alarmSince, time)} ago${first ? `, first at ${first}` : ''}. `
      + `Raised on ${alarmed.length} of ${plural(network.nodes.length, 'node')}.`,
  };
}

function lastDecision({ network: { lastDecision: last }, time }) {
  return last ? `Last decision ${elapsed(last.time, time)} ago: ${outcome(last)}.` : 'No decision has been recorded.';
}

function quiet(view) {
  const states = view.network.nodes.filter(node => node.current).map(node => node.state);
  if (states.every(state => state.health !== 'ok')) {
    return { tone: 'warning', title: 'No healthy node', detail: 'There is no alarm, but the network could miss a change.' };
  }
  if (states.every(state => state.task === 'estimate')) {
    return { tone: 'good', title: 'Estimating', detail: 'This network agrees on a value. It raises no alarms.' };
  }
  return { tone: 'good', title: 'No alarm', detail: lastDecision(view) };
}

function stale({ network, time }) {
  const heard = network.nodes.map(node => node.lastHeard).filter(Boolean).sort().at(-1);
  const alarmed = network.nodes.some(node => node.alarmSince);
  return {
    tone: 'warning',
    title: 'No recent data',
    detail: heard
      ? `No node has reported for ${elapsed(heard, time)}. ${alarmed ? 'The alarm was on' : 'There was no alarm'} at ${moment(heard, time)}.`
      : 'No node has reported since the monitor started.',
  };
}

function verdict(view) {
  const { broker, network, time } = view;
  if (!broker.connected) {
    const alarmed = network?.nodes.some(node => node.alarmSince) ? ' The alarm was on when last heard.' : '';
    return {
      tone: 'warning',
      title: 'Broker unreachable',
      detail: `No contact with ${broker.address} since ${moment(broker.since, time)}: ${broker.problem}. The monitor keeps trying, and nodes decide without it.${alarmed}`,
    };
  }
  switch (network?.verdict) {
    case 'alarm': return alarm(view);
    case 'quiet': return quiet(view);
    case 'unknown': return stale(view);
    case 'surveying': return { tone: 'busy', title: 'Surveying', detail: 'Nodes publish every reading. Export the survey to calibrate them.' };
    case 'waiting': return { tone: 'idle', title: 'Waiting for reports', detail: `No node has sent its state yet. ${lastDecision(view)}` };
    default: return {
      tone: 'idle',
      title: 'No nodes yet',
      detail: `Connected to ${broker.address}. Nodes appear here as soon as they publish to this broker. To see a network without boards, run “rcnet demo”.`,
    };
  }
}

function health(nodes) {
  const troubled = nodes.filter(node => node.needsAttention);
  const reporting = nodes.filter(node => node.current).length;
  if (troubled.length > 0) {
    const groups = [...new Set(troubled.map(node => node.condition))].map(condition => {
      const label = conditions[condition].tone === 'warning' ? conditions[condition].label : 'See the note on';
      return `${label}: ${list(troubled.filter(node => node.condition === condition).map(node => node.name))}.`;
    });
    return { tone: 'warning', title: `${troubled.length} of ${plural(nodes.length, 'node')} ${troubled.length === 1 ? 'needs' : 'need'} attention`, detail: groups.join(' ') };
  }
  if (reporting < nodes.length) {
    return { tone: 'idle', title: `${reporting} of ${plural(nodes.length, 'node')} reporting`, detail: 'The rest have yet to send their state.' };
  }
  return { tone: 'good', title: nodes.length === 1 ? 'The node is healthy' : `All ${nodes.length} nodes healthy`, detail: 'Reporting on time, with no faults.' };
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

function showBroker(tone, text) {
  find('#broker').dataset.tone = tone;
  show(find('#broker'), text);
}

function networkTab({ name, verdict, needsAttention }, chosen) {
  const tone = verdict === 'alarm' ? 'alarm' : verdict === 'unknown' || needsAttention ? 'warning' : 'good';
  const attributes = { class: 'state', href: `#${new URLSearchParams({ network: name })}`, 'data-tone': tone, 'aria-current': name === chosen ? 'page' : null };
  return html('a', attributes, name, verdict === 'alarm' && name !== chosen && html('strong', {}, 'Alarm'));
}

function counts({ received, malformed, oversized, unknown, overLimit, unstored, lastSkippedTopic }) {
  const skipped = Object.entries({ malformed, oversized, unknown, 'from too many nodes': overLimit, 'not stored': unstored })
    .filter(([, count]) => count > 0).map(([reason, count]) => `${count.toLocaleString()} ${reason}`);
  const last = lastSkippedTopic ? ` The last was on ${lastSkippedTopic}` : '';
  return `${plural(received, 'message')} received${skipped.length > 0 ? `. Skipped: ${skipped.join(', ')}.${last}` : ', none skipped.'}`;
}

export function showSummary(view) {
  const { broker, network } = view;
  announce(verdict(view), view.networks.find(other => other.verdict === 'alarm'));
  answer('#health', broker.connected && network && health(network.nodes));
  showBroker(broker.connected ? 'good' : 'warning', broker.connected ? `Broker ${broker.address}` : 'Broker down');
  show(find('#networks'), view.networks.map(other => networkTab(other, network.name)));
  show(find('#counts'), counts(view.messages));
  find('#history-problem').hidden = !view.historyProblem;
  show(find('#history-problem'), `The history cannot be written, so decisions wait at the broker. ${view.historyProblem ?? ''}`);
}

export function showMonitorDown(lastTime) {
  const since = lastTime ? ` What is shown is from ${moment(lastTime, Date.now())}.` : '';
  announce({ tone: 'warning', title: 'Monitor unreachable', detail: `This page has lost contact with rcnet, and keeps trying.${since}` });
  answer('#health', null);
  showBroker('idle', 'No contact');
}
