package org.coppice.overlay.directory;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/** A channel's entry in the directory, signed with the channel's key. It is kept as it came. */
final class ChannelRecord {
  static final int MAX_BYTES = 1000;

  /** Leaves room to add to a version without overflow. */
  private static final long MAX_VERSION = 1L << 56;

  private static final byte[] PURPOSE = "coppice/1 directory".getBytes(StandardCharsets.US_ASCII);

  final ChannelKey key;
  final long position;

  /** Seconds since 1970 when it was signed, or more if an earlier record had as much. */
  final long version;

  final Heartbeat anchor;
  final RecordContent content;
  private final byte[] bytes;

  /** Fields after those that it knows are signed and passed on like the rest. */
  private ChannelRecord(byte[] bytes) {
    this.bytes = bytes;
    WireReader in = new WireReader(bytes).slice(bytes.length - SigningKey.SIGNATURE_BYTES);
    key = new ChannelKey(in.raw(ChannelKey.BYTES));
    position = Region.positionOf(key);
    version = in.varint();
    anchor = Heartbeat.read(in);
    content = RecordContent.read(in);
    if (bytes.length > MAX_BYTES || version > MAX_VERSION || anchor.number() != 0) {
      throw new MalformedException("not a record");
    }
  }

  static ChannelRecord sign(SigningKey key, long version, Heartbeat anchor, RecordContent content) {
    WireWriter out = new WireWriter().raw(key.publicKey()).varint(version);
    anchor.write(out);
    content.write(out);
    return new ChannelRecord(out.raw(key.sign(signed(out.toBytes()))).toBytes());
  }

  static ChannelRecord read(WireReader in) {
    return new ChannelRecord(in.blob());
  }

  private static byte[] signed(byte[] body) {
    return new WireWriter().raw(PURPOSE).raw(body).toBytes();
  }

  void write(WireWriter out) {
    out.blob(bytes);
  }

  /** At least the bytes that {@link #write} takes. */
  int size() {
    return bytes.length + 2;
  }

  boolean isAuthentic(Curves curves) {
    int end = bytes.length - SigningKey.SIGNATURE_BYTES;
    return curves.verify(
        key.bytes(),
        signed(Arrays.copyOf(bytes, end)),
        Arrays.copyOfRange(bytes, end, bytes.length));
  }

  boolean isSameAs(ChannelRecord other) {
    return Arrays.equals(bytes, other.bytes);
  }
}
