// The buttons that only `rcnet demo` has.

import { find, html, show } from './dom.js';

let demo = null;
let sliding = false;

const victim = () => demo.nodes.find(node => node.name === find('#victim').value);

export function showDemo(latest) {
  demo = latest;
  find('#demo').hidden = !demo;
  if (!demo) return;
  show(find('#inject'), demo.changeInjected ? 'Undo the change' : 'Inject a change');
  show(find('#victim'), demo.nodes.map(({ name, running }) => html('option', { value: name }, running ? name : `${name} (killed)`)));
  show(find('#kill'), victim()?.running ? 'Kill' : 'Revive');
  if (!sliding) find('#loss').value = Math.round(100 * demo.loss);
  show(find('#loss-value'), `${sliding ? find('#loss').value : Math.round(100 * demo.loss)}%`);
}

async function press(request) {
  try {
    const response = await fetch('page/demo', { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(request) });
    if (!response.ok) throw new Error(`status ${response.status}`);
    demo = await response.json();
    show(find('#demo-problem'));
  } catch (error) {
    show(find('#demo-problem'), `The demo did not take that (${error.message}).`);
  }
  sliding = false;
  showDemo(demo);
}

find('#inject').addEventListener('click', () => press({ changeInjected: !demo.changeInjected }));
find('#kill').addEventListener('click', () => press({ node: victim().name, running: !victim().running }));
find('#victim').addEventListener('change', () => showDemo(demo));
find('#loss').addEventListener('change', event => press({ loss: event.target.value / 100 }));
find('#loss').addEventListener('input', () => {
  sliding = true;
  showDemo(demo);
});
