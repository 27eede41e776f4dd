// Two pages in one tab, which pass each other their descriptions. PathsIT calls these.
import { Paths } from "./paths.js";

const OTHER = "page:127.0.0.1:1";

function page(onDescription) {
  const heard = [];
  const paths = new Paths({
    onDatagram: (peer, bytes) => heard.push(`${peer} ${bytes.length} ${bytes.at(-1)}`),
    onClosed: (peer) => heard.push(`${peer} closed`),
    onDescription: (peer, { candidates, session }) => {
      const onLoopback = candidates.filter((address) => address.startsWith("127.0.0.1:"));
      if (peer === OTHER) onDescription({ candidates: onLoopback, session });
    },
  });
  const call = (peer, length) => {
    paths.open(peer);
    paths.send(peer, new Uint8Array(length).fill(7));
  };
  return { paths, heard, call };
}

const caller = page((offer) => callee.paths.onOffer(OTHER, (window.offer = offer)));
const callee = page((answer) => caller.paths.onAnswer(OTHER, answer));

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
