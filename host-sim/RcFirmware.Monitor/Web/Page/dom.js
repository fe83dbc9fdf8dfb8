// Names come from the network, so they reach the page only as text nodes and attribute values.

export const find = selector => document.querySelector(selector);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null) element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter(child => child != null && child !== false));
  return element;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** Gives a parent these children, touching only what differs, so that focus, selection and tooltips survive. */
export function show(parent, ...children) {
  patchChildren(parent, [...html('div', {}, ...children).childNodes]);
}

function patchChildren(parent, wanted) {
  const present = [...parent.childNodes];
  wanted.forEach((node, index) => (index < present.length ? patch(present[index], node) : parent.append(node)));
  present.slice(wanted.length).forEach(node => node.remove());
}

function patch(present, wanted) {
  if (present.isEqualNode(wanted)) return;
  if (present.nodeName !== wanted.nodeName || !(present instanceof Element)) {
    present.replaceWith(wanted);
    return;
  }
  present.getAttributeNames().filter(name => !wanted.hasAttribute(name)).forEach(name => present.removeAttribute(name));
  wanted.getAttributeNames().forEach(name => present.setAttribute(name, wanted.getAttribute(name)));
  patchChildren(present, [...wanted.childNodes]);
}
