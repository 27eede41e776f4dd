// The broadcaster's side: title, message, chat and its rules. The server decides who may use them.
import { byId, html, redraw, setText } from './page.js';

const NOTICES = ['title', 'message'];
const RULES = ['slow', 'wait'];
const RULE_SECONDS = [0, 5, 15, 30, 60, 120, 300, 600];
const SENDER_DIGITS = 6;

async function command(name, body) {
  const refusal = await fetch(`control/${name}`, { method: 'POST', body })
    .then((response) => (response.ok ? '' : response.text()))
    .catch(() => 'The source does not answer.');
  byId('outcome').className = refusal ? 'bad' : 'good';
  setText(byId('outcome'), refusal || 'Sent.');
  return !refusal;
}

function onSubmit(name, afterwards) {
  const input = byId(`${name}-input`);
  input.addEventListener('input', () => {
    input.dataset.edited = 'yes';
    setText(byId('outcome'), '');
  });
  byId(`${name}-form`).addEventListener('submit', async (event) => {
    event.preventDefault();
    if (await command(name, input.value)) afterwards(input);
  });
}

NOTICES.forEach((name) => onSubmit(name, (input) => delete input.dataset.edited));
onSubmit('chat', (input) => { input.value = ''; });

RULES.forEach((name) => byId(name).addEventListener('change', () => command(name, byId(name).value)));

/** A script may have set a time that the menu lacks. */
function drawRule(menu, seconds) {
  if (menu.dataset.shown === `${seconds}`) return;
  menu.dataset.shown = seconds;
  const choices = [...new Set([...RULE_SECONDS, seconds])].sort((a, b) => a - b);
  menu.replaceChildren(...choices.map((value) => html('option', { value }, value ? `${value} s` : 'off')));
  menu.value = seconds;
}

function commandButton(label, name, id) {
  const button = html('button', { 'data-command': name }, label);
  button.addEventListener('click', () => command(name, id));
  return button;
}

function chatLine({ id, sender, name, text, fromBroadcaster }, canControl) {
  return html('div', { class: 'line' },
    canControl && !fromBroadcaster ? commandButton('Mute', 'mute', sender) : '',
    canControl ? commandButton('Delete', 'delete', id) : '',
    html('bdi', {}, name),
    fromBroadcaster ? html('small', { class: 'badge good' }, 'broadcaster')
      : html('small', { class: 'faint' }, sender.slice(0, SENDER_DIGITS)),
    html('p', { dir: 'auto' }, text));
}

function drawChat({ chat, hasChat, muted, canControl, slowSeconds, waitSeconds }) {
  const log = byId('chat');
  byId('chat-off').hidden = hasChat;
  byId('chat-form').hidden = !hasChat || !canControl;
  byId('rules').hidden = !hasChat || !canControl;
  drawRule(byId('slow'), slowSeconds);
  drawRule(byId('wait'), waitSeconds);
  log.hidden = !hasChat;
  // Lines must not move while the pointer aims at one's buttons.
  const aiming = log.querySelector('button:hover:not(:focus)');
  if (!aiming) {
    const atEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 30;
    redraw(log, [chat, canControl], () => chat.map((line) => chatLine(line, canControl)));
    if (atEnd) log.scrollTop = log.scrollHeight;
  }
  redraw(byId('muted'), canControl ? muted : [], (senders) => senders.map((sender) =>
    commandButton(`Unmute ${sender.slice(0, SENDER_DIGITS)}`, 'unmute', sender)));
}

export function drawControls(channel) {
  for (const name of NOTICES) {
    const input = byId(`${name}-input`);
    if (!input.dataset.edited && input.value !== channel[name]) input.value = channel[name];
  }
  setText(byId('message'), channel.message);
  byId('notices').hidden = !channel.canControl;
  byId('message-card').hidden = channel.canControl || !channel.message;
  byId('side').hidden = !channel.canControl && !channel.hasChat;
  drawChat(channel);
}
