// The menu of renditions. A choice is as `--rendition` has it: 'auto', 'best' or a rate in bit/s.
import { byId, html, rate, setText } from './page.js';

const menu = byId('rendition');

const choiceOf = ({ number, bitrate }) => (number === 0 ? 'best' : String(bitrate));

/** The first rendition's rate is measured, and its third digit would never stand still. */
const label = ({ number, bitrate }) => (number === 0 ? `Best (${rate(Number(bitrate.toPrecision(2)))})` : rate(bitrate));

/** Takes `renditions` and `rendition` as `/status` has them, and the `choice`. */
export function showRenditions({ renditions = [], rendition, choice }) {
  const playing = renditions.find(({ number }) => number === rendition);
  menu.hidden = renditions.length < 2 || !playing;
  if (menu.hidden) return;
  const choices = ['auto', ...renditions.map(choiceOf)];
  if (String([...menu.options].map(({ value }) => value)) !== String(choices)) {
    menu.replaceChildren(...choices.map((value) => html('option', { value })));
  }
  setText(menu.options[0], choice === 'auto' ? `Auto: ${rendition === 0 ? 'Best' : label(playing)}` : 'Auto');
  renditions.forEach((each, index) => setText(menu.options[index + 1], label(each)));
  const shown = choices.includes(choice) ? choice : choiceOf(playing);
  if (menu.value !== shown) menu.value = shown;
}

export const onChoose = (choose) => menu.addEventListener('change', () => choose(menu.value));
