// The public page: it finds the channel to play, and what this browser can do. The build links it,
// with all that it imports, into main.js.
import { Engine } from './engine.js';
import { listedChannels, showLobby } from './lobby.js';
import { hasMediaSource, prepareSound } from './player.js';
import { Visit } from './visit.js';

/** A module that declares one struct type, which only a browser with Wasm GC accepts. */
const USES_GC = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 3, 1, 0x5f, 0);

const ROOTS_AHEAD = 3;

const hasWasmGc = Boolean(globalThis.WebAssembly?.validate(USES_GC));
const lacking = Object.entries({
  'WebAssembly with garbage collection': hasWasmGc,
  WebRTC: globalThis.RTCPeerConnection,
  'Media Source': hasMediaSource,
}).flatMap(([name, isThere]) => (isThere ? [] : [name]));

let obstacle = lacking.length > 0 ? `This browser lacks ${lacking.join(' and ')}.` : '';
let engine = hasWasmGc && hasMediaSource ? new Engine() : null;

/** Enough of a link to call its roots before the real parser can run, or to find its HLS without. */
function skimLink(text) {
  const [link, key, roots, secret] = /coppice:\/\/([a-z2-7]+)@([^/?\s]+)(\/[a-z2-7]+)?/i.exec(text) ?? [];
  if (!link) return { problem: 'a link starts with coppice://' };
  return { link, key: key.toLowerCase(), roots: roots.toLowerCase().split(','), private: Boolean(secret) };
}

async function readLink(text) {
  try {
    if (engine) return await engine.call('readLink', text);
  } catch (error) {
    engine = null;
    obstacle = `The page's node did not start (${error.message}).`;
  }
  return skimLink(text);
}

/** Null unless it is on this origin. */
function ownUrl(path) {
  const url = new URL(path, location.href);
  return url.origin === location.origin ? url : null;
}

async function open() {
  if (location.hash === '#directory') return showLobby(await listedChannels(), readLink);
  const pasted = location.hash.slice(1);
  const channels = pasted ? [] : await listedChannels();
  if (!pasted && channels.length !== 1) return showLobby(channels, readLink);
  const [listed] = channels;
  const roots = obstacle ? [] : skimLink(pasted || listed.link).roots;
  roots?.slice(0, ROOTS_AHEAD).forEach((root) => engine.openAhead(root.replace(/^localhost:/, '127.0.0.1:')));
  prepareSound();
  const found = await readLink(pasted || listed.link);
  if (found.problem) return showLobby(await listedChannels(), readLink, found.problem);
  const target = {
    link: found.link,
    // Asking would tell the server the key, and a private channel has no HLS.
    hls: found.private ? null : ownUrl(listed?.hls ?? `${found.key}/live.m3u8`),
    title: listed?.title ?? '',
    findTitle: async () => (await listedChannels()).find(({ key }) => key === found.key)?.title ?? '',
  };
  return new Visit(target, engine, obstacle);
}

const opened = open();
globalThis.coppice = {
  /** The `/status` object of the page's node, or null if it runs none. */
  status: () => opened.then(() => engine?.call('status') ?? null),
};
addEventListener('hashchange', () => location.reload());
