// Whether this page passes the stream on, and the words for that.
import { recall, remember } from './memory.js';
import { byId, plural, rate } from './page.js';

const UPLOAD = 10_000_000;

/** A phone has a battery, and often pays by the byte. */
function isSparing() {
  const line = navigator.connection;
  const isHandheld = navigator.userAgentData?.mobile || matchMedia('(pointer: coarse) and (hover: none)').matches;
  return Boolean(isHandheld || line?.saveData || line?.metered || line?.type === 'cellular');
}

const choice = byId('shares');
let chosen = recall('shares');

function follow() {
  choice.checked = chosen === null ? !isSparing() : chosen === 'true';
}

/** In bit/s. */
export const upload = () => (choice.checked ? UPLOAD : 0);

export function onUploadChange(listener) {
  choice.addEventListener('change', () => {
    remember('shares', (chosen = String(choice.checked)));
    listener();
  });
  navigator.connection?.addEventListener?.('change', () => {
    const before = upload();
    follow();
    if (upload() !== before) listener();
  });
}

export function sharingWords(children) {
  if (!choice.checked) return 'Peers see your IP address. You pass nothing on.';
  const fed = new Set(children.map(({ id }) => id)).size;
  const now = fed > 0 ? ` You are feeding ${plural(fed, 'viewer')}.` : '';
  return `Peers see your IP address, and you pass the stream on to them at up to ${rate(UPLOAD)}.${now}`;
}

follow();
