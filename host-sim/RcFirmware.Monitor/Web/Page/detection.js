// What the network can find now, and how learning stands.

import { action, get } from './api.js';
import { find, html, show } from './dom.js';
import { link, route } from './place.js';
import { capital, duration, moment, plural, unitOf } from './words.js';

export const loadDetection = view => (view.hasBoards ? get('api/detection').catch(() => null) : null);

function found({ quantity, size, overSeconds }) {
  const what = `${capital(quantity ?? 'readings')}:`;
  if (size == null) return `${what} no change was found reliably in trials on the history.`;
  const change = `${+size.toPrecision(2)} ${unitOf(quantity)}`.trim();
  return `${what} it finds a change of ${change} over ${duration(Math.ceil(overSeconds))} at every sensor, nine times in ten.`;
}

function chosenFor({ origin, goal, falseAlarmSeconds }) {
  if (!origin) return 'The nodes have no threshold yet, so they raise no alarm for a change.';
  if (origin === 'goal') return `The nodes look for ${goal} in the mean of their sensors. Nothing is known about false alarms yet.`;
  const aims = [goal, falseAlarmSeconds && `one false alarm in ${duration(falseAlarmSeconds)}`].filter(Boolean);
  return aims.length > 0 && `The settings were calibrated for ${aims.join(', with ')}.`;
}

function promises(detection) {
  const { review, falseAlarmSeconds, surveySeconds } = detection.learning ?? {};
  if (!review?.finds.length) return [chosenFor(detection)];
  return [
    ...review.finds.map(found),
    `On the last ${duration(review.learntFromSeconds)} of readings these settings raise ${plural(review.alarms, 'alarm')}. `
      + `The aim is one false alarm in ${duration(falseAlarmSeconds)}`
      + (review.isCautious ? `, which takes ${duration(surveySeconds)} of readings to confirm.` : '.'),
  ];
}

function progress({ paused, reviewing, reviewed, nextReview, review }, time) {
  if (paused) return 'Learning is paused. The settings stay as they are.';
  const events = review?.events.map(event => moment(event, time)) ?? [];
  return [
    review && `Last review, at ${moment(reviewed, time)}: ${review.reason}.`,
    events.length > 0 && `Taken to be real, and not learnt from: the large change at ${events.join(', and at ')}.`,
    reviewing ? 'Reviewing the settings now…' : nextReview > time && `Next review at ${moment(nextReview, time)}.`,
  ].filter(Boolean).join(' ') || 'Learning has started.';
}

export function showDetection({ network, time }, detection, shown) {
  const lines = detection?.network === network?.name && detection ? promises(detection).filter(Boolean) : [];
  find('#detection').hidden = lines.length === 0;
  if (lines.length === 0) return;
  const { changed, learning } = detection;
  const here = { network: detection.network };
  show(find('#detection'),
    html('h2', {}, 'What it can find'),
    lines.map(line => html('p', {}, line)),
    changed && html('p', { class: 'caption' }, `Settings of ${moment(changed.time, time)}: ${changed.note}.`),
    learning && html('p', { class: 'caption' }, progress(learning, time)),
    html('div', { class: 'actions' },
      learning && (learning.paused
        ? action('Resume learning', route('api/learning/resume', here))
        : action('Pause learning', route('api/learning/pause', here))),
      shown === 'now' && html('a', { href: link({ ...here, view: 'calibrate' }) }, 'See earlier settings, or go back')));
}
