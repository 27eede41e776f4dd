// Two pages in one tab, which pass each other their descriptions. PathsIT calls these.
import { Channels, portFor } from "./channels.js";
import { Paths } from "./paths.js";

const OTHER = "page:127.0.0.1:1";

function page(onDescription, toEnd = (channel) => channel) {
  const heard = [];
  const channels = new Channels({
    onDatagram: (peer, buffer) => heard.push(`${peer} ${buffer.byteLength} ${new Uint8Array(buffer).at(-1)}`),
    onNews: (...news) => paths.onNews(...news),
  });
  const paths = new Paths({
    onChannel: (peer, id, channel) => channels.adopt(peer, id, toEnd(channel)),
    onClosed(peer) {
      channels.drop(peer);
      heard.push(`${peer} closed`);
    },
    onDescription: (peer, { candidates, session }) => {
      const onLoopback = candidates.filter((address) => address.startsWith("127.0.0.1:"));
      if (peer === OTHER) onDescription({ candidates: onLoopback, session });
    },
  });
  const call = (peer, length) => {
    channels.expect(peer);
    paths.open(peer);
    channels.send(peer, new Uint8Array(length).fill(7));
  };
  return { paths, channels, heard, call };
}

const caller = page((offer) => callee.paths.onOffer(OTHER, (window.offer = offer)));
// As in a browser whose channels cannot move to a Worker.
const callee = page((answer) => caller.paths.onAnswer(OTHER, answer), portFor);

/** The connections that a new page makes for an offer, with its session's end or candidates changed. */
function connectionsFor(suffix, candidates) {
  const { paths } = page(() => {});
  const session = Uint8Array.of(...offer.session, ...new TextEncoder().encode(suffix));
  paths.onOffer(OTHER, { candidates, session });
  const size = paths.size;
  paths.close();
  return size;
}

Object.assign(window, { OTHER, caller, callee, connectionsFor });
