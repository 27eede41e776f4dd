// Plays live fragmented MP4 in a video element. It takes segments, and never asks where from.
import { isBehind, REWIND_SECONDS } from './rewind.js';

const Source = globalThis.MediaSource ?? globalThis.ManagedMediaSource;

/** Seconds of buffer beyond the usual pause between segments: the aim, and what is caught up. */
const CUSHION = 0.4;
const HURRY_ABOVE = 0.8;
const FIRST_JUMP_ABOVE = 0.6;
const JUMP_ABOVE = 2.5;
const HURRIED_RATE = 1.05;
const SETTLE_MS = 3000;
const LULL_MEMORY_MS = 10_000;
const MAX_LULL_MS = 5000;

/** After an interruption the node will test its line, so for a while more is slowly put by. */
const WARY_LULL = 0.7;
const WARY_MS = 120_000;
const SLOWED_RATE = 0.95;

/** Chromium and Firefox hold 150 MiB of pictures. Beyond that, they would choose what to forget. */
const MAX_KEPT_BYTES = 135_000_000;

/** Removing takes the browser a while, so it is done for this much at a time. */
const TRIM_SECONDS = 10;
const KEPT_WHEN_FULL = 0.8;

const MAX_QUEUED_BYTES = 32_000_000;
const TICK_MS = 250;
const WAITING_AFTER_MS = 1500;
const STUCK_AFTER_MS = 8000;

const NAMES = { avc1: 'H.264', hvc1: 'HEVC', mp4a: 'AAC', mp3: 'MP3', opus: 'Opus', 'ac-3': 'AC-3' };

const once = (target, event) =>
  new Promise((resolve) => target.addEventListener(event, resolve, { once: true }));
const codecsOf = (type) => type.split('"')[1].split(',');
const tracksOf = (type) => `${type.split('/')[0]} ${codecsOf(type).length}`;
const endOf = ({ buffered }) => (buffered.length > 0 ? buffered.end(buffered.length - 1) : 0);

export const hasMediaSource = Source !== undefined;

/** The codecs in a MIME type that this browser cannot play. */
export const refusedCodecs = (type) =>
  codecsOf(type).filter((codec) => !Source.isTypeSupported(`video/mp4; codecs="${codec}"`));

/** The same, by the names that people know. */
export const missingCodecs = (type) => refusedCodecs(type).map((codec) => NAMES[codec.split('.')[0]] ?? codec);

