// The setup page of `rcnet serve`. One step is open at a time: the first that is not done, or one that is asked for.
// A step has `done`, `describe`, `fill` and `read`, which gives the flags to change. It may have `refresh` and `saved`.

import { Refusal, get, send } from './api.js';
import { find, show } from './dom.js';
import { broker } from './guide-broker.js';
import { matters } from './guide-matters.js';
import { notices } from './guide-notices.js';
import { sensors } from './guide-sensors.js';

const refreshMs = 2000;
const steps = [broker, sensors, matters, notices];
const skipped = new Set();

let site = null;
let chosen = null;
let open = null;
let saving = false;
let latestRequest = 0;

const part = (step, selector) => find(`${step.card} ${selector}`);
const isDone = step => step.done(site) || skipped.has(step);

function draw() {
  const next = steps.find(step => !isDone(step));
  const wanted = chosen ?? next ?? null;
  if (wanted && wanted !== open) {
    show(part(wanted, 'form > .note'));
    wanted.fill(site);
  }
  open = wanted;
  for (const step of steps) {
    const stage = (step === open && 'open') || (isDone(step) ? 'done' : 'later');
    find(step.card).dataset.stage = stage;
    part(step, 'form').hidden = step !== open;
    part(step, '.change').hidden = !isDone(step);
    show(part(step, '.change'), step === open ? 'Cancel' : 'Change');
    show(part(step, '.outcome'), isDone(step) && step.describe(site));
  }
  find('#finished').hidden = Boolean(next);
  open?.refresh?.(site);
}

async function refresh() {
  setTimeout(refresh, refreshMs);
  if (saving || (site && document.hidden)) return;
  const request = ++latestRequest;
  const answer = await get('page/setup').catch(() => null);
  if (request !== latestRequest) return;
  find('#contact').hidden = Boolean(answer);
  show(find('#contact'), 'This page has lost contact with rcnet, and keeps trying.');
  if (!answer) return;
  site = answer;
  draw();
}

async function save(step) {
  const before = site;
  const button = part(step, 'form .primary');
  saving = button.disabled = true;
  latestRequest++;
  show(part(step, 'form > .note'));
  try {
    site = await send('page/setup', step.read(before));
    await step.saved?.(before);
    if (step.optional) skipped.add(step);
    chosen = null;
    draw();
  } catch (error) {
    show(part(step, 'form > .note'), error instanceof Refusal ? error.message : 'rcnet did not answer. Try again.');
  }
  saving = button.disabled = false;
}

for (const step of steps) {
  part(step, 'form').addEventListener('submit', event => {
    event.preventDefault();
    save(step);
  });
  part(step, '.change').addEventListener('click', () => {
    chosen = step === open ? null : step;
    draw();
  });
}
refresh();
