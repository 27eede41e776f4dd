// Feeds the player from the local node's live.segments.
import { hasMediaSource, missingCodecs, Player, start, watchMotion } from './player.js';

const RETRY_MS = 500;
const HEAD_BYTES = 5;
const ELSEWHERE = 'Open live.ts in VLC or mpv.';

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const text = (bytes) => new TextDecoder().decode(bytes);

/** Yields the letter and the bytes of each record. */
async function* records(body) {
  const reader = body.getReader();
  let rest = new Uint8Array();
  async function take(count) {
    const bytes = new Uint8Array(count);
    for (let filled = 0; filled < count; ) {
      if (rest.length === 0) rest = (await reader.read()).value;
      if (rest === undefined) return null;
      const part = rest.subarray(0, count - filled);
      bytes.set(part, filled);
      filled += part.length;
      rest = rest.subarray(part.length);
    }
    return bytes;
  }
  for (let head; (head = await take(HEAD_BYTES)); ) {
    const bytes = await take(new DataView(head.buffer).getUint32(1));
    if (bytes === null) return;
    yield [String.fromCharCode(head[0]), bytes];
  }
}

/**
 * Plays one response. Returns the name of a codec that has to be transcoded, or '' when the next
 * response should try the stream as it is.
 */
async function playResponse(player, page, lacking, signal) {
  const response = await fetch(lacking ? 'live.segments?transcode' : 'live.segments', { signal });
  if (!response.ok) {
    page.onTrouble(await response.text());
    return lacking;
  }
  let type = '';
  for await (const [kind, bytes] of records(response.body)) {
    if (kind === 'T') type = text(bytes);
    const missing = kind === 'U' ? text(bytes) : kind === 'T' && missingCodecs(type).join(' and ');
    if (missing) {
      if (lacking) page.onTrouble(`This browser cannot play ${missing}. ${ELSEWHERE}`);
      return missing;
    }
    if (kind === 'I') player.init(type, bytes);
    if (kind === 'S' || kind === 'M') player.append(bytes, kind === 'S');
  }
  if (lacking && !type) page.onTrouble(`This browser cannot play ${lacking}. ${ELSEWHERE}`);
  return '';
}

/** Plays for as long as the page is open. */
export async function play(video, page) {
  if (!hasMediaSource) {
    // An iPhone before iOS 17.1, which plays HLS by itself.
    video.src = 'live.m3u8';
    watchMotion(video, page.onState);
    start(video, page.onMuted);
    return;
  }
  let request;
  const player = new Player(video, {
    onMuted: page.onMuted,
    onState: page.onState,
    onError: (reason) => {
      page.onTrouble(`${reason} Trying again.`);
      request.abort();
    },
  });
  video.addEventListener('playing', () => page.onTrouble(''));
  for (let lacking = ''; ; ) {
    const before = lacking;
    const isLive = page.isLive();
    if (isLive) {
      request = new AbortController();
      // Whatever went wrong, the cure is the same: start again at a keyframe.
      lacking = await playResponse(player, page, lacking, request.signal).catch(() => before);
      request.abort();
      player.end();
    }
    await pause(isLive && (before || !lacking) ? RETRY_MS : RETRY_MS / 10);
  }
}
