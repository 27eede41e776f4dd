// What a page without a link shows: its node's public channels, and a field for a link.
import { showDirectory } from './directory.js';
import { byId, html, setText } from './page.js';

const PATIENCE_MS = 5000;

/** Each has `title`, `link`, `key` and `hls`. A static host has none. */
export async function listedChannels() {
  try {
    const response = await fetch('channels.json', { cache: 'no-store', signal: AbortSignal.timeout?.(PATIENCE_MS) });
    return (await response.json()).filter(({ link }) => typeof link === 'string');
  } catch {
    return [];
  }
}

/** `read(text)` gives a promise of `{link}` or `{problem}`. */
export function showLobby(channels, read, problem = '') {
  const row = ({ title, link }) => html('li', {}, html('a', { href: `#${link}`, dir: 'auto' }, title || 'Untitled channel'));
  const complain = (text) => setText(byId('problem'), text && `That is no link to a channel: ${text}.`);
  byId('watch').hidden = true;
  byId('lobby').hidden = false;
  byId('channels').replaceChildren(...channels.map(row));
  complain(problem);
  showDirectory();
  byId('paste').addEventListener('submit', async (event) => {
    event.preventDefault();
    const found = await read(byId('link').value);
    if (found.problem) complain(found.problem);
    else location.hash = found.link;
  });
}
