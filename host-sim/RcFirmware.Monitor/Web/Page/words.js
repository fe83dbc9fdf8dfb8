// Numbers, times and decisions as people say them.

const units = { temperature: '°C', humidity: '%', pressure: 'hPa' };

export const unitOf = quantity => (Object.hasOwn(units, quantity) ? units[quantity] : '');

export const plural = (count, noun) => `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

export function number(value, decimals = 2) {
  if (value == null) return '–';
  return (Math.abs(value) >= 1e7 ? value.toExponential(1) : value.toFixed(decimals)).replace(/^-(?=[0.]*$)/, '').replace('-', '−');
}

export const capital = text => text.replace(/^./, letter => letter.toUpperCase());

export const iso = time => new Date(time).toISOString();

export const day = time => new Date(time).toLocaleDateString([], { month: 'short', day: 'numeric' });

export function duration(seconds) {
  const whole = Math.max(0, Math.floor(seconds));
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min`;
  if (whole < 259200) return `${Math.floor(whole / 3600)} h ${Math.floor(whole / 60) % 60} min`.replace(' 0 min', '');
  return `${Math.floor(whole / 86400)} days`;
}

// `now` is the monitor's time, since a phone's clock may differ from it.
export const elapsed = (time, now) => duration((new Date(now) - new Date(time)) / 1000);

export const clock = (time, seconds = true) =>
  new Date(time).toLocaleTimeString([], { hour: '2-digit', minute: '2-digit', second: seconds ? '2-digit' : undefined, hourCycle: 'h23' });

/** The time of day, with the date unless it is today's. */
export function moment(time, now) {
  const [date, today] = [new Date(time), new Date(now)];
  if (date.toDateString() === today.toDateString()) return clock(date);
  const year = date.getFullYear() === today.getFullYear() ? undefined : 'numeric';
  return `${date.toLocaleDateString([], { year, month: 'short', day: 'numeric' })}, ${clock(date)}`;
}

export const beyond = ({ direction, limit }) => `${direction === 'down' ? 'below' : 'above'} ${`${limit}`.replace('-', '−')}`;

export function outcome({ decision, direction, limit }) {
  if (limit != null) return capital(beyond({ direction, limit }));
  if (decision === 'change') return direction ? `Change ${direction}` : 'Change';
  return decision === 'h1' ? 'Signal present (H1)' : 'No signal (H0)';
}

export function firstNode({ first, firstId }, nodes) {
  if (first || firstId == null) return first;
  return nodes.find(node => node.state?.id === firstId)?.name ?? `id ${firstId}`;
}

export function list(names, most = 3, comma = ', ') {
  return names.length > most ? `${names.slice(0, most).join(comma)}, and ${names.length - most} more` : names.join(comma);
}

export const isStarting = ({ current, state }) =>
  current && Boolean(state.learning || Object.values(state.readyInSeconds ?? {}).some(seconds => seconds > 0));

/** Says, for each quantity, how long the slowest of these nodes needs until it gives evidence. */
export function readiness(nodes) {
  const left = new Map();
  for (const [quantity, seconds] of nodes.filter(isStarting).flatMap(node => Object.entries(node.state.readyInSeconds ?? {}))) {
    left.set(quantity, Math.max(seconds, left.get(quantity) ?? 0));
  }
  const name = quantity => (quantity === 'other' ? 'The reading' : capital(quantity));
  return [...left].map(([quantity, seconds]) => `${name(quantity)}: ready${seconds > 0 ? ` in ${duration(Math.ceil(seconds))}` : ''}.`).join(' ');
}

export const conditions = {
  ok: { label: 'Healthy', tone: 'good' },
  surveying: { label: 'Surveying', tone: 'busy' },
  waiting: { label: 'Starting', tone: 'idle' },
  unhealthy: { label: 'Unhealthy', tone: 'warning' },
  stale: { label: 'Silent', tone: 'warning' },
  offline: { label: 'Offline', tone: 'warning' },
};
