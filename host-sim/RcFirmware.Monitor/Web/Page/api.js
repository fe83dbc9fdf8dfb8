// Talks to the monitor. A button with `data-post` needs no code of its own.

import { find, html, show } from './dom.js';

const timeoutMs = 20_000;
const toastMs = 10_000;
let toastTimer = 0;

/** The monitor answered, and said no. */
export class Refusal extends Error {}

async function ask(address, options) {
  const response = await fetch(address, options);
  if (response.status === 401) location.reload();
  const answer = await response.json().catch(() => ({ error: `The monitor answered with status ${response.status}.` }));
  if (!response.ok) throw new Refusal(answer.error);
  return answer;
}

export const get = address => ask(address, { signal: AbortSignal.timeout(timeoutMs) });

export const send = (address, body) =>
  ask(address, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) });

export function toast(text) {
  show(find('#toast'), text);
  find('#toast').hidden = !text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => { find('#toast').hidden = true; }, toastMs);
}

/** Shows `done` or the answer's `message`, or why it failed. Either way the page then redraws. */
export async function post(address, body, done = '') {
  try {
    const answer = await send(address, body);
    toast(done || (answer.message ?? ''));
  } catch (error) {
    toast(error instanceof Refusal ? error.message : 'The monitor did not answer. Try again.');
  }
  dispatchEvent(new Event('acted'));
}

export function action(label, address, { primary, confirm, done } = {}) {
  const attributes = { 'data-post': address, 'data-confirm': confirm, 'data-done': done };
  return html('button', { type: 'button', class: primary ? 'primary' : null, ...attributes }, label);
}

const underWay = new Set();

document.addEventListener('click', async event => {
  const { post: address, confirm: question, done } = event.target.closest('[data-post]')?.dataset ?? {};
  if (!address || underWay.has(address) || (question && !confirm(question))) return;
  underWay.add(address);
  await post(address, undefined, done);
  underWay.delete(address);
});
