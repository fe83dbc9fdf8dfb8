// Step 1 of the setup: the user's own broker, or the built-in one.

import { find } from './dom.js';
import { line, valueOf } from './guide-form.js';

const form = find('#step-broker form');
const kept = 'Unchanged';

let hasOwnPassword = false;

function showChoice() {
  form.own.disabled = form.kind.value !== 'own';
  form.builtIn.disabled = form.kind.value !== 'builtIn';
  form.ownUser.required = form.shared.checked;
  form.ownPassword.required = form.shared.checked && !hasOwnPassword;
  [form.ownUser, form.ownPassword].forEach(input => { input.closest('label').hidden = !form.shared.checked; });
}

function fill({ broker }) {
  const { builtIn, user, hasPassword } = broker;
  form.reset();
  if (broker.chosen) form.kind.value = builtIn ? 'builtIn' : 'own';
  if (builtIn?.usualPortIsTaken && !broker.chosen) [form.kind.value, form.address.value] = ['own', 'localhost:1883'];
  if (!builtIn) [form.address.value, form.user.value, form.tls.checked] = [broker.address, user ?? '', broker.tls];
  form.password.placeholder = !builtIn && hasPassword ? kept : '';
  hasOwnPassword = Boolean(builtIn && hasPassword);
  form.ownPassword.placeholder = hasOwnPassword ? kept : '';
  form.shared.checked = Boolean(builtIn?.shared);
  form.port.value = builtIn?.port ?? 1883;
  form.ownUser.value = (builtIn && user) || 'rcnet';
  showChoice();
}

// A password that is left empty stays as it is.
function login(user, password) {
  if (!user) return { '--broker-user': null, '--broker-password': null };
  return { '--broker-user': [user], ...(password && { '--broker-password': [password] }) };
}

function read() {
  if (form.kind.value === 'own') {
    const address = form.address.value.trim().replace(/^mqtt:\/\//, '');
    const tls = form.tls.checked ? [] : null;
    return { '--broker': [address], '--broker-tls': tls, ...login(form.user.value.trim(), form.password.value) };
  }
  const shared = form.shared.checked;
  return {
    '--broker-listen': valueOf(`${shared ? '0.0.0.0' : '127.0.0.1'}:${form.port.value}`),
    ...login(shared && form.ownUser.value.trim(), form.ownPassword.value),
  };
}

function describe({ broker: { address, builtIn, user, problem } }) {
  if (problem) return line('warning', `No contact with ${address}: ${problem}.`);
  if (!builtIn) return line('good', `Connected to ${address}${user ? ` as ${user}` : ''}.`);
  return line('good', builtIn.shared
    ? `The built-in broker is at ${builtIn.reachedAt.join(' and ')}, for the user ${user}.`
    : `The built-in broker is at ${address}, for programs on this machine only.`);
}

form.addEventListener('change', showChoice);

export const broker = { card: '#step-broker', done: site => site.broker.chosen, describe, fill, read };
