// Troubles that the broadcaster can mend, each with what would help.
import { html, redraw } from './page.js';

/** Keeps each flag on one line, where a break after its dashes would mislead. */
export const withFlags = (text) =>
  text.split(/(--[a-z][a-z-]*)/).map((part, i) => (i % 2 ? html('code', {}, part) : part));

const card = ({ trouble, remedies }) => html('section', { class: 'card hint warn' },
  html('h2', {}, ...withFlags(trouble)),
  html('ul', {}, ...remedies.map((remedy) => html('li', {}, ...withFlags(remedy)))));

export function drawHints(column, hints) {
  redraw(column, hints, (all) => all.map(card));
}
