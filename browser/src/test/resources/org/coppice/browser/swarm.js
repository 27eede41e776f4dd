// Pages on virtual time, in the WebAssembly that is shipped. Their source is SwarmSource.java, which
// is one turn away, so the two sides can run a turn without hearing from each other.
import { load } from './teavm.js';

const PAGES = 6;
const STEP_MS = 2;
const DELAY_MS = 10;
const TURN_MS = 40;
const LOSS = 0.1;
const FORGED = 0.5;
const FRAGMENT = 0x11;

const post = async (path, body) => (await fetch(path, { method: 'POST', body: JSON.stringify(body) })).json();
const toText = (bytes) => btoa(String.fromCharCode(...new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length)));
const toBytes = (text) => Int8Array.from(atob(text), (letter) => letter.charCodeAt(0));

let seed = 15;
const random = () => (seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff;

async function broadcast(wasm, isPrivate) {
  const { link, title } = await post('begin', isPrivate);
  const root = /@([^/]+)/.exec(link)[1];
  const alive = new Map();
  /** What happens at each step. */
  const agenda = new Map();
  const toSource = [];
  let nowMs = 0;

  const at = (ms, event) => agenda.set(ms, [...(agenda.get(ms) ?? []), event]);

  function carry(sentMs, from, to, bytes) {
    if (to === root) toSource.push({ ms: sentMs + TURN_MS, peer: from, bytes: toText(bytes) });
    else at(sentMs + (from === root ? TURN_MS : DELAY_MS), () => alive.get(to)?.node.onDatagram(from, bytes));
  }

  function addPage(address) {
    const name = `page:${address}`;
    const page = { name, output: [], heard: [], forges: false };
    const describe = (peer) => at(nowMs + DELAY_MS, () => page.node.describe(peer, [address], Int8Array.of(1)));
    const ignore = () => {};
    page.node = wasm.join(link, Int8Array.from({ length: 32 }, () => 256 * random()), 10_000_000, {
      monotonicMs: () => nowMs,
      calendarMs: () => 1_800_000_000_000 + nowMs,
      // From a liar, a forged copy of a fragment arrives before the real one, or in its place.
      send(peer, bytes) {
        if (page.forges && bytes[0] === FRAGMENT && random() < FORGED) {
          carry(nowMs, name, peer, bytes.map((byte, index) => (index === bytes.length >> 1 ? byte ^ 1 : byte)));
        }
        if (random() >= LOSS) carry(nowMs, name, peer, bytes);
      },
      open: describe,
      onOffer: describe,
      onAnswer: ignore,
      onPackets: (packets) => page.output.push(packets),
      onChange: ignore,
      onChat: (line) => page.heard.push(JSON.parse(line).text),
      onModerated: ignore,
    });
    alive.set(name, page);
    return page;
  }

  async function pass(seconds, action) {
    for (const endMs = nowMs + 1000 * seconds; nowMs < endMs; ) {
      const untilMs = nowMs + TURN_MS;
      for (const { ms, peer, bytes } of await post('turn', { untilMs, action, datagrams: toSource.splice(0) })) {
        if (random() >= LOSS) carry(ms, root, peer, toBytes(bytes));
      }
      for (; nowMs < untilMs; nowMs += STEP_MS) {
        alive.forEach(({ node }) => node.wake());
        agenda.get(nowMs)?.forEach((event) => event());
        agenda.delete(nowMs);
        alive.forEach(({ node }) => node.poll());
      }
    }
  }

  const status = ({ node }) => JSON.parse(node.status());
  const children = (page) => status(page).channels[0].children.length;
  const pages = Array.from({ length: PAGES }, (_, index) => addPage(`11.0.${index + 1}.2:7350`));
  const takeBusiest = () => pages.sort((a, b) => children(b) - children(a)).shift();

  await pass(8, 'wait');
  await pass(2, 'publish');
  takeBusiest().forges = true;
  await pass(2, 'publish');
  const crashed = takeBusiest();
  alive.delete(crashed.name);
  pages[0].node.say('Ana', title);
  await pass(6, 'publish');
  await pass(TURN_MS / 1000, 'end');
  await pass(3, 'wait');

  const report = async (page) => {
    const hash = await crypto.subtle.digest('SHA-256', await new Blob(page.output).arrayBuffer());
    return { hash: toText(new Uint8Array(hash)), heard: page.heard, status: status(page) };
  };
  return { orphans: children(crashed), viewers: await Promise.all(pages.map(report)) };
}

const run = async ({ exports }) => [await broadcast(exports, false), await broadcast(exports, true)];
post('report', await load('node.wasm').then(run).catch((error) => `${error} ${error.stack}`));
