package org.coppice.overlay.link;

import java.util.function.Function;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * One message, encoded for a control datagram.
 *
 * @param bytes its type, its epoch's tag (0 for none), its length and its body
 * @param withoutPages the same with blanks for the pages that it names, if it names any
 */
record EncodedMessage(Priority priority, byte[] bytes, byte @Nullable [] withoutPages) {
  static EncodedMessage of(int tag, Message message) {
    WireWriter body = new WireWriter();
    message.write(body);
    if (body.size() > Wire.MAX_MESSAGE_BYTES) {
      throw new IllegalArgumentException("message " + message.type() + " does not fit a datagram");
    }
    return of(tag, message, body);
  }

  /** With other addresses for the contacts that the message names, if it then still fits. */
  static EncodedMessage of(int tag, Message message, Function<Contact, Address> addressOf) {
    WireWriter body = new WireWriter().readdressing(addressOf);
    message.write(body);
    return body.size() > Wire.MAX_MESSAGE_BYTES ? of(tag, message) : of(tag, message, body);
  }

  private static EncodedMessage of(int tag, Message message, WireWriter body) {
    byte[] withoutPages = null;
    if (body.namesPage()) {
      WireWriter blanked = new WireWriter().hidingPages();
      message.write(blanked);
      withoutPages = encode(tag, message, blanked);
    }
    return new EncodedMessage(message.priority(), encode(tag, message, body), withoutPages);
  }

  private static byte[] encode(int tag, Message message, WireWriter body) {
    return new WireWriter().u8(message.type()).i32(tag).blob(body.toBytes()).toBytes();
  }

  /** As the peer can read it. */
  EncodedMessage fitFor(Link reader) {
    return withoutPages == null || reader.knowsPages
        ? this
        : new EncodedMessage(priority, withoutPages, null);
  }
}
