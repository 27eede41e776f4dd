package org.coppice.overlay.root;

import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/** The messages that come before an epoch is known. */
sealed interface RootMessage extends Message {
  /** Asks a root for its warrant. */
  record Hello(ChannelKey key) implements RootMessage {
    static final int TYPE = 0x10;

    static Hello read(WireReader in) {
      return new Hello(new ChannelKey(in.raw(ChannelKey.BYTES)));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.raw(key.bytes());
    }
  }

  record Welcome(Warrant warrant) implements RootMessage {
    static final int TYPE = 0x11;

    static Welcome read(WireReader in) {
      return new Welcome(Warrant.read(in));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      warrant.write(out);
    }
  }

  /**
   * The sender is no root of the channel.
   *
   * @param isWaiting it is a mirror for the channel, and waits for the source
   */
  record NoChannel(ChannelKey key, boolean isWaiting) implements RootMessage {
    static final int TYPE = 0x12;

    static NoChannel read(WireReader in) {
      return new NoChannel(new ChannelKey(in.raw(ChannelKey.BYTES)), in.bool());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.raw(key.bytes()).bool(isWaiting);
    }
  }

  /** A parent passes on the warrant of the run that follows the one which both were in. */
  record Successor(Warrant warrant) implements RootMessage {
    static final int TYPE = 0x14;

    static Successor read(WireReader in) {
      return new Successor(Warrant.read(in));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      warrant.write(out);
    }
  }

  /** The source makes the receiver a mirror. */
  record Appoint(Warrant warrant) implements RootMessage {
    static final int TYPE = 0x13;

    static Appoint read(WireReader in) {
      return new Appoint(Warrant.read(in));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      warrant.write(out);
    }
  }
}
