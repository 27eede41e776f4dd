package org.coppice.overlay.wire;

/** A control message. Readers ignore bytes after the fields that they know. */
public interface Message {
  /** The type byte, from the tables that docs/protocol.md lists. */
  int type();

  void write(WireWriter out);

  /** Which of the uplink's queues the message waits in. */
  default Priority priority() {
    return Priority.CONTROL;
  }
}
