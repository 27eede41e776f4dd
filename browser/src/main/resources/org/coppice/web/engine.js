// The main thread's handle on the Worker. WebRTC cannot move there, so its datagrams pass through here.
import { Batch, unpack } from './batch.js';
import { Paths } from './paths.js';

/** What may wait for a Worker that has stalled. More is lost, as on a full socket. */
const MAX_WAITING_BYTES = 4_000_000;

export class Engine {
  #worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
  #error = null;
  /** Commands wait here until the Worker has started. */
  #early = [];
  #incoming = new Batch();
  #isWorkerReady = true;
  #calls = new Map();
  #nextCall = 0;
  #paths = new Paths({
    onDatagram: (peer, datagram) => this.#onDatagram(peer, datagram),
    onDescription: (peer, description) => this.post('describe', peer, description),
    onClosed: (peer) => this.post('closed', peer),
  });

  /** What the Worker tells, by name. Others add theirs; `failure` gets an Error, and is the last. */
  on = {
    started: () => {
      this.#early.forEach((command) => this.#worker.postMessage(command));
      this.#early = null;
    },
    open: (peer) => this.#paths.open(peer),
    offer: (peer, description) => this.#paths.onOffer(peer, description),
    answer: (peer, description) => this.#paths.onAnswer(peer, description),
    datagrams: (batch) => unpack(batch, Uint8Array, (peer, bytes) => this.#paths.send(peer, bytes)),
    ready: () => {
      this.#isWorkerReady = true;
      this.#flush();
    },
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
    this.#worker?.postMessage(bytes, [bytes]);
  }

  #send(command) {
    if (this.#early) this.#early.push(command);
    else this.#worker?.postMessage(command);
  }

  /** Runs one of the Worker's commands. */
  post(name, ...values) {
    this.#send({ name, values });
  }

  /** The same, and gives a promise of its result. */
  call(name, ...values) {
    return new Promise((resolve, reject) => {
      if (!this.#worker) throw this.#error;
      const id = this.#nextCall++;
      this.#calls.set(id, { resolve, reject });
      this.#send({ id, name, values });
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

  #onDatagram(peer, datagram) {
    if (this.#incoming.bytes < MAX_WAITING_BYTES) this.#incoming.add(peer, datagram);
    this.#flush();
  }

  /** The Worker asks for each batch, so that none waits for a timer of this thread. */
  #flush() {
    if (!this.#isWorkerReady || this.#incoming.isEmpty) return;
    this.#isWorkerReady = false;
    const batch = this.#incoming.take();
    this.#worker?.postMessage({ name: 'datagrams', values: [batch] }, [batch.buffer]);
  }
}
