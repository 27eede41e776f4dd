// The watch page's back end: the player that serves it. The page itself is the browser module's.
import { onSay, showLines } from './chat.js';
import { onChoose } from './menu.js';
import { byId, follow } from './page.js';
import { play } from './video.js';
import { playback, showChannel, video } from './view.js';

let followsChat = false;

follow('watch.json', (channel) => {
  showChannel(channel);
  if (channel.chat && !followsChat) {
    followsChat = true;
    follow('chat', ({ lines }) => showLines(lines));
  }
});
onSay(async (name, text) => {
  const headers = { 'content-type': 'application/json' };
  const response = await fetch('chat', { method: 'POST', headers, body: JSON.stringify({ name, text }) });
  return response.ok ? '' : response.text();
});
onChoose((body) => fetch('rendition', { method: 'POST', body }));
byId('others').hidden = false;
play(video, playback);
