// The Worker: it runs the node and the remux, which are WebAssembly, and owns every timer of theirs.
// A hidden tab's main thread gets one timer a second, and a Worker's run freely.
import { Channels } from './channels.js';
import { load } from './teavm.js';

/** Waking a thread costs more than most of what it then does, so work is gathered for this long. */
const GATHER_MS = { starting: 2, feeding: 10, watching: 60 };

/** The same for the main thread and the decoders, once the player has had time to start. */
const MEDIA_MS = 200;
const EAGER_MEDIA_MS = 2000;

const STATUS_MS = 1000;

/** Java's bytes are signed, and only such a view crosses into WebAssembly in one copy. */
const signed = (bytes) => new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length);
const unsigned = (bytes) => new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);

let wasm;
let node = null;
let timer;
let turnAtMs = Infinity;
let postAtMs = Infinity;
let wokenMs = 0;
let statusAtMs = 0;
let eagerUntilMs = 0;
let gatherMs = GATHER_MS.starting;
const events = [];
const transfers = [];

/** Queues a call of the main thread's handler of that name, for the first turn after so long. */
function tellWithin(ms, ...event) {
  events.push(event);
  postAtMs = Math.min(postAtMs, performance.now() + ms);
}

const tell = (...event) => tellWithin(0, ...event);

function tellSegment(name, segment, detail) {
  transfers.push(segment.buffer);
  tellWithin(performance.now() < eagerUntilMs ? 0 : MEDIA_MS, name, unsigned(segment), detail);
}

const channels = new Channels({
  onDatagram(peer, buffer) {
    if (!node) return;
    const nowMs = performance.now();
    if (nowMs - wokenMs > 1) {
      wokenMs = nowMs;
      node.wake();
      turnWithin(gatherMs);
    }
    if (!node.onDatagram(peer, new Int8Array(buffer))) finishTurn();
  },
  onNews(peer, id, news) {
    tellWithin(news === 'heard' ? STATUS_MS : 0, 'news', peer, id, news);
    if (news !== 'heard') finishTurn();
  },
});

/** Makes MP4 of one broadcast's packets at a time, without the codecs that the page has refused. */
const remux = {
  remuxer: null,
  refused: new Set(),

  push(packets, preamble, afterGap) {
    if (!this.remuxer && !preamble) return;
    const restarts = preamble && (afterGap || !this.remuxer);
    if (restarts) eagerUntilMs = performance.now() + EAGER_MEDIA_MS;
    this.remuxer ??= wasm.remuxer({
      onInit: (type, segment) => tellSegment('init', segment, type),
      onMedia: (segment, isStart) => tellSegment('media', segment, isStart),
      onUnsupported: (codec) => tell('unsupported', codec),
      canPlay: (type) => !this.refused.has(type.split('"')[1]),
    });
    if (restarts) this.remuxer.push(preamble, afterGap);
    this.remuxer.push(packets, afterGap && !restarts);
  },

  end() {
    if (!this.remuxer) return;
    this.remuxer.end();
    this.remuxer = null;
    tell('end');
  },
};

const surroundings = {
  monotonicMs: () => performance.now(),
  calendarMs: () => Date.now(),
  send: (peer, datagram) => channels.send(peer, datagram),
  open(peer) {
    channels.expect(peer);
    tell('open', peer);
  },
  onOffer: (peer, candidates, session) => tell('offer', peer, { candidates, session: unsigned(session) }),
  onAnswer: (peer, candidates, session) => tell('answer', peer, { candidates, session: unsigned(session) }),
  onPackets(packets, preamble, afterGap) {
    if (preamble && afterGap) tell('resumed');
    remux.push(packets, preamble, afterGap);
  },
  onChange: () => (statusAtMs = 0),
  onChat: (line) => tell('chat', JSON.parse(line)),
  onModerated: (muted, deleted) => tell('moderated', muted, deleted),
};

const commands = {
  readLink: (pasted) => JSON.parse(wasm.readLink(pasted)),
  join(link, upload) {
    node = wasm.join(link, crypto.getRandomValues(new Int8Array(32)), upload, surroundings);
  },
  describe: (peer, { candidates, session }) => node?.describe(peer, candidates, signed(session)),
  adopt: (peer, id, end) => channels.adopt(peer, id, end),
  closed(peer) {
    channels.drop(peer);
    node?.onClosed(peer);
  },
  setUpload: (upload) => node.setUpload(upload),
  choose: (word) => node.choose(word),
  say(seed, name, text) {
    node.setChatSeed(signed(seed));
    return node.say(name, text) ? 'sent' : node.isMuted() ? 'muted' : 'soon';
  },
  status: () => node && JSON.parse(node.status()),
  segment: (packets, afterGap) => remux.push(signed(packets), new Int8Array(), afterGap),
  endSegments: () => remux.end(),
  /** Starts the MP4 again at the next keyframe. */
  restart(refusedCodecs) {
    refusedCodecs.forEach((codec) => remux.refused.add(codec));
    remux.remuxer = null;
  },
};

function turnWithin(ms) {
  const atMs = performance.now() + ms;
  if (atMs >= turnAtMs) return;
  turnAtMs = atMs;
  clearTimeout(timer);
  timer = setTimeout(() => {
    turnAtMs = Infinity;
    wokenMs = 0;
    finishTurn();
  }, Math.ceil(ms));
}

function tellStatus(withinMs) {
  const status = commands.status();
  const [{ state, children }] = status.channels;
  if (state === 'ended') remux.end();
  gatherMs = GATHER_MS[children.length > 0 ? 'feeding' : state === 'live' ? 'watching' : 'starting'];
  tellWithin(withinMs, 'status', status);
}

/** Lets the node do what is due, and posts what has come of it as one message. */
function finishTurn() {
  if (node) {
    const waitMs = node.poll();
    if (performance.now() >= statusAtMs) {
      tellStatus(statusAtMs === 0 ? 0 : MEDIA_MS);
      statusAtMs = performance.now() + STATUS_MS;
    }
    turnWithin(gatherMs === GATHER_MS.watching ? Math.max(waitMs, gatherMs) : waitMs);
  }
  if (performance.now() >= postAtMs) {
    postAtMs = Infinity;
    postMessage(events.splice(0), transfers.splice(0));
  } else if (postAtMs < Infinity) {
    turnWithin(Math.max(gatherMs, postAtMs - performance.now()));
  }
}

function run({ id, name, values }) {
  node?.wake();
  const result = commands[name](...values);
  if (id !== undefined) tell('result', id, result);
  finishTurn();
}

/** Commands that came before the WebAssembly, which the main thread fetches while this one starts. */
const early = [];

async function start(bytes) {
  wasm = (await load(bytes)).exports;
  early.splice(0).forEach(run);
}

onmessage = ({ data: command }) => {
  if (command.name === 'load') start(...command.values).catch(reportError);
  else if (wasm || ['adopt', 'closed'].includes(command.name)) run(command);
  else early.push(command);
};
