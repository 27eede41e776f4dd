// The row of figures, each with the last two minutes drawn below it.
import { count, html, percent, plural, rate, svg } from './page.js';

const HISTORY = 120;
const histories = new Map();

const duration = (ms) => (ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`);

function savings(node, channel) {
  const unicast = channel.audience * channel.bitrate;
  const saved = Math.max(0, unicast - node.uploadRate);
  const note = saved ? `${Math.floor((100 * saved) / unicast)}% less than a server`
    : 'grows with the audience';
  return { name: 'Upload saved', value: saved, text: rate(saved), note };
}

function repairs(channel) {
  const note = `${plural(channel.lost, 'block')} lost`;
  return { name: 'Repaired here', value: channel.repaired, text: count(channel.repaired), note };
}

function figures(node, channel) {
  const { audience, bitrate, continuity, delayMs } = channel;
  const places = channel.countryCount ? `in ${plural(channel.countryCount, 'country', 'countries')}` : 'watching now';
  const fed = channel.fedDirectly ? `, to ${plural(channel.fedDirectly, 'viewer')}` : '';
  // A source's own figure is in its hint, which holds still.
  const waiting = channel.waiting && channel.role !== 'source' ? `; ${count(channel.waiting)} waiting` : '';
  const measured = audience > 0 && delayMs > 0;
  return [
    { name: 'Viewers', value: audience, text: count(audience), note: `${audience ? places : 'nobody yet'}${waiting}` },
    { name: 'Bitrate', value: bitrate, text: bitrate ? rate(bitrate) : '–',
      note: channel.renditions.length ? `also at ${channel.renditions.map(rate).join(', ')}`
        : bitrate ? 'of the whole stream' : 'nothing is coming in' },
    { name: 'Continuity', value: measured ? continuity : 0, text: measured ? percent(continuity) : '–',
      note: 'of blocks on time', tone: continuity < 0.95 ? 'bad' : continuity < 0.995 ? 'warn' : '' },
    { name: 'Delay', value: delayMs, text: measured ? duration(delayMs) : '–',
      note: `mean; deadline ${duration(channel.deadlineMs)}`,
      tone: delayMs > channel.deadlineMs ? 'warn' : '' },
    { name: 'Upload used', value: node.uploadRate, text: rate(node.uploadRate),
      note: `of ${rate(node.uploadLimit)}${fed}` },
    channel.role === 'source' ? savings(node, channel) : repairs(channel),
  ];
}

/** Adds the present figures to each channel's history, and forgets channels that have gone. */
export function remember({ node, channels }) {
  for (const key of histories.keys()) {
    if (!channels.some((channel) => channel.key === key)) histories.delete(key);
  }
  for (const channel of channels) {
    const past = histories.get(channel.key) ?? [];
    histories.set(channel.key, [...past.slice(1 - HISTORY), figures(node, channel)]);
  }
}

function sparkline(values) {
  const top = Math.max(...values) || 1;
  const line = values.length > 1 ? values : [values[0], values[0]];
  const points = line.map((value, i) => `${(102 * i) / (line.length - 1) - 1},${29 - (26 * value) / top}`);
  return svg('svg', { viewBox: '0 0 100 30', preserveAspectRatio: 'none', 'aria-hidden': true },
    svg('path', { d: `M-1,32 L${points.join(' ')} L101,32` }));
}

export function drawTiles(section, channel) {
  const history = histories.get(channel.key);
  section.replaceChildren(...history.at(-1).map(({ name, text, note, tone = '' }, i) =>
    html('div', { class: `card tile ${tone}` },
      html('span', { class: 'faint' }, name),
      html('strong', {}, text),
      html('small', { class: 'faint' }, note),
      sparkline(history.map((moment) => moment[i].value)))));
}
