// Plays the MP4 that the Worker makes, less any track that this browser cannot play.
import { Player, refusedCodecs } from './player.js';
import { playback, video } from './view.js';

const ELSEWHERE = 'Try another browser, or watch with coppice play.';

export class Screen {
  #engine;
  #unplayable = new Set();
  #player = new Player(video, {
    skipsBacklog: true,
    onMuted: playback.onMuted,
    onState: playback.onState,
    onError: (reason) => {
      playback.onTrouble(`${reason} Trying again.`);
      this.restart();
    },
  });

  /** Without an Engine, it only follows what the video element plays by itself. */
  constructor(engine) {
    this.#engine = engine;
    video.addEventListener('playing', () => playback.onTrouble(''));
    Object.assign(engine?.on ?? {}, {
      init: (bytes, type) => this.#onInit(bytes, type),
      media: (bytes, isStart) => this.#player.append(bytes, isStart),
      resumed: () => this.#player.skipPause(),
      unsupported: (codec) => {
        this.#unplayable.add(codec);
        playback.onTrouble(this.warning);
      },
      end: () => {
        this.#player.end();
        this.#unplayable.clear();
        playback.onTrouble('');
      },
    });
  }

  /** Names what is left out, or is ''. */
  get warning() {
    const names = [...this.#unplayable].join(' or ');
    return names && `This browser cannot play the stream's ${names}. ${ELSEWHERE}`;
  }

  /** Drops what has come, and starts again at the next keyframe. */
  restart(refused = []) {
    this.#player.reset();
    this.#engine?.post('restart', refused);
  }

  #onInit(bytes, type) {
    const refused = refusedCodecs(type);
    if (refused.length > 0) this.restart(refused);
    else this.#player.init(type, bytes);
  }
}
