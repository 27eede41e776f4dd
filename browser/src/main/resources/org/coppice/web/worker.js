// The Worker: it runs the node and the remux, which are WebAssembly, and owns every timer of theirs.
// A hidden tab's main thread gets one timer a second, and a Worker's run freely.
import { Batch, unpack } from './batch.js';
import { load } from './teavm.js';

/** While datagrams keep coming, the main thread gathers them for this long. */
const GATHER_MS = 16;
const STATUS_MS = 1000;

/** Java's bytes are signed, and only such a view crosses into WebAssembly in one copy. */
const signed = (bytes) => new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length);
const unsigned = (bytes) => new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);

let wasm;
let node = null;
let timer;
let pollAtMs = Infinity;
let askAtMs = Infinity;
let statusAtMs = 0;
const outgoing = new Batch();
const events = [];
const transfers = [];

/** Queues a call of the main thread's handler of that name. */
const tell = (...event) => events.push(event);

function tellSegment(name, segment, detail) {
  transfers.push(segment.buffer);
  tell(name, unsigned(segment), detail);
}

/** Makes MP4 of one broadcast's packets at a time, without the codecs that the page has refused. */
const remux = {
  remuxer: null,
  refused: new Set(),

  push(packets, preamble, afterGap) {
    if (!this.remuxer && !preamble) return;
    const restarts = preamble && (afterGap || !this.remuxer);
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
  send: (peer, datagram) => outgoing.add(peer, datagram),
  open: (peer) => tell('open', peer),
  onOffer: (peer, candidates, session) => tell('offer', peer, { candidates, session: unsigned(session) }),
  onAnswer: (peer, candidates, session) => tell('answer', peer, { candidates, session: unsigned(session) }),
  onPackets: (packets, preamble, afterGap) => remux.push(packets, preamble, afterGap),
  onChange: () => (statusAtMs = 0),
  onChat: (line) => tell('chat', JSON.parse(line)),
  onMuted: (senders) => tell('muted', senders),
};

const commands = {
  readLink: (pasted) => JSON.parse(wasm.readLink(pasted)),
  join(link, upload) {
    node = wasm.join(link, crypto.getRandomValues(new Int8Array(32)), upload, surroundings);
  },
  datagrams(batch) {
    unpack(batch, Int8Array, (peer, datagram) => node.onDatagram(peer, datagram));
    askAtMs = performance.now() + GATHER_MS;
  },
  describe: (peer, { candidates, session }) => node.describe(peer, candidates, signed(session)),
  closed: (peer) => node.onClosed(peer),
  setUpload: (upload) => node.setUpload(upload),
  say: (name, text) => node.say(name, text),
  status: () => node && JSON.parse(node.status()),
  segment: (packets, afterGap) => remux.push(signed(packets), new Int8Array(), afterGap),
  endSegments: () => remux.end(),
  /** Starts the MP4 again at the next keyframe. */
  restart(refusedCodecs) {
    refusedCodecs.forEach((codec) => remux.refused.add(codec));
    remux.remuxer = null;
  },
};

/** Lets the node do what is due, and posts all that has come of this turn as one message. */
function finishTurn() {
  if (node) {
    const waitMs = node.poll();
    const nowMs = performance.now();
    pollAtMs = nowMs + waitMs;
    if (nowMs >= statusAtMs) {
      statusAtMs = nowMs + STATUS_MS;
      const status = commands.status();
      if (status.channels[0].state === 'ended') remux.end();
      tell('status', status);
    }
    if (nowMs >= askAtMs) {
      askAtMs = Infinity;
      tell('ready');
    }
    clearTimeout(timer);
    timer = setTimeout(finishTurn, Math.ceil(Math.min(pollAtMs, askAtMs) - nowMs));
  }
  if (!outgoing.isEmpty) {
    const batch = outgoing.take();
    transfers.push(batch.buffer);
    tell('datagrams', batch);
  }
  if (events.length > 0) postMessage(events.splice(0), transfers.splice(0));
}

function run({ id, name, values }) {
  node?.wake();
  const result = commands[name](...values);
  if (id !== undefined) tell('result', id, result);
  finishTurn();
}

// The first message is the WebAssembly, which the main thread fetches while this one starts.
onmessage = ({ data: bytes }) => {
  load(bytes)
    .then(({ exports }) => {
      wasm = exports;
      onmessage = ({ data }) => run(data);
      postMessage([['started']]);
    })
    .catch((error) => reportError(error));
};
