// A page's WebRTC connections, one for each peer. Each has one data channel, which Channels uses.
// docs/browser-transport.md has the rules.
import { ALIVE_MS, MAX_DATAGRAM_BYTES } from './channels.js';

const MAX_PATHS = 48;
const MAX_CANDIDATES = 4;
const MAX_STUN_SERVERS = 2;
const OPEN_WITHIN_MS = 5000;
const IDLE_MS = 30000;

/** Of the certificate that every native node has: see NodeCertificate.java. */
const NODE_FINGERPRINT =
  "3E:15:7E:EC:B5:91:BA:8A:CF:D6:BF:65:6A:54:1E:DF:0B:A9:8A:91:6E:15:64:94:36:A0:A8:D7:5B:C4:2E:C6";

const PAGE_PREFIX = "page:";
const IP_AND_PORT = /^(?:(\d{1,3}(?:\.\d{1,3}){3})|\[([0-9a-f:]{2,39})\]):(\d{1,5})$/i;
const HOST_AND_PORT = /^(?:([a-z0-9.-]{1,253})|\[([0-9a-f:]{2,39})\]):(\d{1,5})$/i;

// A session is: its DTLS role, as an index here; its certificate's SHA-256; "UFRAG:PASSWORD".
const ROLES = ["actpass", "active", "passive"];
const CREDENTIALS_AT = 33;
const CREDENTIALS = /^([A-Za-z0-9+/]{4,48}):([A-Za-z0-9+/]{22,64})$/;
const MAX_SESSION_BYTES = 160;

const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0"));
const attribute = (sdp, name) => sdp.match(new RegExp(`^a=${name}(\\S+)`, "m"))[1];

function encodeSession(sdp) {
  const credentials = `${attribute(sdp, "ice-ufrag:")}:${attribute(sdp, "ice-pwd:")}`;
  return Uint8Array.of(
    ROLES.indexOf(attribute(sdp, "setup:")),
    ...attribute(sdp, "fingerprint:sha-256 ").split(":").map((byte) => parseInt(byte, 16)),
    ...new TextEncoder().encode(credentials),
  );
}

/** Null unless every byte is in order, since a stranger wrote them and they go into SDP. */
function decodeSession(bytes) {
  if (!(bytes instanceof Uint8Array) || bytes.length > MAX_SESSION_BYTES) return null;
  const role = ROLES[bytes[0]];
  const credentials = CREDENTIALS.exec(String.fromCharCode(...bytes.subarray(CREDENTIALS_AT)));
  if (!role || !credentials) return null;
  const fingerprint = hex(bytes.subarray(1, CREDENTIALS_AT)).join(":").toUpperCase();
  return { role, fingerprint, ufrag: credentials[1], password: credentials[2] };
}

/** A native node keeps no ICE state: it takes whatever ufrag a page gives it as its password too. */
function madeUpNodeSession() {
  const ufrag = hex(crypto.getRandomValues(new Uint8Array(12))).join("");
  return { role: "passive", fingerprint: NODE_FINGERPRINT, ufrag, password: ufrag, isLite: true };
}

function toSdp(session, mid) {
  return [
    "v=0",
    "o=- 1 1 IN IP4 0.0.0.0",
    "s=-",
    "t=0 0",
    ...(session.isLite ? ["a=ice-lite"] : []),
    `a=group:BUNDLE ${mid}`,
    "m=application 9 UDP/DTLS/SCTP webrtc-datachannel",
    "c=IN IP4 0.0.0.0",
    `a=mid:${mid}`,
    "a=ice-options:trickle",
    `a=ice-ufrag:${session.ufrag}`,
    `a=ice-pwd:${session.password}`,
    `a=fingerprint:sha-256 ${session.fingerprint}`,
    `a=setup:${session.role}`,
    "a=sctp-port:5000",
    `a=max-message-size:${MAX_DATAGRAM_BYTES}`,
    "",
  ].join("\r\n");
}

/** "HOST PORT" as a candidate line has them, or null. */
function toEndpoint(address, pattern) {
  const [, name, ipv6, port] = pattern.exec(address) ?? [];
  return port > 0 && port < 65536 ? `${name ?? ipv6} ${Number(port)}` : null;
}

/** Whether a native node may be this peer: a host's name may stand for any address. */
function mayBeOne(node, peer) {
  if (peer.startsWith(PAGE_PREFIX)) return false;
  if (IP_AND_PORT.test(node) && IP_AND_PORT.test(peer)) return node === peer;
  return node.split(":").pop() === peer.split(":").pop();
}

/** The IP:PORT of one of our own candidates; null for TCP and for mDNS names. */
function toAddress(candidateLine) {
  const [, , protocol, , host, port] = candidateLine.split(" ");
  if (protocol?.toLowerCase() !== "udp") return null;
  const address = host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
  return IP_AND_PORT.test(address) ? address : null;
}

