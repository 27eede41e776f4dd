// The main thread's handle on the Worker. It makes the Worker's connections, which cannot move there.
import { portFor } from './channels.js';
import { Paths } from './paths.js';

/** The only name that a page can have looked up is its own server's, which knows where it is. */
async function findIp(name) {
  if (name !== location.hostname) return null;
  const { address } = await fetch('address.json').then((response) => response.json()).catch(() => ({}));
  return typeof address === 'string' ? address.replace(/:\d+$/, '') : null;
}

export class Engine {
  #worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
  #error = null;
  #calls = new Map();
  #nextCall = 0;
  #paths = new Paths({
    onChannel: (peer, id, channel) => this.#handOver(peer, id, channel),
    onDescription: (peer, description) => this.post('describe', peer, description),
    onClosed: (peer) => this.post('closed', peer),
    findIp,
  });

  /** What the Worker tells, by name. Others add theirs; `failure` gets an Error, and is the last. */
  on = {
    open: (peer) => this.#paths.open(peer),
    offer: (peer, description) => this.#paths.onOffer(peer, description),
    answer: (peer, description) => this.#paths.onAnswer(peer, description),
    news: (peer, id, news) => this.#paths.onNews(peer, id, news),
    result: (id, value) => {
      this.#calls.get(id).resolve(value);
      this.#calls.delete(id);
    },
  };

  constructor() {
    this.#worker.onmessage = ({ data }) => data.forEach(([name, ...values]) => this.on[name]?.(...values));
    this.#worker.onerror = ({ message }) => this.#fail(new Error(message ?? 'worker.js did not load'));
    this.#load().catch((error) => this.#fail(error));
  }

  /** Not compiled as it streams in, since that needs a media type which some hosts do not send. */
  async #load() {
    const response = await fetch(new URL('node.wasm', import.meta.url));
    if (!response.ok) throw new Error(`node.wasm gave HTTP ${response.status}`);
    const bytes = await response.arrayBuffer();
    this.#worker?.postMessage({ name: 'load', values: [bytes] }, [bytes]);
  }

  /** Starts to connect to a root while the WebAssembly is still on its way. */
  openAhead(root) {
    this.#paths.openAhead(root);
  }

  #handOver(peer, id, channel) {
    const move = (end) => this.#worker?.postMessage({ name: 'adopt', values: [peer, id, end] }, [end]);
    try {
      move(channel);
    } catch {
      move(portFor(channel));
    }
  }

  /** Runs one of the Worker's commands. */
  post(name, ...values) {
    this.#worker?.postMessage({ name, values });
  }

  /** The same, and gives a promise of its result. */
  call(name, ...values) {
    return new Promise((resolve, reject) => {
      if (!this.#worker) throw this.#error;
      const id = this.#nextCall++;
      this.#calls.set(id, { resolve, reject });
      this.#worker?.postMessage({ id, name, values });
    });
  }

  #fail(error) {
    if (!this.#worker) return;
    console.error(error);
    this.#worker.terminate();
    this.#worker = null;
    this.#error = error;
    this.#paths.close();
    this.#calls.forEach(({ reject }) => reject(error));
    this.#calls.clear();
    this.on.failure?.(error);
  }
}
