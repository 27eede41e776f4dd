// A stay in one channel: as a peer where that can be, and else by HLS.
import { onSay } from './chat.js';
import { Hls, playsHlsItself, readPlaylist } from './hls.js';
import { addLine, chatSeed, moderate } from './log.js';
import { onChoose } from './menu.js';
import { byId } from './page.js';
import { Screen } from './screen.js';
import { onUploadChange, sharingWords, upload } from './sharing.js';
import { playback, showChannel, video } from './view.js';

/** A root that can be reached answers well within this. */
const SLOW_ANSWER_MS = 4000;
const PROBE_MS = 2000;

/** A root that is just starting may answer before it has taken up its channels. */
const DENIAL_MS = 3000;

const UNREACHED = 'No peer can be reached: this network may block UDP.';
const BY_HLS = 'The page plays HLS from its server instead, some seconds later and without checking signatures.';
const CANNOT = 'Cannot play this channel';

/** For each state of a channel: its phase, headline and detail. */
const WORDS = {
  connecting: ['connecting', 'Connecting', ''],
  unanswered: ['connecting', 'No answer yet', 'The broadcast may not have begun, or this network blocks UDP. It starts here by itself.'],
  joining: ['connecting', 'Connecting', ''],
  waiting: ['waiting', 'Waiting for the broadcaster', 'The stream starts by itself when they go live.'],
  live: ['live', 'Live', ''],
  full: ['full', 'The channel is full', 'Nobody has upload to spare just now. Still trying.'],
  reconnecting: ['reconnecting', 'Reconnecting', 'The stream went silent. Looking for it.'],
  ended: ['ended', 'The stream has ended', 'Stay, and the next broadcast starts by itself.'],
  unknown_channel: ['failed', CANNOT, 'There is no channel with this key at its address. Ask the broadcaster for the current link.'],
  locked: ['failed', CANNOT, 'The channel is private, and the link lacks its secret. Ask for the whole link.'],
};

const REFUSALS = {
  sent: '',
  muted: 'Not sent: the broadcaster has muted you.',
  slow: 'Not sent: the chat is in slow mode.',
  soon: 'Not sent: wait a moment between messages.',
};

const NOTHING_HEARD = { state: 'connecting', title: '', message: '', audience: 0, chat: false, children: [] };

export class Visit {
  #engine;
  #screen;
  #target;
  /** Why the page cannot be a peer, as a sentence; '' if it can. */
  #obstacle;
  #channel = NOTHING_HEARD;
  #stateSinceMs = performance.now();
  #isOutdated = false;
  #choice = 'auto';
  #hls = null;
  #hlsState = 'connecting';

  /**
   * @param target has `link`, `hls` (a URL, or null), `title` and `findTitle()`
   * @param engine null if the browser cannot run one
   */
  constructor(target, engine, obstacle) {
    this.#target = target;
    this.#engine = engine;
    this.#obstacle = obstacle;
    this.#screen = new Screen(engine);
    if (engine) engine.on.failure = (error) => this.#onFailure(error);
    if (!obstacle) this.#join();
    this.#draw();
    this.#watchForSilence();
  }

  #join() {
    const engine = this.#engine;
    Object.assign(engine.on, { status: (status) => this.#onStatus(status), chat: addLine, moderated: moderate });
    engine.post('join', this.#target.link, upload());
    onUploadChange(() => {
      engine.post('setUpload', upload());
      this.#draw();
    });
    onChoose((choice) => {
      this.#choice = choice;
      engine.post('choose', choice);
    });
    onSay(async (name, text) => {
      const outcome = await engine.call('say', chatSeed(), name, text);
      return REFUSALS[outcome === 'soon' && this.#channel.chat_slow_seconds ? 'slow' : outcome];
    });
  }

  #onStatus({ channels: [channel], drops }) {
    if (channel.state !== this.#channel.state) this.#stateSinceMs = performance.now();
    this.#channel = channel;
    this.#isOutdated = channel.state === 'connecting' && drops.outdated > 0;
    if (this.#hls && channel.state !== 'connecting') {
      this.#stopHls();
      this.#screen.restart();
    }
    this.#draw();
  }

  #onFailure(error) {
    this.#engine = null;
    this.#obstacle = `The page's node has stopped (${error.message}); reload to try again.`;
    this.#channel = NOTHING_HEARD;
    this.#stopHls();
    this.#screen.restart();
    this.#draw();
  }

  #stopHls() {
    this.#hls?.stop();
    this.#hls = null;
  }

  #hasLasted(ms) {
    return performance.now() - this.#stateSinceMs >= ms;
  }

  #isCutOff() {
    return this.#obstacle !== '' || (this.#channel.state === 'connecting' && this.#hasLasted(SLOW_ANSWER_MS));
  }

  async #watchForSilence() {
    const url = this.#target.hls;
    const wantsHls = () => url && !this.#hls && this.#isCutOff() && (this.#engine || playsHlsItself(video));
    if (wantsHls() && (await readPlaylist(url)) && wantsHls()) {
      const onState = (state) => {
        this.#hlsState = state;
        this.#draw();
      };
      this.#hls = new Hls(url, video, { onState, onMuted: playback.onMuted, remux: this.#engine });
      this.#target.findTitle().then((title) => (this.#target.title = title));
    }
    setTimeout(() => this.#watchForSilence(), this.#isCutOff() ? PROBE_MS : PROBE_MS / 4);
  }

  #words() {
    const { state } = this.#channel;
    if (this.#hls) return WORDS[this.#hlsState];
    if (this.#obstacle) return ['failed', CANNOT, `${this.#obstacle} Try a current Chrome or Firefox.`];
    if (state === 'unknown_channel' && !this.#hasLasted(DENIAL_MS)) return WORDS.connecting;
    return this.#isCutOff() ? WORDS.unanswered : WORDS[state];
  }

  #draw() {
    const [phase, headline, detail] = this.#words();
    const channel = this.#channel;
    const isPeer = !this.#hls && !this.#obstacle;
    const warnings = [
      this.#hls && `${this.#obstacle || UNREACHED} ${BY_HLS}`,
      this.#isOutdated && "A mirror offers a broadcast that is not dated now: it is a recording, or this device's clock is wrong.",
      this.#screen.warning,
    ];
    byId('switch').hidden = !isPeer;
    showChannel({
      ...channel,
      choice: this.#choice,
      phase,
      headline,
      detail,
      title: channel.title || this.#target.title,
      sharing: isPeer ? sharingWords(channel.children) : '',
      warnings: warnings.filter(Boolean),
    });
  }
}
