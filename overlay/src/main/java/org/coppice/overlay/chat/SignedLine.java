package org.coppice.overlay.chat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.gossip.Epidemic;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.Rumors;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * A chat line as it travels.
 *
 * @param key the sender's public key
 * @param stamp when it was said, on the forum's clock; it rises with each line of a sender
 * @param body the name and the text, hidden if the channel is private
 * @param id the first 64 bits of its hash
 */
record SignedLine(byte[] key, long stamp, byte[] body, byte[] signature, long id) {
  /** How far a line's stamp may be from the clock when it is taken. */
  static final long MAX_AGE_TICKS = Nanos.seconds(60) / Forum.TICK_NS;

  private static final String PURPOSE = "chat";

  /** The longest name and text at four bytes a character, encrypted. */
  private static final int MAX_BODY_BYTES = 2148;

  SignedLine(byte[] key, long stamp, byte[] body, byte[] signature) {
    this(
        key,
        stamp,
        body,
        signature,
        Rumors.idOf(new WireWriter().raw(content(key, stamp, body)).raw(signature).toBytes()));
  }

  static SignedLine sign(Seat seat, SigningKey signer, long stamp, String name, String text) {
    byte[] key = signer.publicKey();
    byte[] plain = new WireWriter().text(name).text(text).toBytes();
    byte[] body = seat.privacy().hide(purposeOf(key), stamp, plain);
    return new SignedLine(
        key, stamp, body, seat.epoch().sign(signer, PURPOSE, content(key, stamp, body)));
  }

  static SignedLine read(byte[] rumor) {
    WireReader in = new WireReader(rumor);
    SignedLine line =
        new SignedLine(
            in.raw(ChannelKey.BYTES), in.varint(), in.blob(), in.raw(SigningKey.SIGNATURE_BYTES));
    if (line.body.length > MAX_BODY_BYTES) {
      throw new MalformedException("longer than any line");
    }
    Rumors.requireCanonical(rumor, line.toBytes());
    return line;
  }

  byte[] toBytes() {
    return new WireWriter().raw(content(key, stamp, body)).raw(signature).toBytes();
  }

  /** About the bytes that one copy takes on the wire. The broadcaster's are not counted. */
  int cost(Epoch epoch) {
    return isBroadcasters(epoch)
        ? 0
        : key.length + body.length + signature.length + 4 + Epidemic.OVERHEAD_BYTES;
  }

  boolean isAuthentic(Seat seat) {
    return seat.epoch().verify(seat.curves(), key, PURPOSE, content(key, stamp, body), signature);
  }

  boolean isBroadcasters(Epoch epoch) {
    return Arrays.equals(key, epoch.key().bytes());
  }

  boolean isFreshAt(long clock) {
    return Math.abs(stamp - clock) <= MAX_AGE_TICKS;
  }

  boolean isMuted(Epoch epoch, Notices notices) {
    return notices.muted().contains(sender()) && !isBroadcasters(epoch);
  }

  /** The first 64 bits of the key, by which a sender is shown and muted. */
  String sender() {
    return senderOf(key);
  }

  static String senderOf(byte[] key) {
    return Rumors.nameOf(ByteBuffer.wrap(key).getLong());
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
    try {
      WireReader in = new WireReader(plain);
      ChatLine line =
          new ChatLine(
              sender(), in.text(), in.text(), isBroadcasters(seat.epoch()), Rumors.nameOf(id()));
      return isSayable(line.name(), line.text()) ? line : null;
    } catch (MalformedException e) {
      return null;
    }
  }

  /** Each sender has a cipher key of its own, so two may use the same stamp as their nonce. */
  private static String purposeOf(byte[] key) {
    return PURPOSE + " " + HexFormat.of().formatHex(key);
  }

  private static byte[] content(byte[] key, long stamp, byte[] body) {
    return new WireWriter().raw(key).varint(stamp).blob(body).toBytes();
  }
}
