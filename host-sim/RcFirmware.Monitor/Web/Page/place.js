// Where the visitor is. It lives in the address, so Back undoes a zoom and a link to an alarm can be passed on.

const given = entries => new URLSearchParams(Object.entries(entries).filter(([, value]) => value != null));

/** { network, view, alarm, last, from, to }, each of which may be absent. */
export function place() {
  const parts = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const view = ['alarms', 'calibrate'].includes(parts.view) ? parts.view : 'now';
  return { ...parts, view: /^\d+$/.test(parts.alarm) ? 'alarm' : view };
}

export const link = parts => `#${given(parts)}`;

export const alarmLink = alarm => link({ network: alarm.network, alarm: alarm.number });

/** The present place with another time range. With none, the view shows its own. */
export const rangeLink = ({ last, from, to }) => link({ ...place(), last, from, to });

export const route = (path, parts = {}) => `${path}?${given(parts)}`;
