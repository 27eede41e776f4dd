// The controls on the picture, and their keys.
import { byId } from './page.js';
import { back, forward, goLive } from './rewind.js';

const STILL_AFTER_MS = 2500;
const VOLUME_STEP = 0.1;

const stage = byId('stage');
const video = byId('video');
let stillTimer;

const actions = {
  play: () => (video.paused ? video.play().catch(() => {}) : video.pause()),
  mute: () => (video.muted = !video.muted),
  enlarge() {
    if (document.fullscreenElement) document.exitFullscreen();
    else if (document.fullscreenEnabled) stage.requestFullscreen();
    // An iPhone enlarges nothing but a video.
    else video.webkitEnterFullscreen?.();
  },
};

function setVolume(volume) {
  video.volume = Math.max(0, Math.min(1, volume));
  video.muted = false;
}

const KEYS = {
  k: actions.play,
  m: actions.mute,
  f: actions.enlarge,
  l: goLive,
  End: goLive,
  ArrowLeft: back,
  ArrowRight: forward,
  '+': () => setVolume(video.volume + VOLUME_STEP),
  '-': () => setVolume(video.volume - VOLUME_STEP),
};

function flip(id, isFlipped, usual, flipped) {
  byId(id).classList.toggle('flipped', isFlipped);
  byId(id).title = byId(id).ariaLabel = isFlipped ? flipped : usual;
}

function draw() {
  flip('play', video.paused, 'Pause', 'Play');
  flip('mute', video.muted, 'Mute', 'Unmute');
  flip('enlarge', Boolean(document.fullscreenElement), 'Full screen', 'Leave full screen');
  byId('volume').value = video.muted ? 0 : video.volume;
  byId('unmute').hidden ||= !video.muted;
  wake();
}

function wake() {
  stage.classList.remove('still');
  clearTimeout(stillTimer);
  stillTimer = setTimeout(() => stage.classList.toggle('still', !video.paused), STILL_AFTER_MS);
}

function onKey(event) {
  const isTyping = event.target.matches('input:not([type])');
  const movesWithin = /^(Arrow|End)/.test(event.key) && event.target.matches('#volume, #lines, select');
  if (isTyping || movesWithin || event.ctrlKey || event.metaKey || event.altKey) return;
  const isIdleSpace = event.key === ' ' && event.target.matches('body, #seek');
  const action = isIdleSpace ? actions.play : KEYS[event.key];
  if (!action) return;
  event.preventDefault();
  action();
  wake();
}

/** The browser would start only without sound. */
export function offerSound() {
  byId('unmute').hidden = false;
}

Object.entries(actions).forEach(([id, action]) => byId(id).addEventListener('click', action));
byId('unmute').addEventListener('click', () => (video.muted = false));
byId('volume').addEventListener('input', ({ target }) => setVolume(target.valueAsNumber));
byId('enlarge').hidden = !document.fullscreenEnabled && !video.webkitEnterFullscreen;
video.addEventListener('dblclick', actions.enlarge);
['play', 'pause', 'emptied', 'volumechange'].forEach((name) => video.addEventListener(name, draw));
['pointermove', 'pointerdown'].forEach((name) => stage.addEventListener(name, wake));
document.addEventListener('fullscreenchange', draw);
document.addEventListener('keydown', onKey);
draw();
