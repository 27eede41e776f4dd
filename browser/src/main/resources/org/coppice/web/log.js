// The latest chat lines that a page's own node has heard, and the viewer's key for its own.
import { showLines } from './chat.js';
import { recall, remember } from './memory.js';

const MAX_LINES = 200;
const TAG_DIGITS = 6;

let lines = [];
let muted = new Set();
let count = 0;
let seed = null;

const show = () => showLines(lines.filter(({ sender }) => !muted.has(sender)));

export function addLine({ id, sender, name, text, broadcaster }) {
  // Anyone can take any name, so the tag goes beside it.
  const tag = broadcaster ? 'broadcaster' : sender.slice(0, TAG_DIGITS);
  const line = { number: ++count, id, sender, tag, name: name.trim() || 'anonymous', text, from_broadcaster: broadcaster };
  lines = [...lines, line].slice(-MAX_LINES);
  show();
}

export function moderate(senders, deleted) {
  muted = new Set(senders);
  lines = lines.filter(({ id }) => !deleted.includes(id));
  show();
}

/** Made at the first line, and kept as its format's version and 64 hex digits. */
export function chatSeed() {
  if (seed) return seed;
  const stored = recall('chat-key') ?? '';
  const digits = /^1:([0-9a-f]{64})$/.exec(stored)?.[1];
  seed = digits ? Uint8Array.from(digits.match(/../g), (pair) => parseInt(pair, 16)) : crypto.getRandomValues(new Uint8Array(32));
  const isNewer = parseInt(stored, 10) > 1 && stored.includes(':');
  if (!digits && !isNewer) remember('chat-key', `1:${Array.from(seed, (byte) => byte.toString(16).padStart(2, '0')).join('')}`);
  return seed;
}