function joined(parts) {
  const all = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

/** A browser's first sound takes some 200 ms to set up, and the first picture would wait for that. */
export function prepareSound() {
  const text = (word) => new TextEncoder().encode(word);
  const format = Uint16Array.of(1, 1, 8000, 0, 8000, 0, 1, 8);
  const samples = new Uint8Array(800);
  const size = (bytes) => Uint32Array.of(bytes);
  const wav = [text('RIFF'), size(36 + samples.length), text('WAVEfmt '), size(16), format, text('data'), size(samples.length), samples];
  const sound = new Audio(URL.createObjectURL(new Blob(wav, { type: 'audio/wav' })));
  setTimeout(() => (sound.src = ''), STUCK_AFTER_MS);
}

/** Browsers let a page start by itself only without sound. */
export function start(video, onMuted) {
  video.play().catch((refusal) => {
    if (refusal.name === 'NotAllowedError' && !video.muted) {
      video.muted = true;
      onMuted();
      start(video, onMuted);
    }
  });
}

/** Tells 'starting', 'playing' (or paused by the viewer) and 'waiting' apart, by what moves. */
export function watchMotion(video, onTick) {
  let state = 'starting';
  let position = 0;
  let movedMs = performance.now();
  setInterval(() => {
    const nowMs = performance.now();
    const hasPlayed = video.played.length > 0 && !video.error && !video.ended;
    if (hasPlayed && (video.paused || (video.currentTime !== position && !video.seeking))) {
      state = 'playing';
      movedMs = nowMs;
    } else if (nowMs - movedMs > (state === 'starting' ? STUCK_AFTER_MS : WAITING_AFTER_MS)) {
      state = 'waiting';
    }
    position = video.currentTime;
    onTick(state, movedMs);
  }, TICK_MS);
}

/** Moves a viewer who has rewound on from a time that has been forgotten, or that never came. */
function stayInBuffer(video) {
  const { buffered, currentTime } = video;
  video.playbackRate = 1;
  const isStalled = video.readyState < video.HAVE_FUTURE_DATA;
  for (let range = 0; range < buffered.length; range++) {
    if (currentTime < buffered.start(range)) return void (video.currentTime = buffered.start(range));
    if (currentTime < buffered.end(range) - (isStalled ? CUSHION : 0)) return;
  }
}

/** Keeps a video near the end of its buffer, and further back if segments come in bursts. */
class LiveEdge {
  #end = 0;
  #grownMs = performance.now();
  #lulls = [];
  #settledMs;
  #waryUntilMs = 0;

  constructor(skipsBacklog) {
    this.#settledMs = skipsBacklog ? performance.now() + SETTLE_MS : 0;
  }

  /** The lull that has just ended says nothing of those to come, and what fills it is not worth playing. */
  skipPause() {
    const nowMs = performance.now();
    const hadStalled = nowMs > this.#settledMs && nowMs - this.#grownMs > 1000 * WARY_LULL;
    if (hadStalled) this.#waryUntilMs = nowMs + WARY_MS;
    this.#lulls = [];
    this.#grownMs = nowMs;
    this.#settledMs = nowMs + SETTLE_MS;
  }

  follow(video) {
    const end = endOf(video);
    if (end <= this.#end) return;
    const lull = this.#longestLull();
    this.#end = end;
    if (isBehind()) return stayInBuffer(video);
    const start = video.buffered.start(video.buffered.length - 1);
    const excess = end - video.currentTime - lull;
    const jumpAbove = performance.now() < this.#settledMs ? FIRST_JUMP_ABOVE : JUMP_ABOVE;
    const isBeforeGap = video.currentTime < start && video.readyState < video.HAVE_FUTURE_DATA;
    // A seek would put off the first picture.
    const isMoving = !video.paused && !video.seeking && video.readyState >= video.HAVE_CURRENT_DATA;
    if (isBeforeGap ? end - start > CUSHION : isMoving && excess > jumpAbove) {
      video.currentTime = Math.max(start, end - lull - CUSHION);
    } else {
      this.#steer(video, excess + lull, lull);
    }
  }

  #steer(video, ahead, lull) {
    const isWary = performance.now() < this.#waryUntilMs;
    const excess = ahead - Math.max(lull, isWary ? WARY_LULL : 0);
    const hasArrived = video.playbackRate > 1 ? excess < CUSHION : excess > CUSHION;
    if (excess > HURRY_ABOVE) video.playbackRate = HURRIED_RATE;
    else if (isWary && excess < CUSHION / 2) video.playbackRate = SLOWED_RATE;
    else if (hasArrived || (!isWary && video.playbackRate < 1)) video.playbackRate = 1;
  }

  /** The longest recent time, in seconds, for which the buffer did not grow. */
  #longestLull() {
    const atMs = performance.now();
    const ms = Math.min(MAX_LULL_MS, atMs - this.#grownMs);
    this.#grownMs = atMs;
    this.#lulls = this.#lulls.filter((lull) => lull.ms > ms && atMs - lull.atMs < LULL_MEMORY_MS);
    this.#lulls.push({ ms, atMs });
    return this.#lulls[0].ms / 1000;
  }
}

/** One media source, which lasts for as long as the stream has the same kinds of track. */
class Take {
  #video;
  #options;
  #source = new Source();
  #buffer;
  #type;
  #edge;
  #queue = [];
  #queuedBytes = 0;
  #wake = () => {};
  #isClosed = false;
  #mustStart;
  /**
   * Each has a `time` just before a keyframe, and the `bytes` appended by then. Removing up to
   * anywhere else would take the next pictures too.
   */
  #cuts = [];
  #appendedBytes = 0;
  #maxKeptBytes = MAX_KEPT_BYTES;

  constructor(video, type, options) {
    this.#video = video;
    this.#type = type;
    this.#options = options;
    this.#edge = new LiveEdge(options.skipsBacklog);
    this.#mustStart = !(video.paused && video.played.length > 0 && !video.ended && !video.error);
    this.tracks = tracksOf(type);
    this.#run().catch((error) => this.#isClosed || options.onFailure(video.error ?? error));
  }

  add(item) {
    this.#queuedBytes += item.bytes?.length ?? 0;
    this.#queue.push(item);
    this.#wake();
    if (this.#queuedBytes > MAX_QUEUED_BYTES) this.#options.onFailure(new Error('it fell behind'));
  }

  skipPause() {
    this.#edge.skipPause();
  }

  close() {
    this.#isClosed = true;
    this.#wake();
  }

  async #run() {
    // A ManagedMediaSource opens only if it need not be sent to another screen.
    this.#video.disableRemotePlayback = Source !== globalThis.MediaSource;
    const url = URL.createObjectURL(this.#source);
    this.#video.src = url;
    await once(this.#source, 'sourceopen');
    URL.revokeObjectURL(url);
    this.#source.duration = Infinity;
    this.#buffer = this.#source.addSourceBuffer(this.#type);
    while (!this.#isClosed) {
      if (this.#queue.length === 0) await new Promise((resolve) => (this.#wake = resolve));
      else if (this.#queue[0].bytes) await this.#appendQueued();
      else return this.#source.endOfStream();
    }
  }

  /** Appends all that has come, up to the next initialisation segment or the end. */
  async #appendQueued() {
    const next = this.#queue.findIndex((item, index) => index > 0 && (item.type || !item.bytes));
    const items = this.#queue.splice(0, next < 0 ? this.#queue.length : next);
    const bytes = joined(items.map((item) => item.bytes));
    this.#queuedBytes -= bytes.length;
    if (items[0].type && items[0].type !== this.#type) {
      this.#type = items[0].type;
      this.#buffer.changeType(this.#type);
    }
    if (items.some((item) => item.isStart)) this.#cuts.push({ time: endOf(this.#buffer), bytes: this.#appendedBytes });
    await this.#append(bytes);
    if (this.#isClosed) return;
    await this.#trim();
    this.#edge.follow(this.#video);
    const { buffered } = this.#buffer;
    if (this.#mustStart && buffered.length > 0 && endOf(this.#buffer) - buffered.start(0) > CUSHION) {
      this.#mustStart = false;
      start(this.#video, this.#options.onMuted);
    }
  }

  /** A browser with less room than expected refuses the bytes, and then it is asked to keep less. */
  async #append(bytes) {
    try {
      this.#buffer.appendBuffer(bytes);
    } catch (error) {
      if (error.name !== 'QuotaExceededError' || this.#cuts.length < 2) throw error;
      this.#maxKeptBytes = KEPT_WHEN_FULL * this.#bytesSince(this.#cuts[0]);
      await this.#trim();
      return this.#append(bytes);
    }
    this.#appendedBytes += bytes.length;
    await once(this.#buffer, 'updateend');
  }

  #bytesSince(cut) {
    return this.#appendedBytes - cut.bytes;
  }

  /** Forgets the oldest pictures, but never the newest keyframe. */
  async #trim() {
    const end = endOf(this.#buffer);
    const fits = (cut, seconds, share) => cut.time >= end - seconds && this.#bytesSince(cut) <= share * this.#maxKeptBytes;
    if (this.#cuts.length < 2 || fits(this.#cuts[0], REWIND_SECONDS + 2 * TRIM_SECONDS, 1)) return;
    const share = 1 - TRIM_SECONDS / REWIND_SECONDS;
    while (this.#cuts.length > 1 && !fits(this.#cuts[0], REWIND_SECONDS + TRIM_SECONDS, share)) this.#cuts.shift();
    const [{ time }] = this.#cuts;
    if (time === 0) return;
    this.#buffer.remove(0, time);
    await once(this.#buffer, 'updateend');
  }
}

export class Player {
  #video;
  #options;
  #take = null;
  #fedMs = 0;
  #fedSinceMs = 0;

  /**
   * @param onState gets 'starting', 'playing' or 'waiting', at each change
   * @param onError gets a sentence; the player then drops segments until the next `init`
   * @param onMuted the browser would start only without sound
   * @param skipsBacklog jump over what lies between the first keyframe and live, however little
   */
  constructor(video, { onState, onError, onMuted, skipsBacklog = false }) {
    this.#video = video;
    const onFailure = (error) => {
      if (this.#take === null) return;
      this.reset();
      onError(
        error instanceof MediaError
          ? 'The stream is damaged, or this browser cannot decode it.'
          : `This browser stopped playing the stream: ${error.message}.`,
      );
    };
    this.#options = { onFailure, onMuted, skipsBacklog };
    video.addEventListener('error', () => video.error && onFailure(video.error));
    let shown = 'starting';
    watchMotion(video, (state, movedMs) => {
      if (state !== shown) onState((shown = state));
      if (this.#fedMs - Math.max(movedMs, this.#fedSinceMs) > STUCK_AFTER_MS) {
        onFailure(new Error('it takes the data, and shows nothing'));
      }
    });
  }

  /** Takes an initialisation segment, whose type has no `missingCodecs`. */
  init(type, bytes) {
    if (this.#take?.tracks !== tracksOf(type)) {
      this.reset();
      this.#take = new Take(this.#video, type, this.#options);
      this.#fedSinceMs = performance.now();
    }
    this.#take.add({ type, bytes });
  }

  /** Takes a media segment, and whether playback can start at it. */
  append(bytes, isStart) {
    const nowMs = performance.now();
    if (nowMs - this.#fedMs > WAITING_AFTER_MS) this.#fedSinceMs = nowMs;
    this.#fedMs = nowMs;
    this.#take?.add({ bytes, isStart });
  }

  /** The stream was interrupted, and starts again with the next segments. */
  skipPause() {
    this.#take?.skipPause();
  }

  /** Plays what it has to the end. The next `init` begins afresh. */
  end() {
    this.#take?.add({});
    if (this.#take) this.#take.tracks = '';
  }

  /** Drops what is queued. The next `init` begins afresh, with times of its own. */
  reset() {
    this.#take?.close();
    this.#take = null;
  }
}
