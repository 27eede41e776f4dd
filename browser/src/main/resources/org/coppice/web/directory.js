// What is on in the directory, if the page's server is one of its nodes.
import { byId, count, html, plural, redraw, setText } from './page.js';

const REFRESH_MS = 15000;
const TYPING_MS = 300;
const GATHERING_MS = 10000;

let timer;
let latest = 0;

const row = ({ title, audience, link }) =>
  html('li', {}, html('a', { href: `#${link}` },
    html('bdi', {}, title.trim() || 'Untitled channel'),
    html('span', { class: 'faint' }, `claims ${plural(audience, 'viewer')}`)));

function summary({ total, channels }, search) {
  if (channels.length === 0) return search ? 'No title matches.' : 'No public channel is on just now.';
  const shown = total > channels.length ? `${count(channels.length)} of ${count(total)} channels; search to find others` : plural(total, 'channel');
  return `${shown}. Titles and audiences are the broadcasters' own words, and nobody checks them.`;
}

async function load() {
  const turn = ++latest;
  const search = byId('search').value.trim();
  const response = await fetch(`directory.json?${new URLSearchParams({ search })}`, { signal: AbortSignal.timeout?.(GATHERING_MS) }).catch(() => null);
  const list = response?.ok ? await response.json().catch(() => null) : null;
  // A static host, or a node that is in no directory.
  const isNone = byId('directory').hidden && !list?.channels && response?.status !== 503;
  if (turn !== latest || isNone) return;
  byId('directory').hidden = false;
  if (list) redraw(byId('listed'), list.channels, (channels) => channels.map(row));
  setText(byId('listed-note'), list ? summary(list, search) : 'The directory does not answer just now. Trying again.');
  loadIn(REFRESH_MS);
}

function loadIn(ms) {
  clearTimeout(timer);
  timer = setTimeout(() => (document.hidden ? loadIn(TYPING_MS) : load()), ms);
}

export function showDirectory() {
  byId('search').addEventListener('input', () => loadIn(TYPING_MS));
  load();
}
