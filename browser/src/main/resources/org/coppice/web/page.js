// What all of Coppice's pages share. Peers' text only ever becomes text nodes.

const POLL_MS = 1000;
const PATIENCE_MS = 5000;

export const byId = (id) => document.getElementById(id);

function fill(node, attributes, children) {
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.append(...children);
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** Leaves unchanged text alone, so that a selection in it survives. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

const drawn = new WeakMap();

/** Rebuilds a node's children only when their data has changed, to keep focus and tooltips. */
export function redraw(node, data, build) {
  const key = JSON.stringify(data);
  if (drawn.get(node) === key) return;
  drawn.set(node, key);
  node.replaceChildren(...build(data));
}

export const count = (number) => number.toLocaleString('en');

export const plural = (number, one, many = `${one}s`) =>
  `${count(number)} ${number === 1 ? one : many}`;

export function rate(bitsPerSecond) {
  const [size, unit] = [[1e9, 'G'], [1e6, 'M']].find(([s]) => bitsPerSecond >= s) ?? [1e3, 'k'];
  return `${Number((bitsPerSecond / size).toPrecision(3))} ${unit}bit/s`;
}

/** Rounds down, so that 100% means all. */
export const percent = (share) => `${Math.floor(share * 10000 + 1e-9) / 100}%`;

/** Calls `show` with the JSON at `url` every second, and shows a banner while that fails. */
export async function follow(url, show) {
  const data = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS) })
    .then((response) => (response.ok ? response.json() : null))
    .catch(() => null);
  setTimeout(follow, POLL_MS, url, show);
  byId('offline').hidden = data !== null;
  if (data !== null) show(data);
}
