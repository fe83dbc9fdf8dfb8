// Asks the monitor for the whole view once a second. No state is built up here, so none can go wrong.

import { showCharts } from './charts.js';
import { showDemo } from './demo.js';
import { find } from './dom.js';
import { showMonitorDown, showSummary } from './summary.js';
import { showDecisions, showLinks, showNodes } from './tables.js';

const refreshMs = 1000;
const hiddenRefreshMs = 5000;
const timeoutMs = 8000;

let view = null;
let chosenNode = null;
let latestRequest = 0;
let timer = 0;

function showExport(selector, route, available) {
  find(selector).hidden = !available;
  find(selector).href = `api/${route}?${new URLSearchParams({ network: view.network?.name ?? '' })}`;
}

function showNetwork() {
  if (!view?.network) return;
  if (!view.network.nodes.some(node => node.name === chosenNode)) chosenNode = null;
  showCharts(view, chosenNode);
  showNodes(view, chosenNode);
  showLinks(view);
}

function showView() {
  document.body.classList.toggle('out-of-date', !view.broker.connected);
  find('#mesh').hidden = find('#charts').hidden = !view.network;
  showSummary(view);
  showDemo(view.demo);
  showNetwork();
  showDecisions(view);
  showExport('#decisions-export', 'decisions.csv', view.decisions.length > 0);
  showExport('#survey-export', 'survey.csv', view.hasSurvey);
  showExport('#readings-export', 'readings.csv', view.hasReadings && view.network.verdict !== 'surveying');
}

async function fetchView() {
  const network = new URLSearchParams(location.hash.slice(1)).get('network') ?? '';
  const response = await fetch(`page/view?${new URLSearchParams({ network })}`, { signal: AbortSignal.timeout(timeoutMs) });
  if (response.status === 401) location.reload();
  return response.ok ? response.json() : null;
}

async function refresh() {
  const request = ++latestRequest;
  clearTimeout(timer);
  const latest = await fetchView().catch(() => null);
  if (request !== latestRequest) return;
  timer = setTimeout(refresh, document.hidden ? hiddenRefreshMs : refreshMs);
  if (latest) {
    view = latest;
    showView();
  } else {
    document.body.classList.add('out-of-date');
    showMonitorDown(view?.time);
  }
}

find('main').addEventListener('click', event => {
  const name = event.target.closest('[data-node]')?.dataset.node;
  if (name === undefined) return;
  chosenNode = name === chosenNode ? null : name;
  showNetwork();
});
addEventListener('hashchange', refresh);
addEventListener('resize', showNetwork);
document.addEventListener('visibilitychange', refresh);
refresh();
