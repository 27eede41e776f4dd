package org.coppice.overlay.root;

import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * A root's proof that it is one. The epoch names the source; a mirror also shows the source's
 * signature over its own id.
 *
 * @param rates so that a joiner can count its slots before the first digest
 * @param renditions the source's signed list of them, if it has added any, so that a joiner can
 *     begin with the right one
 */
public record Warrant(
    Epoch epoch, Rates rates, byte @Nullable [] grant, byte @Nullable [] renditions) {
  private static final String PURPOSE = "mirror";

  public Warrant(Epoch epoch, Rates rates, byte @Nullable [] grant) {
    this(epoch, rates, grant, null);
  }

  static Warrant read(WireReader in) {
    return new Warrant(
        Epoch.read(in),
        Rates.read(in, in.bool()),
        in.optional(reader -> reader.raw(SigningKey.SIGNATURE_BYTES)),
        in.remaining() == 0 ? null : in.optional(WireReader::blob));
  }

  void write(WireWriter out) {
    epoch.write(out);
    rates.write(out.bool(rates.isGuess()));
    out.optional(grant, WireWriter::raw);
    if (renditions != null) {
      out.optional(renditions, WireWriter::blob);
    }
  }

  Warrant grantedTo(NodeId mirror, SigningKey key) {
    return new Warrant(
        epoch,
        rates,
        epoch.sign(key, PURPOSE, new WireWriter().nodeId(mirror).toBytes()),
        renditions);
  }

  boolean isHeldBy(NodeId root, Curves curves) {
    return epoch.isAuthentic(curves)
        && (grant == null
            ? root.equals(epoch.source())
            : epoch.verify(curves, PURPOSE, new WireWriter().nodeId(root).toBytes(), grant));
  }
}
