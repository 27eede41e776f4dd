// The watch page: the channel's state around the video.
import { showChat } from './chat.js';
import { byId, count, follow, setText } from './page.js';
import { play } from './video.js';

const TONES = { live: 'good', failed: 'bad', ended: '' };
const video = byId('video');
let channel = { phase: 'connecting', headline: 'Connecting', detail: '' };
let trouble = '';
let playback = 'starting';

const WAITS = {
  starting: ['Starting', ''],
  waiting: ['Waiting for the stream', 'The channel is live, but nothing that can be played is arriving.'],
};

/** What is buffered plays to its end before the cover says why nothing follows. */
function cover() {
  const isPlaying = playback === 'playing';
  const soundOnly = isPlaying && video.videoWidth === 0;
  let words = [channel.headline, channel.detail];
  if (isPlaying) words = ['Sound only', ''];
  else if (channel.phase === 'live') words = trouble ? ['Cannot play', trouble] : WAITS[playback];
  byId('cover').hidden = isPlaying && !soundOnly;
  byId('cover').classList.toggle('clear', soundOnly);
  setText(byId('headline'), words[0]);
  setText(byId('detail'), words[1]);
}

function show(data) {
  channel = data;
  document.title = data.title ? `${data.title} · Coppice` : 'Coppice';
  setText(byId('title'), data.title || 'Coppice');
  setText(byId('state'), data.headline);
  byId('state').className = `badge ${TONES[data.phase] ?? 'warn'}`;
  setText(byId('audience'), data.audience > 0 ? `${count(data.audience)} watching` : '');
  byId('message-card').hidden = data.message === '';
  setText(byId('message'), data.message);
  setText(byId('sharing'), [data.sharing, ...data.warnings].join(' '));
  document.body.dataset.phase = data.phase;
  showChat(data.chat);
  cover();
}

video.addEventListener('resize', cover);
video.addEventListener('volumechange', () => {
  byId('unmute').hidden ||= !video.muted;
});
byId('unmute').addEventListener('click', () => {
  video.muted = false;
});
follow('watch.json', show);
play(video, {
  isLive: () => channel.phase === 'live',
  onMuted: () => {
    byId('unmute').hidden = false;
  },
  onState: (state) => {
    playback = state;
    cover();
  },
  onTrouble: (text) => {
    trouble = text;
    cover();
  },
});
