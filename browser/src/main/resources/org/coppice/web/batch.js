// Datagrams on their way between the page's two threads, packed so that one buffer changes hands.

export class Batch {
  #peers = [];
  #datagrams = [];
  bytes = 0;

  add(peer, datagram) {
    this.#peers.push(peer);
    this.#datagrams.push(datagram);
    this.bytes += datagram.length;
  }

  get isEmpty() {
    return this.#peers.length === 0;
  }

  /** Empties the batch into a value to post, whose `buffer` can be transferred. */
  take() {
    const all = new Uint8Array(this.bytes);
    let at = 0;
    const lengths = this.#datagrams.splice(0).map((datagram) => {
      all.set(datagram, at);
      at += datagram.length;
      return datagram.length;
    });
    this.bytes = 0;
    return { peers: this.#peers.splice(0), lengths, buffer: all.buffer };
  }
}

/** Calls `use(peer, datagram)` for each, with a view of the given kind. */
export function unpack({ peers, lengths, buffer }, View, use) {
  let at = 0;
  peers.forEach((peer, index) => {
    use(peer, new View(buffer, at, lengths[index]));
    at += lengths[index];
  });
}
