// The latest chat lines that a page's own node has heard.
import { showLines } from './chat.js';

const MAX_LINES = 200;
const TAG_DIGITS = 6;

let lines = [];
let muted = new Set();
let count = 0;

const show = () => showLines(lines.filter(({ sender }) => !muted.has(sender)));

export function addLine({ sender, name, text, broadcaster }) {
  // Anyone can take any name, so the tag goes beside it.
  const tag = broadcaster ? 'broadcaster' : sender.slice(0, TAG_DIGITS);
  const line = { number: ++count, sender, tag, name: name.trim() || 'anonymous', text, from_broadcaster: broadcaster };
  lines = [...lines, line].slice(-MAX_LINES);
  show();
}

export function setMuted(senders) {
  muted = new Set(senders);
  show();
}
