// One colour for each node, the same in every chart and table.

import { svg } from './dom.js';

// None is the alarm's red. Beyond these, each hue is a golden angle on from the last.
const palette = [
  '#3b7dd8', '#e8890c', '#2a9d6f', '#9c6ade', '#d45fa8', '#17a8bd', '#a07447', '#8fa61c', '#6b7a90', '#d4b106',
];
const orders = new Map();

/** A node keeps its colour while the page is open, whoever joins later. */
export function colourOf(network, node) {
  if (!orders.has(network)) orders.set(network, new Map());
  const order = orders.get(network);
  if (!order.has(node)) order.set(node, order.size);
  const index = order.get(node);
  return palette[index] ?? `hsl(${Math.round(index * 137.508) % 360} 58% ${42 + 8 * (index % 3)}%)`;
}

export const swatch = colour =>
  svg('svg', { class: 'swatch', 'aria-hidden': true }, svg('rect', { width: 10, height: 10, rx: 3, fill: colour }));
