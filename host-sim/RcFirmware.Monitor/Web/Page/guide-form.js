// What the setup page's steps share.

import { html } from './dom.js';

/** A flag's values as the server takes them. With no text, the flag is forgotten. */
export const valueOf = text => (text ? [text] : null);

/** One line of a step's outcome. */
export const line = (tone, ...words) => html('p', { class: 'state', 'data-tone': tone }, html('span', {}, words));
