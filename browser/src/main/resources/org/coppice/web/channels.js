// The data channels of a page's connections. They move to the Worker, so that no datagram crosses
// the main thread. docs/browser-transport.md has the rules.

export const MAX_DATAGRAM_BYTES = 1232;

/** A connection that has been silent for longer is replaced when it is called again. */
export const ALIVE_MS = 1500;

const MAX_EARLY_DATAGRAMS = 2;
const REPORT_MS = 250;
const BACKLOG_MS = 200;

/** A busy page learns late that the browser has sent something, so this much is no backlog. */
const SMALL_BACKLOG_BYTES = 4096;

/** Tells how long the oldest unsent datagram has waited, from a channel's count of unsent bytes. */
class Backlog {
  #total = 0;
  #waiting = [];

  /** Counts a datagram in, unless it would only join a stale queue. */
  admits(bytes, bufferedBytes, nowMs) {
    const waiting = this.#waiting;
    while (waiting.length > 0 && waiting[0].end <= this.#total - bufferedBytes) waiting.shift();
    if (bufferedBytes > SMALL_BACKLOG_BYTES && nowMs - waiting[0]?.atMs > BACKLOG_MS) return false;
    this.#total += bytes;
    waiting.push({ end: this.#total, atMs: nowMs });
    return true;
  }
}

/** Gives the function that sends on a data channel. */
function useChannel(channel, { onOpen, onDatagram, onClose }) {
  const backlog = new Backlog();
  channel.binaryType = 'arraybuffer';
  channel.onopen = onOpen;
  channel.onclose = onClose;
  channel.onmessage = ({ data }) => data instanceof ArrayBuffer && data.byteLength <= MAX_DATAGRAM_BYTES && onDatagram(data);
  if (channel.readyState === 'open') queueMicrotask(onOpen);
  return (datagram) => {
    try {
      if (backlog.admits(datagram.byteLength, channel.bufferedAmount, performance.now())) channel.send(datagram);
    } catch {
      queueMicrotask(onClose);
    }
  };
}

/** For a browser whose channels cannot move: a port that stands for one, at a message a datagram. */
export function portFor(channel) {
  const { port1: near, port2: far } = new MessageChannel();
  const send = useChannel(channel, {
    onOpen: () => near.postMessage('open'),
    onDatagram: (buffer) => near.postMessage(buffer, [buffer]),
    onClose: () => near.postMessage('closed'),
  });
  near.onmessage = ({ data }) => send(data);
  return far;
}

function usePort(port, { onOpen, onDatagram, onClose }) {
  port.onmessage = ({ data }) => (data === 'open' ? onOpen : data === 'closed' ? onClose : onDatagram)(data);
  return (datagram) => port.postMessage(datagram);
}

export class Channels {
  #listener;
  /** For each peer: `early`, and once it has a channel, `end`, `send`, `isOpen` and two times. */
  #peers = new Map();

  /**
   * `listener` has `onDatagram(peer, buffer)`, and `onNews(peer, id, news)` for Paths, where the
   * news is 'open', 'heard' or 'closed'.
   */
  constructor(listener) {
    this.#listener = listener;
  }

  /** Says that a channel to this peer has been asked for, so datagrams may wait for it. */
  expect(peer) {
    if (!this.#peers.has(peer)) this.#peers.set(peer, { early: [] });
  }

  /** Takes a data channel or its `portFor`, in place of any that the peer had. */
  adopt(peer, id, end) {
    const entry = { early: this.#peers.get(peer)?.early ?? [], end, isOpen: false, heardMs: 0, reportedMs: 0 };
    const isCurrent = () => this.#peers.get(peer) === entry;
    const tell = (news) => this.#listener.onNews(peer, id, news);
    this.drop(peer);
    this.#peers.set(peer, entry);
    entry.send = (end instanceof MessagePort ? usePort : useChannel)(end, {
      onOpen() {
        if (!isCurrent() || entry.isOpen) return;
        entry.isOpen = true;
        entry.heardMs = performance.now();
        entry.early.splice(0).forEach(entry.send);
        tell('open');
      },
      onDatagram: (buffer) => {
        if (!isCurrent()) return;
        entry.heardMs = performance.now();
        if (entry.heardMs - entry.reportedMs > REPORT_MS) {
          entry.reportedMs = entry.heardMs;
          entry.early.length = 0;
          tell('heard');
        }
        this.#listener.onDatagram(peer, buffer);
      },
      onClose: () => isCurrent() && tell('closed'),
    });
  }

  drop(peer) {
    this.#peers.get(peer)?.end?.close();
    this.#peers.delete(peer);
  }

  /** The datagram is not kept, and must have a buffer of its own. */
  send(peer, datagram) {
    const entry = this.#peers.get(peer);
    if (!entry || datagram.length > MAX_DATAGRAM_BYTES) return;
    if (entry.isOpen) entry.send(datagram);
    // A silent channel may be about to make way for another.
    const mayBeLost = !entry.isOpen || performance.now() - entry.reportedMs > ALIVE_MS;
    if (mayBeLost && entry.early.push(datagram.slice()) > MAX_EARLY_DATAGRAMS) entry.early.shift();
  }
}
