// The chat beside the video. Peers' names and text only ever become text nodes.
import { recall, remember } from './memory.js';
import { byId, html, setText } from './page.js';

const hidden = new Set();
let lines = [];

/** Rows stay, so that a screen reader speaks only the new ones. */
let rows = new Map();

function row(line) {
  const hide = html('button', { title: 'Hide this sender on this page' }, 'Hide');
  hide.addEventListener('click', () => {
    hidden.add(line.sender);
    draw();
  });
  const tag = html('small', { class: line.from_broadcaster ? 'good' : '' }, line.tag);
  return html('li', {}, hide, html('bdi', {}, line.name), tag, html('div', { dir: 'auto' }, line.text));
}

function draw() {
  const list = byId('lines');
  const wasAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 8;
  const before = rows;
  rows = new Map();
  for (const line of lines.filter(({ sender }) => !hidden.has(sender))) {
    const key = JSON.stringify(line);
    rows.set(key, before.get(key) ?? row(line));
  }
  before.forEach((node, key) => rows.has(key) || node.remove());
  [...rows.values()].forEach((node, at) => list.children[at] === node || list.insertBefore(node, list.children[at]));
  if (wasAtEnd) list.scrollTop = list.scrollHeight;
  byId('unhide').hidden = hidden.size === 0;
  setText(byId('unhide'), `Show ${hidden.size} hidden`);
}

/** Each line has `number`, `sender`, `tag`, `name`, `text` and `from_broadcaster`. */
export function showLines(latest) {
  lines = latest;
  draw();
}

/** `say(name, text)` gives a promise of why the line was refused, or of ''. */
export function onSay(say) {
  byId('say').addEventListener('submit', async (event) => {
    event.preventDefault();
    remember('name', byId('name').value);
    const refusal = await say(byId('name').value, byId('text').value).catch(() => 'Not sent.');
    setText(byId('refusal'), refusal);
    if (!refusal) byId('text').value = '';
  });
}

byId('name').value = recall('name') ?? '';
byId('unhide').addEventListener('click', () => {
  hidden.clear();
  draw();
});
