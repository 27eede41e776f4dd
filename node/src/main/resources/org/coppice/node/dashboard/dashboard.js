// Follows the node, and hands the chosen channel to each part of the page.
import { drawAddresses } from './addresses.js';
import { drawControls } from './controls.js';
import { drawHints } from './hints.js';
import { byId, follow, html, redraw, setText } from './page.js';
import { drawPlaces, placeName } from './places.js';
import { drawPreview } from './preview.js';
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

function stateOf({ role, state, bitrate, hasStreamed }) {
  const isStill = state === 'waiting' || (state === 'live' && bitrate === 0);
  if (!isStill) return STATES[state];
  if (role !== 'source') return STATES.waiting;
  return [hasStreamed && state === 'waiting' ? 'The input has stopped' : 'Waiting for input', 'warn'];
}

function drawChannel(channel) {
  const [label, tone] = stateOf(channel);
  setText(byId('state'), label);
  byId('state').className = `badge ${tone}`;
  drawHints(byId('hints'), channel.hints);
  byId('addresses').hidden = channel.copyables.length === 0;
  drawAddresses(byId('copyables'), byId('qr-code'), channel.copyables);
  if (channel.copyables.length > 0) drawPreview(byId('preview'), tone === 'good');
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
