// Where in the buffer the viewer is: the bar that shows it, and the ways to move.
import { byId, setText } from './page.js';

export const REWIND_SECONDS = 300;
const STEP_SECONDS = 10;
const TICK_MS = 500;

/** So near to live is live. */
const NEAR_SECONDS = 0.5;

const video = byId('video');
const bar = byId('seek');

/** 'live', where the player follows the end of the buffer, or 'behind', where it leaves the viewer be. */
let place = 'live';
let isDragging = false;

/** How far the picture is from the end of the buffer when live. */
let cushion = 0.6;

export const isBehind = () => place === 'behind';

/** The times that can be shown; null without any, or if the browser fetches HLS by itself. */
function span() {
  const { buffered } = video;
  if (buffered.length === 0 || !video.currentSrc.startsWith('blob:')) return null;
  const end = buffered.end(buffered.length - 1);
  const first = Math.max(buffered.start(0), end - REWIND_SECONDS);
  return { first, live: Math.max(first, end - cushion), end };
}

const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;

function draw() {
  const times = span();
  bar.hidden = byId('live').hidden = !times;
  byId('live').classList.toggle('behind', isBehind());
  const seconds = times && isBehind() ? Math.max(0, Math.round(times.live - video.currentTime)) : 0;
  setText(byId('lag'), seconds > 0 ? `−${clock(seconds)}` : '');
  bar.ariaValueText = isBehind() ? `${clock(seconds)} behind live` : 'Live';
  if (!times || isDragging) return;
  bar.min = -Math.max(1, Math.floor(times.live - times.first));
  bar.value = -seconds;
}

export function goLive() {
  const times = span();
  if (times && isBehind()) video.currentTime = times.live;
  place = 'live';
  video.play().catch(() => {});
  draw();
}

function seek(toTime) {
  const times = span();
  if (!times) return;
  const time = Math.max(times.first, toTime(times));
  if (time > times.live - NEAR_SECONDS) return goLive();
  place = 'behind';
  video.currentTime = time;
  draw();
}

export const back = () => seek(() => video.currentTime - STEP_SECONDS);
export const forward = () => seek(() => video.currentTime + STEP_SECONDS);

function tick() {
  const times = span();
  if (times && !video.paused && !video.seeking) {
    if (!isBehind()) cushion += (Math.min(STEP_SECONDS, times.end - video.currentTime) - cushion) / 4;
    else if (video.currentTime > times.live - NEAR_SECONDS) place = 'live';
  }
  // Drawing what nobody sees would keep the browser's compositor awake.
  if (isBehind() || !byId('stage').classList.contains('still')) draw();
}

// A browser may pause a hidden tab by itself.
video.addEventListener('pause', () => {
  if (!document.hidden && !video.ended && span()) place = 'behind';
  draw();
});
video.addEventListener('emptied', () => (place = 'live'));
bar.addEventListener('input', () => seek(({ live }) => live + bar.valueAsNumber));
bar.addEventListener('pointerdown', () => (isDragging = true));
['pointerup', 'pointercancel'].forEach((name) => addEventListener(name, () => (isDragging = false)));
byId('live').addEventListener('click', goLive);
setInterval(tick, TICK_MS);
