// The form in which a person says what change matters, and the calibration's progress.

import { action, post } from './api.js';
import { find, html, show } from './dom.js';
import { route } from './place.js';
import { capital, unitOf } from './words.js';

const stages = { exporting: 'Gathering the readings', calibrating: 'Calibrating', previewing: 'Replaying the history' };
const directions = { both: 'rises or falls', up: 'rises', down: 'falls' };
const form = find('#wishes');

let network = null;
let offered = null;

// The browser keeps the last wishes, since the next calibration is usually for the same.
const storeKey = () => `rcnet wishes ${network}`;

function row(quantity, wish) {
  const name = quantity === 'value' ? 'The reading' : capital(quantity);
  const option = ([value, label]) => html('option', { value, selected: value === wish?.direction ? '' : null }, label);
  return html('div', { class: 'actions wish', 'data-quantity': quantity },
    html('label', {}, html('input', { type: 'checkbox', checked: wish ? '' : null }), name),
    html('select', { 'aria-label': `Direction of ${name}` }, Object.entries(directions).map(option)),
    html('label', {}, 'by at least',
      html('input', { type: 'number', min: 0, step: 'any', value: wish?.smallestChange, placeholder: 'any' }), unitOf(quantity)));
}

// The rows are made once, or each refresh would wipe what is being typed.
function offer({ recorded, detected, calibration }) {
  const quantities = [recorded, detected.filter(unitOf), ['value']].find(names => names.length > 0);
  if (offered === quantities.join()) return;
  const last = calibration?.request ?? JSON.parse(localStorage.getItem(storeKey()));
  const wishOf = quantity => (last
    ? last.quantities?.find(wish => wish.quantity === quantity)
    : (detected.includes(quantity) || quantities.length === 1) && {});
  if (offered === null && last) [form.over.value, form.every.value] = [last.over ?? form.over.value, last.falseAlarmEvery];
  offered = quantities.join();
  find('#quantities').replaceChildren(html('p', {}, 'Raise an alarm when:'), ...quantities.map(name => row(name, wishOf(name))));
}

export function showWishes(setup) {
  const { calibration, quiet } = setup;
  const stage = stages[calibration?.stage];
  network = setup.network;
  offer(setup);
  find('#earlier').hidden = !quiet.some(entry => entry.earlier);
  find('#calibrate').disabled = Boolean(stage);
  show(find('#progress'),
    stage && [
      html('progress', { value: calibration.progress, 'aria-label': stage }),
      `${stage}… ${Math.round(100 * calibration.progress)}%`,
      action('Cancel', 'api/calibration/cancel'),
    ],
    calibration?.error && html('span', { class: 'note', role: 'alert' }, calibration.error));
}

form.addEventListener('submit', event => {
  event.preventDefault();
  const boxes = [...form.querySelectorAll('.wish [type=checkbox]')];
  const quantities = boxes.filter(box => box.checked).map(box => box.closest('.wish')).map(wish => ({
    quantity: wish.dataset.quantity,
    direction: wish.querySelector('select').value,
    smallestChange: wish.querySelector('[type=number]').valueAsNumber,
  }));
  boxes[0].setCustomValidity(quantities.length > 0 ? '' : 'Tick at least one.');
  if (!form.reportValidity()) return;
  const request = { quantities, over: form.over.value.trim(), falseAlarmEvery: form.every.value.trim() };
  localStorage.setItem(storeKey(), JSON.stringify(request));
  post(route('api/calibration', { network }), { ...request, includeEarlier: form.earlier.checked });
});
form.addEventListener('input', () => form.querySelector('.wish [type=checkbox]')?.setCustomValidity(''));