/** One connection. It is "opening", then "open", then "closed", and tells its owner nothing more. */
class Path {
  state = "opening";

  /** When it was made, opened, or last received a datagram. */
  heardMs = performance.now();

  /** It was made before the node could ask for it, and the node has not asked yet. */
  isAhead = false;

  #owner;
  #connection = null;
  #steps;
  #remote = null;
  #remoteEndpoints = new Set();
  #candidates = [];

  constructor(id, configuration, owner) {
    this.id = id;
    this.#owner = owner;
    this.#steps = configuration;
    this.#then((settings) => this.#connect(settings));
  }

  /** Negotiation is asynchronous, so its steps queue. One that fails ends the connection. */
  #then(step) {
    this.#steps = this.#steps
      .then((value) => this.state !== "closed" && step(value))
      .catch(() => this.#fail());
  }

  #connect(settings) {
    const connection = (this.#connection = new RTCPeerConnection(settings));
    const unreliable = { negotiated: true, id: 0, ordered: false, maxRetransmits: 0 };
    this.#owner.onChannel(connection.createDataChannel("", unreliable));
    connection.onicecandidate = ({ candidate }) => this.#onCandidate(candidate?.candidate ?? "");
    connection.onconnectionstatechange = () => {
      // While it opens, a candidate that works may still be on its way.
      if (connection.connectionState === "failed" && this.state === "open") this.#fail();
    };
  }

  onNews(news) {
    if (news === "closed") return this.#fail();
    this.heardMs = performance.now();
    if (this.state !== "opening") return;
    this.state = "open";
    this.#owner.onOpen();
  }

  #onCandidate(line) {
    const address = toAddress(line);
    if (!address || this.#candidates.includes(address)) return;
    // What a STUN server saw is worth more than an interface's own address.
    this.#candidates.splice(line.includes(" typ srflx") ? 0 : MAX_CANDIDATES, 0, address);
    this.#candidates.splice(MAX_CANDIDATES);
    this.describe();
  }

