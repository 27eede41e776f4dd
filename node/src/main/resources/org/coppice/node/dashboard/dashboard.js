// Follows the node, and hands the chosen channel to each part of the page.
import { drawControls } from './controls.js';
import { byId, follow, html, redraw, setText } from './page.js';
import { drawPlaces, placeName } from './places.js';
import { drawTiles, remember } from './tiles.js';
import { drawTrees } from './trees.js';

const STATES = {
  connecting: ['Connecting', 'warn'],
  joining: ['Joining', 'warn'],
  waiting: ['Waiting for the broadcaster', 'warn'],
  live: ['Live', 'good'],
  full: ['Channel full', 'bad'],
  reconnecting: ['Reconnecting', 'bad'],
  ended: ['Ended', ''],
  unknown_channel: ['The source has no such channel', 'bad'],
  locked: ['Private', ''],
};

let latest;
let chosenKey = '';

const nameOf = (channel) => channel.title || `Channel ${channel.key.slice(0, 8)}`;

function copyable({ label, text }) {
  const input = html('input', { readonly: '', value: text, 'aria-label': label });
  const button = html('button', {}, 'Copy');
  button.addEventListener('click', () => {
    input.select();
    // navigator.clipboard exists on loopback and HTTPS only; this works on a LAN address too.
    setText(button, document.execCommand('copy') ? 'Copied' : 'Ctrl+C');
    setTimeout(setText, 1500, button, 'Copy');
  });
  return [html('span', { class: 'faint' }, label), input, button];
}

const qrCodeOf = ({ label, qrCode }) => html('img', { src: qrCode, alt: `${label} as a QR code` });

/** Keeps each flag on one line, where a break after its dashes would mislead. */
const withFlags = (text) => text.split(/(--[a-z]+)/).map((part, i) => (i % 2 ? html('code', {}, part) : part));

function drawTabs(channels, chosen) {
  byId('channels').hidden = channels.length < 2;
  const tabs = channels.map((channel) => [channel.key, nameOf(channel), channel === chosen]);
  redraw(byId('channels'), tabs, () => tabs.map(([key, name, current]) => {
    const tab = html('button', { dir: 'auto', 'aria-current': current }, name);
    tab.addEventListener('click', () => {
      chosenKey = key;
      draw(latest);
    });
    return tab;
  }));
}

function drawHint(card, hint = null) {
  card.hidden = !hint;
  redraw(card, hint, () => (hint ? [
    html('h2', {}, hint.trouble),
    html('span', { class: 'faint' }, 'Any of these would help:'),
    html('ul', {}, ...hint.remedies.map((remedy) => html('li', {}, ...withFlags(remedy)))),
  ] : []));
}

function drawChannel(channel) {
  const waitsForInput = channel.role === 'source' && channel.state === 'waiting';
  const [label, tone] = waitsForInput ? ['Waiting for input', 'warn'] : STATES[channel.state];
  setText(byId('state'), label);
  byId('state').className = `badge ${tone}`;
  drawHint(byId('hint'), channel.hint);
  byId('addresses').hidden = channel.copyables.length === 0;
  redraw(byId('copyables'), channel.copyables, (all) => all.flatMap(copyable));
  redraw(byId('qr-code'), channel.copyables, (all) => all.filter((one) => one.qrCode).map(qrCodeOf));
  drawTiles(byId('tiles'), channel);
  drawTrees(byId('trees'), byId('legend'), channel);
  drawPlaces(byId('countries'), channel.countries, channel.audience);
  drawPlaces(byId('networks'), channel.networks, channel.audience);
  drawControls(channel);
}

function draw({ node, channels }) {
  const channel = channels.find(({ key }) => key === chosenKey) ?? channels[0];
  const name = channel ? nameOf(channel) : 'Relay';
  document.title = `${name} · Coppice`;
  setText(byId('title'), name);
  const place = node.country || node.asn ? ` · ${placeName(node)}` : '';
  setText(byId('node'), `Coppice ${channel?.role ?? 'relay'} ${node.id.slice(0, 8)}${place}`);
  byId('idle').hidden = Boolean(channel);
  byId('channel').hidden = !channel;
  byId('state').hidden = !channel;
  drawTabs(channels, channel);
  if (channel) drawChannel(channel);
}

follow('dashboard.json', (view) => {
  latest = view;
  remember(view);
  draw(view);
});
