// A recent picture of the broadcast. The source makes them only while a page asks.
import { html } from './page.js';

const INTERVAL_MS = 1900;
let askedMs = -INTERVAL_MS;
let asks = 0;

export function drawPreview(figure, isLive) {
  figure.classList.toggle('stale', !isLive);
  if (document.hidden || performance.now() - askedMs < INTERVAL_MS) return;
  askedMs = performance.now();
  const picture = html('img', { alt: 'A recent picture of the broadcast', src: `preview.jpg?${++asks}` });
  // The last picture stays until the next has come whole.
  picture.addEventListener('load', () => figure.replaceChildren(picture));
}
