// What a bridge says of its sensors, and of what it heard and did not use.

import { find, html, show } from './dom.js';
import { elapsed } from './words.js';

/** The sensor behind a node, if the node is a bridge's. */
export const sensorOf = (bridges, network, node) =>
  bridges.find(bridge => bridge.network === network)?.sensors.find(sensor => sensor.node === node);

export function sensorNews({ topic, lastReport, offlineBy }, time) {
  const report = lastReport ? `The sensor last reported ${elapsed(lastReport, time)} ago, on ${topic}.` : `It reports on ${topic}.`;
  return offlineBy ? `${report} ${offlineBy} says that it is offline.` : report;
}

export function showUnused({ bridges, network }) {
  // A bridge that has found no sensor has no network to be listed under.
  const shown = bridges.filter(bridge => bridge.network === network?.name || bridge.sensors.length === 0);
  const idle = shown.filter(bridge => bridge.sensors.length === 0);
  const notes = shown.flatMap(bridge => bridge.notes);
  const minor = notes.filter(note => note.isMinor);
  const item = note => html('li', {}, note.text);
  find('#unused').hidden = notes.length + idle.length === 0;
  show(find('#unused > ul'),
    idle.map(bridge => item({ text: `The bridge of ${bridge.network} has yet to hear a sensor. One on a battery may take an hour.` })),
    notes.filter(note => !note.isMinor).map(item));
  find('#unused details').hidden = minor.length === 0;
  show(find('#unused summary'), `Other topics and quantities (${minor.length})`);
  show(find('#unused details ul'), minor.map(item));
}
