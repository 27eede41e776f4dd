// Shows a channel around its video. It has two back ends, each a main.js: a node in the page, and
// the one of `coppice play --http`.
import { offerSound } from './bar.js';
import { showRenditions } from './menu.js';
import { byId, count, setText } from './page.js';

const TONES = { live: 'good', failed: 'bad', ended: '', offline: '' };
/** A wait for the first keyframe is no trouble. */
const STARTING_MS = 5000;
const WAITS = {
  starting: ['Starting', ''],
  waiting: ['Waiting for the stream', 'The channel is live, but nothing that can be played is arriving.'],
};

export const video = byId('video');
let channel = { phase: 'connecting', headline: 'Connecting', detail: '' };
let trouble = '';
let motion = 'starting';
let liveSinceMs = 0;

/** What is buffered plays to its end before the cover says why nothing follows. */
function cover() {
  const isPlaying = motion === 'playing';
  const wait = performance.now() - liveSinceMs < STARTING_MS ? WAITS.starting : WAITS[motion];
  let words = [channel.headline, channel.detail];
  if (isPlaying) words = ['Sound only', ''];
  else if (channel.phase === 'live') words = trouble ? ['Cannot play', trouble] : wait;
  const hasFirstPicture = motion === 'starting' && video.readyState >= video.HAVE_CURRENT_DATA && !trouble;
  byId('cover').hidden = (isPlaying || hasFirstPicture) && video.videoWidth > 0;
  setText(byId('headline'), words[0]);
  setText(byId('detail'), words[1]);
}

function showText(id, text, holder = id) {
  byId(holder).hidden = text === '';
  setText(byId(id), text);
}

/** Takes what `watch.json` has. */
export function showChannel(data) {
  if (channel.phase !== 'live') liveSinceMs = performance.now();
  channel = data;
  document.title = data.title ? `${data.title} · Coppice` : 'Coppice';
  document.body.dataset.phase = data.phase;
  setText(byId('title'), data.title || 'Coppice');
  setText(byId('state'), data.headline);
  byId('state').className = `badge ${TONES[data.phase] ?? 'warn'}`;
  setText(byId('audience'), data.audience > 0 ? `${count(data.audience)} watching` : '');
  showText('message', data.message, 'message-card');
  showText('sharing', data.sharing, 'share');
  showText('warnings', data.warnings.join(' '));
  showRenditions(data);
  byId('chat').hidden = !data.chat;
  const slow = data.chat_slow_seconds ? `Slow mode: one message every ${data.chat_slow_seconds} s. ` : '';
  const wait = data.chat_wait_seconds ? `A newcomer's first message appears after ${data.chat_wait_seconds} s.` : '';
  showText('rules', (slow + wait).trim());
  cover();
}

/** What a back end's player reports to. */
export const playback = {
  isLive: () => channel.phase === 'live',
  onMuted: offerSound,
  onState(state) {
    motion = state;
    cover();
  },
  onTrouble(text) {
    trouble = text;
    cover();
  },
};

['resize', 'loadeddata'].forEach((name) => video.addEventListener(name, cover));
document.body.classList.toggle('framed', window.top !== window);