  #fail() {
    if (this.state !== "closed") this.#owner.onFailed();
  }

  describe() {
    this.#then(() => {
      if (this.#candidates.length === 0) return;
      const session = encodeSession(this.#connection.localDescription.sdp);
      this.#owner.onDescription({ candidates: [...this.#candidates], session });
    });
  }

  offer() {
    this.#then(() => this.#connection.setLocalDescription());
  }

  answer(offer) {
    this.#remote = offer;
    this.#then(() => this.#connection.setRemoteDescription({ type: "offer", sdp: toSdp(offer, 0) }));
    this.#then(() => this.#connection.setLocalDescription());
  }

  /** Only the first answer counts. */
  accept(answer) {
    if (this.#remote) return;
    this.#remote = answer;
    this.#then(() => {
      const sdp = toSdp(answer, attribute(this.#connection.localDescription.sdp, "mid:"));
      return this.#connection.setRemoteDescription({ type: "answer", sdp });
    });
  }

  isWith(session) {
    return JSON.stringify(session) === JSON.stringify(this.#remote);
  }

  addEndpoints(endpoints) {
    const known = this.#remoteEndpoints;
    for (const endpoint of endpoints) {
      if (known.has(endpoint) || known.size === 2 * MAX_CANDIDATES) continue;
      known.add(endpoint);
      const candidate = `candidate:${known.size} 1 udp ${2130706431 - known.size} ${endpoint} typ host`;
      // One that the browser refuses does not spoil the others.
      this.#then(() => this.#connection.addIceCandidate({ candidate, sdpMLineIndex: 0 }).catch(() => {}));
    }
  }

  isOverdue(nowMs) {
    return nowMs - this.heardMs > (this.state === "opening" ? OPEN_WITHIN_MS : IDLE_MS);
  }

  close() {
    this.state = "closed";
    this.#connection?.close();
  }
}

/**
 * A peer is "HOST:PORT" for a native node, and "page:HOST:PORT" for a page. A description is
 * `{candidates: ["IP:PORT"], session: Uint8Array}`. No listener is called from within a method.
 */
export class Paths {
  #listener;
  #paths = new Map();
  #certificate = null;
  #sweeper = null;
  #lastId = 0;

  /** The native nodes that a connection opened with, the latest first. */
  #stunServers = [];

  /**
   * `listener` has `onChannel(peer, id, channel)`, `onDescription(peer, description)`, `onClosed(peer)`,
   * and may have `findIp(name)`, which gives a promise of an IP address or of null.
   */
  constructor(listener) {
    this.#listener = listener;
  }

  get size() {
    return this.#paths.size;
  }

  /** Makes a connection, unless there is one that is opening or has just been heard from. */
  open(peer) {
    const known = this.#paths.get(peer);
    if (known && (known.isAhead || known.state === "opening" || performance.now() - known.heardMs < ALIVE_MS)) {
      known.isAhead = false;
      known.describe();
    } else if (peer.startsWith(PAGE_PREFIX)) {
      this.#add(peer).offer();
    } else {
      this.#openNative(peer);
    }
  }

  /** Calls a native node that the page's own will want, once it has started. */
  openAhead(peer) {
    if (!toEndpoint(peer, HOST_AND_PORT) || this.#paths.has(peer)) return;
    this.#openNative(peer);
    this.#paths.get(peer).isAhead = true;
  }

  #openNative(peer) {
    const endpoint = toEndpoint(peer, HOST_AND_PORT);
    if (!endpoint) {
      this.#reportClosed(peer);
      return;
    }
    const path = this.#add(peer);
    path.offer();
    path.accept(madeUpNodeSession());
    path.addEndpoints([endpoint]);
    if (IP_AND_PORT.test(peer)) return;
    // Firefox takes no name for a candidate.
    const [name, port] = endpoint.split(" ");
    this.#listener.findIp?.(name).then((ip) => {
      const found = toEndpoint(`${ip}:${port}`, IP_AND_PORT);
      if (found) path.addEndpoints([found]);
    });
  }

  onOffer(peer, description) {
    const offer = read(peer, description);
    if (offer?.session.role !== "actpass") return;
    let path = this.#paths.get(peer);
    if (path?.isWith(offer.session)) {
      path.describe();
    } else {
      path = this.#add(peer);
      path.answer(offer.session);
    }
    path.addEndpoints(offer.endpoints);
  }

  onAnswer(peer, description) {
    const answer = read(peer, description);
    const path = this.#paths.get(peer);
    if (!path || !answer || answer.session.role === "actpass") return;
    path.accept(answer.session);
    if (path.isWith(answer.session)) path.addEndpoints(answer.endpoints);
  }

  /** Takes what Channels tells of a channel that `onChannel` gave. */
  onNews(peer, id, news) {
    const path = this.#paths.get(peer);
    if (path?.id === id) path.onNews(news);
  }

  /** Closes every connection, without `onClosed`. */
  close() {
    [...this.#paths.keys()].forEach((peer) => this.#remove(peer));
  }

  #add(peer) {
    this.#remove(peer);
    if (this.#paths.size === MAX_PATHS) {
      const [longestSilent] = [...this.#paths].reduce((a, b) => (a[1].heardMs <= b[1].heardMs ? a : b));
      this.#end(longestSilent);
    }
    const id = ++this.#lastId;
    const path = new Path(id, this.#configuration(peer), {
      onChannel: (channel) => this.#listener.onChannel(peer, id, channel),
      onOpen: () => this.#onOpen(peer),
      onDescription: (description) => this.#listener.onDescription(peer, description),
      onFailed: () => this.#end(peer),
    });
    this.#paths.set(peer, path);
    this.#sweeper ??= setInterval(() => this.#sweep(), 500);
    return path;
  }

  async #configuration(peer) {
    this.#certificate ??= RTCPeerConnection.generateCertificate({
      name: "ECDSA",
      namedCurve: "P-256",
      expires: 365 * 24 * 3600 * 1000,
    });
    // Chromium takes all that comes from a STUN server for STUN, so the peer must not be one.
    const servers = this.#stunServers.filter((node) => !mayBeOne(node, peer));
    return {
      certificates: [await this.#certificate],
      iceServers: servers.slice(0, MAX_STUN_SERVERS).map((node) => ({ urls: `stun:${node}` })),
    };
  }

  #onOpen(peer) {
    if (peer.startsWith(PAGE_PREFIX)) return;
    // A node that we are still connected with is likelier to answer than one that has left.
    const others = this.#stunServers.filter((node) => node !== peer);
    others.sort((a, b) => this.#paths.has(b) - this.#paths.has(a));
    this.#stunServers = [peer, ...others].slice(0, MAX_STUN_SERVERS + 1);
  }

  #sweep() {
    const nowMs = performance.now();
    for (const [peer, path] of this.#paths) {
      if (path.isOverdue(nowMs)) this.#end(peer);
    }
  }

  #end(peer) {
    this.#remove(peer);
    this.#reportClosed(peer);
  }

  #reportClosed(peer) {
    queueMicrotask(() => this.#listener.onClosed(peer));
  }

  #remove(peer) {
    this.#paths.get(peer)?.close();
    this.#paths.delete(peer);
    if (this.#paths.size === 0) {
      clearInterval(this.#sweeper);
      this.#sweeper = null;
    }
  }
}

/** What another page's description says, or null if any of it is malformed. */
function read(peer, { candidates, session: bytes }) {
  const session = decodeSession(bytes);
  if (!peer.startsWith(PAGE_PREFIX) || !session || candidates.length > MAX_CANDIDATES) return null;
  const endpoints = candidates.map((address) => toEndpoint(address, IP_AND_PORT));
  return endpoints.includes(null) ? null : { session, endpoints };
}
