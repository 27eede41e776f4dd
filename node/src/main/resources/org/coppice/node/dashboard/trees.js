// The node as a coppice: its parents are the roots, and its children the stems.
import { count, html, plural, redraw, svg } from './page.js';
import { placeName } from './places.js';

const WIDTH = 960;
const MAX_STEMS = 24;
const COLORS = ['#45c486', '#58a6f2', '#e9a23b', '#ee6f8f', '#a78bfa', '#8fa3ad', '#2cc5c9', '#b5c43c', '#d98ae0'];

function painted(node, tree) {
  node.style.setProperty('--tree', tree === null ? 'var(--text)' : COLORS[tree % COLORS.length]);
  return node;
}

const treeName = (tree, index) => `${tree.spare ? 'Spare tree' : 'Tree'} ${index}`;

const describe = (peer) =>
  [placeName(peer), peer.address, `${peer.rttMs} ms round trip`, peer.loan && 'A loan: the parent has another color']
    .filter(Boolean).join('\n');

/** A tree's largest children, then one stem that stands for all the others. */
function stemsOf(tree, room) {
  const shown = tree.children.slice(0, tree.childCount > room ? room - 1 : room);
  const stems = shown.map((child) => (
    { label: child.country || '?', tip: describe(child), size: child.subtree, heads: 1, loan: child.loan }));
  const heads = tree.childCount - shown.length;
  if (heads > 0) {
    const size = tree.fed - shown.reduce((sum, child) => sum + child.subtree, 0);
    const loan = tree.lent === tree.childCount;
    stems.push({ label: `+${heads}`, tip: plural(heads, 'more viewer'), size, heads, loan });
  }
  return stems;
}

/** A stem, and the peer at its end. */
function branch(hub, { x, y, label, tip, tree, style, loan, width = 2, crown = 0, note = '' }) {
  const middle = (hub.y + y) / 2;
  const radius = label.length > 3 ? 17 : 13;
  const d = `M${hub.x},${hub.y} C${hub.x},${middle} ${x},${middle} ${x},${y}`;
  const stem = painted(svg('path', { class: style, d, 'stroke-width': width }), tree);
  const peer = painted(svg('g', { class: style },
    svg('title', {}, tip),
    svg('circle', { class: 'crown', cx: x, cy: y, r: radius + crown }),
    loan ? svg('rect', { class: 'loan', x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius, rx: 3 })
      : svg('circle', { cx: x, cy: y, r: radius }),
    svg('text', { x, y }, label),
    svg('text', { class: 'note', x, y: y - radius - crown - 9 }, note)), tree);
  return { stem, peer };
}

const spread = (index, total, step) =>
  WIDTH / 2 + (index - (total - 1) / 2) * Math.min(step, (WIDTH - 80) / Math.max(1, total - 1));

function children(trees, hub) {
  const room = Math.floor(MAX_STEMS / Math.max(1, trees.filter((tree) => tree.childCount).length));
  const stems = trees.flatMap((tree, index) => stemsOf(tree, room).map((stem) => ({ ...stem, index })));
  const largest = Math.max(8, ...stems.map((stem) => stem.size));
  return stems.map(({ label, tip, size, heads, loan, index }, i) => {
    const x = spread(i, stems.length, 76);
    const weight = Math.sqrt(Math.max(0, size - 1) / largest);
    const below = size - heads;
    return branch(hub, {
      x,
      y: 54 + 90 * ((2 * x) / WIDTH - 1) ** 2 + (stems.length > 13 ? 52 * (i % 2) : 0),
      label,
      tip: `${treeName(trees[index], index)}\n${tip}\n${count(below)} more fed through here`,
      tree: index,
      loan,
      style: `child ${trees[index].spare ? 'spare' : ''}`,
      width: 1.5 + 2.5 * weight,
      crown: 16 * weight,
      note: below > 0 ? count(below) : '',
    });
  });
}

const parents = (trees, hub) => trees.map((tree, index) => branch(hub, {
  x: spread(index, trees.length, 90),
  y: hub.y + 84,
  label: tree.parent ? tree.parent.country || '?' : '…',
  tip: `${treeName(tree, index)}\n${tree.parent ? describe(tree.parent) : 'Looking for a parent'}`,
  tree: index,
  loan: tree.parent?.loan,
  style: !tree.parent ? 'missing' : `parent ${tree.spare ? 'spare' : ''}`,
}));

let centeredAt = 0;

/** On a narrow screen the drawing scrolls. It starts at its middle, and again when the width changes. */
function keepCentered(frame) {
  if (frame.clientWidth === centeredAt) return;
  centeredAt = frame.clientWidth;
  frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2;
}

export function drawTrees(drawing, legend, { trees, role, color = null }) {
  const isSource = role === 'source';
  const hub = { x: WIDTH / 2, y: isSource ? 310 : 260 };
  drawing.setAttribute('viewBox', `0 0 ${WIDTH} ${hub.y + (isSource ? 18 : 102)}`);
  redraw(drawing, { trees, role, color }, () => {
    const above = children(trees, hub);
    const branches = isSource ? above : [...above, ...parents(trees, hub)];
    return [
      // Stems go first, so that none crosses a peer.
      ...branches.map(({ stem }) => stem),
      ...branches.map(({ peer }) => peer),
      svg('text', { class: 'note', x: hub.x, y: hub.y / 2 }, above.length ? '' : 'No viewers are fed from here yet'),
      painted(svg('circle', { class: 'self', cx: hub.x, cy: hub.y, r: 11 }), color),
      svg('text', { class: 'beside', x: hub.x + 22, y: hub.y }, `This ${role}`),
    ];
  });
  keepCentered(drawing.parentElement);
  const entries = trees.map((tree, index) => [treeName(tree, index), tree.fed]);
  const lent = trees.reduce((sum, tree) => sum + tree.lent, 0);
  const borrowed = trees.filter((tree) => tree.parent?.loan).length;
  const loans = [lent && `${count(lent)} lent`, borrowed && `${borrowed} borrowed`].filter(Boolean).join(', ');
  const entry = (name, note, attributes = {}) => html('li', attributes, name, html('span', { class: 'faint' }, note));
  redraw(legend, { entries, loans }, () => [
    ...entries.map(([name, fed], index) => painted(entry(name, fed ? ` feeds ${count(fed)}` : ''), index)),
    ...(loans ? [entry('Loans', ` ${loans}`, { class: 'loan' })] : []),
  ]);
}
