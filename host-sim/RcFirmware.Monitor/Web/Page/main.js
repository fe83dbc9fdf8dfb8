// Asks the monitor once a second for what the present view shows. No state is built up here, so none can go wrong.

import { loadAlarm, loadAlarms, showAlarm, showAlarms, showUnseen } from './alarms.js';
import { get } from './api.js';
import { showUnused } from './bridge.js';
import { showCharts } from './charts.js';
import { colourOf } from './colours.js';
import { showDemo } from './demo.js';
import { loadDetection, showDetection } from './detection.js';
import { find } from './dom.js';
import { showFrame, showNoContact } from './frame.js';
import { place, route } from './place.js';
import { showProblems } from './problems.js';
import { loadSetup, showSetup } from './setup.js';
import { showMonitorDown, showSummary } from './summary.js';
import { showLinks, showNodes } from './tables.js';

const refreshMs = 1000;
const hiddenRefreshMs = 5000;

let lastTime = null;
let chosen = null;
let latestRequest = 0;
let timer = 0;

function showNow(view) {
  find('#mesh').hidden = !view.network;
  showProblems(view);
  showUnseen(view);
  showUnused(view);
  showDemo(view.demo);
  if (!view.network) return null;
  showNodes(view, chosen);
  showLinks(view);
  return { range: { last: view.demo ? '5min' : '1h' } };
}

// Each `show` gives what the charts should show, or null for none.
const views = {
  now: { load: () => null, show: showNow },
  alarms: { load: loadAlarms, show: showAlarms },
  alarm: { load: loadAlarm, show: showAlarm },
  calibrate: { load: loadSetup, show: showSetup },
};

function showView(name, view, details) {
  const { network, time } = view;
  document.body.dataset.view = name;
  document.body.classList.toggle('out-of-date', !view.broker.connected);
  network?.nodes.forEach(node => colourOf(network.name, node.name));
  showFrame(view, name);
  showSummary(view, name);
  const scene = views[name].show(view, details);
  find('#charts').hidden = !scene || !network;
  if (scene && network) showCharts({ key: name, ...scene, network, time, chosen });
}

async function refresh() {
  const request = ++latestRequest;
  const here = place();
  clearTimeout(timer);
  const view = await get(route('page/view', { network: here.network })).catch(() => null);
  if (view?.hasSetupPage && !view.hasBoards && view.networks.length === 0 && !location.hash) location.replace('setup');
  const details = view && await Promise.resolve(views[here.view].load(view, here)).catch(error => ({ error: error.message }));
  const detection = view && await loadDetection(view);
  if (request !== latestRequest) return;
  timer = setTimeout(refresh, document.hidden ? hiddenRefreshMs : refreshMs);
  if (view) {
    lastTime = view.time;
    showView(here.view, view, details);
    showDetection(view, detection, here.view);
  } else {
    document.body.classList.add('out-of-date');
    showMonitorDown(lastTime);
    showNoContact();
  }
}

find('main').addEventListener('click', event => {
  const name = event.target.closest('[data-node]')?.dataset.node;
  if (name === undefined || event.target.closest('[data-post]')) return;
  chosen = name === chosen ? null : name;
  refresh();
});
addEventListener('hashchange', () => {
  if (place().view !== document.body.dataset.view) {
    chosen = null;
    scrollTo(0, 0);
  }
  refresh();
});
addEventListener('acted', refresh);
document.addEventListener('visibilitychange', refresh);
refresh();
