// Plays a channel's HLS from the page's own origin, for a browser or network that cannot be a peer.
import { start } from './player.js';

const POLL_MS = 1000;
const PATIENCE_MS = 15_000;
const SEGMENTS_AT_FIRST = 2;

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function get(url) {
  const response = await fetch(url, { cache: 'no-store', signal: AbortSignal.timeout?.(PATIENCE_MS) });
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return response;
}

/** `{segments: [{number, url, afterBreak}], hasEnded}`, or null if there is no playlist. */
export async function readPlaylist(url) {
  const text = await get(url).then((response) => response.text()).catch(() => '');
  if (!text.startsWith('#EXTM3U')) return null;
  const segments = [];
  let number = Number(/^#EXT-X-MEDIA-SEQUENCE:(\d+)/m.exec(text)?.[1] ?? 0);
  let afterBreak = false;
  for (const line of text.split('\n').map((raw) => raw.trim())) {
    afterBreak ||= line === '#EXT-X-DISCONTINUITY';
    if (line === '' || line.startsWith('#')) continue;
    segments.push({ number: number++, url: new URL(line, url), afterBreak });
    afterBreak = false;
  }
  return { segments, hasEnded: text.includes('#EXT-X-ENDLIST') };
}

const stateOf = (playlist) => {
  if (!playlist) return 'reconnecting';
  if (playlist.hasEnded) return 'ended';
  return playlist.segments.length > 0 ? 'live' : 'waiting';
};

export const playsHlsItself = (video) => video.canPlayType('application/vnd.apple.mpegurl') !== '';

export class Hls {
  #url;
  #video;
  #page;
  #isStopped = false;
  #isNative;
  #isLoaded = false;
  #next = null;

  /**
   * @param page has `onState(state)`, `onMuted()`, and `remux`: the Engine, or null if there is none
   */
  constructor(url, video, page) {
    this.#url = url;
    this.#video = video;
    this.#page = page;
    this.#isNative = playsHlsItself(video);
    this.#run();
  }

  stop() {
    this.#isStopped = true;
  }

  async #run() {
    for (; !this.#isStopped; await pause(POLL_MS)) {
      const playlist = await readPlaylist(this.#url);
      if (this.#isStopped) return;
      this.#page.onState(stateOf(playlist));
      if (this.#isNative) this.#load(stateOf(playlist) === 'live');
      // A segment that fails is asked for again, for as long as it is listed.
      else if (playlist) await this.#fetchNew(playlist).catch(() => {});
    }
  }

  #load(isLive) {
    const video = this.#video;
    if (this.#isLoaded && video.error && this.#page.remux) {
      this.#isNative = false;
    } else if (isLive && (!this.#isLoaded || video.ended || video.error)) {
      video.src = this.#url;
      start(video, this.#page.onMuted);
    }
    this.#isLoaded = isLive;
  }

  async #fetchNew({ segments, hasEnded }) {
    // The numbers have gone back: this is another broadcast.
    if (this.#next > segments.at(-1)?.number + 1) this.#end();
    if (this.#next === null && hasEnded) return;
    const wanted = this.#next === null ? segments.slice(-SEGMENTS_AT_FIRST) : segments.filter(({ number }) => number >= this.#next);
    for (const { number, url, afterBreak } of wanted) {
      const bytes = new Uint8Array(await (await get(url)).arrayBuffer());
      if (this.#isStopped) return;
      this.#page.remux.post('segment', bytes, afterBreak || number !== this.#next);
      this.#next = number + 1;
    }
    if (hasEnded) this.#end();
  }

  #end() {
    this.#page.remux.post('endSegments');
    this.#next = null;
  }
}
