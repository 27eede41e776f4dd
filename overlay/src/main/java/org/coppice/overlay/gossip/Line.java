package org.coppice.overlay.gossip;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * A chat line as it travels.
 *
 * @param key the sender's public key
 * @param stamp when it was said, on the notices' clock; it rises with each line of a sender
 * @param body the name and the text, hidden if the channel is private
 */
record Line(byte[] key, long stamp, byte[] body, byte[] signature) {
  private static final String PURPOSE = "chat";

  static Line sign(Seat seat, SigningKey signer, long stamp, String name, String text) {
    byte[] key = signer.publicKey();
    byte[] plain = new WireWriter().text(name).text(text).toBytes();
    byte[] body = seat.privacy().hide(purposeOf(key), stamp, plain);
    return new Line(
        key, stamp, body, seat.epoch().sign(signer, PURPOSE, content(key, stamp, body)));
  }

  static Line read(byte[] rumor) {
    WireReader in = new WireReader(rumor);
    Line line =
        new Line(
            in.raw(ChannelKey.BYTES), in.varint(), in.blob(), in.raw(SigningKey.SIGNATURE_BYTES));
    Rumors.requireCanonical(rumor, line.toBytes());
    return line;
  }

  byte[] toBytes() {
    return new WireWriter().raw(content(key, stamp, body)).raw(signature).toBytes();
  }

  boolean isAuthentic(Seat seat) {
    return seat.epoch().verify(seat.curves(), key, PURPOSE, content(key, stamp, body), signature);
  }

  boolean isBroadcasters(Epoch epoch) {
    return Arrays.equals(key, epoch.key().bytes());
  }

  /** The first 64 bits of the key, by which a sender is shown and muted. */
  String sender() {
    return nameOf(ByteBuffer.wrap(key).getLong());
  }

  static String nameOf(long keyBits) {
    return HexFormat.of().toHexDigits(keyBits);
  }

  static boolean isName(String text) {
    return text.length() == 16 && text.chars().allMatch(c -> "0123456789abcdef".indexOf(c) >= 0);
  }

  static boolean isSayable(String name, String text) {
    return !text.isBlank()
        && Rumors.fits(name, ChatLine.MAX_NAME_CHARACTERS)
        && Rumors.fits(text, ChatLine.MAX_TEXT_CHARACTERS);
  }

  /** Null if this node cannot read it, or it is not fit to show. */
  @Nullable ChatLine reveal(Seat seat) {
    byte[] plain = seat.privacy().reveal(purposeOf(key), stamp, body);
    if (plain == null) {
      return null;
    }
    WireReader in = new WireReader(plain);
    ChatLine line = new ChatLine(sender(), in.text(), in.text(), isBroadcasters(seat.epoch()));
    return isSayable(line.name(), line.text()) ? line : null;
  }

  /** Each sender has a cipher key of its own, so two may use the same stamp as their nonce. */
  private static String purposeOf(byte[] key) {
    return PURPOSE + " " + HexFormat.of().formatHex(key);
  }

  private static byte[] content(byte[] key, long stamp, byte[] body) {
    return new WireWriter().raw(key).varint(stamp).blob(body).toBytes();
  }
}
