// The links and the encoder's settings. A secret is nowhere in the page until it is asked for.
import { withFlags } from './hints.js';
import { html, redraw, setText } from './page.js';

const MASK = '•'.repeat(24);
const revealed = new Set();

const isShown = ({ label, isSecret }) => !isSecret || revealed.has(label);

/** navigator.clipboard exists on loopback and HTTPS only; this works on a LAN address too. */
function copy(input, text) {
  const supply = (event) => {
    event.clipboardData.setData('text/plain', text);
    event.preventDefault();
  };
  input.select();
  input.oncopy = supply;
  return document.execCommand('copy');
}

function row(copyable, onToggle) {
  const { label, text, isSecret, caveat } = copyable;
  const input = html('input', { readonly: '', 'aria-label': label });
  const copyButton = html('button', { class: 'copy' }, 'Copy');
  const showButton = html('button', { class: 'show' });
  const fill = () => {
    input.value = isShown(copyable) ? text : MASK;
    setText(showButton, isShown(copyable) ? 'Hide' : 'Show');
  };
  copyButton.addEventListener('click', () => {
    setText(copyButton, copy(input, text) ? 'Copied' : 'Ctrl+C');
    setTimeout(setText, 1500, copyButton, 'Copy');
  });
  showButton.addEventListener('click', () => {
    if (!revealed.delete(label)) revealed.add(label);
    fill();
    onToggle();
  });
  fill();
  return html('div', { class: 'copyable' },
    html('span', { class: 'faint' }, label),
    input,
    isSecret ? showButton : '',
    copyButton,
    caveat ? html('p', { class: 'caveat warn' }, ...withFlags(caveat)) : '');
}

export function drawAddresses(rows, qrCodes, copyables) {
  const drawQrCodes = () => redraw(qrCodes, copyables.filter((one) => one.qrCode && isShown(one)), (shown) =>
    shown.map(({ label, qrCode }) => html('img', { src: qrCode, alt: `${label} as a QR code` })));
  redraw(rows, copyables, (all) => all.map((one) => row(one, drawQrCodes)));
  drawQrCodes();
}
