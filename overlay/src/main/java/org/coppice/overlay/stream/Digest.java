package org.coppice.overlay.stream;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * A block's signed description, with the hash of each fragment. Any one copy checks the fragments
 * of every tree.
 */
public final class Digest {
  static final int START = 1;
  static final int END = 2;
  static final int IDLE = 4;

  /** The last start is too far back to catch up from, but will do for a still picture. */
  static final int DISTANT_START = 32;

  static final int NO_START = 0xFFFF;
  private static final int GUESSED_RATES = 8;
  private static final int HAS_MOMENT = 16;
  private static final int HASH_BYTES = 16;
  private static final String PURPOSE = "block";

  /** Type, epoch tag, pulse and tree. They differ from hop to hop, and are not signed. */
  private static final int ROUTING_BYTES = 10;

  /**
   * The signed fields, but for the hashes.
   *
   * @param closedMs the source's clock when the block closed; it wraps
   * @param spanMs how long before that its first byte came in
   * @param sinceStart how many blocks back playback can start, or {@link #NO_START}
   * @param length of the coded content; 0 for a block that only shows that the source lives
   */
  record Header(
      int block, int closedMs, int spanMs, int flags, int sinceStart, Rates rates, int length) {}

  private final byte[] datagram;
  private final Header header;
  private final Shape shape;
  private final int hashesAt;
  private final @Nullable Integer moment;

  /** Parses a datagram, which is not to be trusted before {@link #isAuthentic}. */
  Digest(byte[] datagram, Layout layout) {
    this.datagram = datagram;
    WireReader in = new WireReader(datagram);
    in.slice(ROUTING_BYTES);
    int block = in.i32();
    int closedMs = in.i32();
    int spanMs = in.u8();
    int flags = in.u8();
    header =
        new Header(
            block,
            closedMs,
            spanMs,
            flags,
            in.u16(),
            Rates.read(in, (flags & GUESSED_RATES) != 0),
            in.count(Shape.maxLength(layout)));
    shape = Shape.of(layout, header.length());
    hashesAt = datagram.length - in.remaining();
    in.slice(shape.total() * HASH_BYTES);
    moment = (flags & HAS_MOMENT) == 0 ? null : in.i32();
    in.slice(SigningKey.SIGNATURE_BYTES);
  }

  static Digest sign(
      Epoch epoch, SigningKey key, Header header, byte[][] fragments, MessageDigest sha256) {
    return sign(epoch, key, header, fragments, null, sha256);
  }

  static Digest sign(
      Epoch epoch,
      SigningKey key,
      Header header,
      byte[][] fragments,
      @Nullable Integer moment,
      MessageDigest sha256) {
    WireWriter out =
        new WireWriter().i32(header.block()).i32(header.closedMs()).u8(header.spanMs());
    out.u8(
            header.flags()
                | (header.rates().isGuess() ? GUESSED_RATES : 0)
                | (moment == null ? 0 : HAS_MOMENT))
        .u16(header.sinceStart());
    header.rates().write(out);
    out.varint(header.length());
    for (byte[] fragment : fragments) {
      out.raw(Arrays.copyOf(Fragment.hash(fragment, sha256), HASH_BYTES));
    }
    if (moment != null) {
      out.i32(moment);
    }
    byte[] content = out.toBytes();
    WireWriter whole = new WireWriter().u8(Wire.DIGEST).i32(epoch.tag()).i32(header.block()).u8(0);
    return new Digest(
        whole.raw(content).raw(epoch.sign(key, PURPOSE, content)).toBytes(), epoch.layout());
  }

  static int pulseOf(byte[] datagram) {
    return ByteBuffer.wrap(datagram).getInt(5);
  }

  static int treeOf(byte[] datagram) {
    return datagram[9] & 0xFF;
  }

  static int blockOf(byte[] datagram) {
    WireReader in = new WireReader(datagram);
    in.slice(ROUTING_BYTES);
    return in.i32();
  }

  boolean isAuthentic(Epoch epoch, Curves curves) {
    int signatureAt = datagram.length - SigningKey.SIGNATURE_BYTES;
    return epoch.verify(
        curves,
        PURPOSE,
        Arrays.copyOfRange(datagram, ROUTING_BYTES, signatureAt),
        Arrays.copyOfRange(datagram, signatureAt, datagram.length));
  }

  boolean isRepeatedBy(byte[] other) {
    return Arrays.equals(
        datagram, ROUTING_BYTES, datagram.length, other, ROUTING_BYTES, other.length);
  }

  /** Whether a fragment datagram holds what the source signed for its index. */
  boolean covers(byte[] fragment, MessageDigest sha256) {
    int index = Fragment.index(fragment);
    int at = hashesAt + index * HASH_BYTES;
    return index < shape.total()
        && Arrays.equals(
            Fragment.hash(fragment, sha256), 0, HASH_BYTES, datagram, at, at + HASH_BYTES);
  }

  byte[] toDatagram(int tree, int pulse) {
    return ByteBuffer.wrap(datagram.clone())
        .put(0, (byte) Wire.DIGEST)
        .putInt(5, pulse)
        .put(9, (byte) tree)
        .array();
  }

  public byte[] toRepairDatagram() {
    return Fragment.withType(datagram, Wire.REPAIR_DIGEST);
  }

  public Shape shape() {
    return shape;
  }

  Header header() {
    return header;
  }

  /** A start's timestamp, which is the same in all renditions, if the source gave one. */
  public @Nullable Integer moment() {
    return moment;
  }

  boolean has(int flag) {
    return (header.flags() & flag) != 0;
  }

  boolean isEmpty() {
    return header.length() == 0;
  }

  int datagramBytes() {
    return datagram.length;
  }
}
