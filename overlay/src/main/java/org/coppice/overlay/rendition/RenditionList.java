package org.coppice.overlay.rendition;

import java.util.List;
import java.util.function.IntPredicate;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * A channel's renditions, which replaces any list with a lower version.
 *
 * @param all the first rendition, and then the others by falling bitrate
 */
record RenditionList(long version, List<Listing> all) {
  private static final String PURPOSE = "renditions";

  /** What holds until the source has signed a list. */
  static RenditionList ofFirst(Rates rates) {
    return new RenditionList(0, List.of(new Listing(0, 0, rates, 1, 0)));
  }

  /** Returns null unless the source signed these bytes in this epoch, and they make sense. */
  static @Nullable RenditionList verify(byte[] signed, Epoch epoch, Curves curves) {
    try {
      WireReader outer = new WireReader(signed);
      byte[] body = outer.blob();
      byte[] signature = outer.raw(SigningKey.SIGNATURE_BYTES);
      RenditionList list = read(new WireReader(body));
      return list.isSound() && epoch.verify(curves, PURPOSE, body, signature) ? list : null;
    } catch (MalformedException e) {
      return null;
    }
  }

  private static RenditionList read(WireReader in) {
    return new RenditionList(in.varint(), in.list(Listing::read));
  }

  byte[] sign(Epoch epoch, SigningKey key) {
    byte[] body =
        new WireWriter().varint(version).list(all, (out, one) -> one.write(out)).toBytes();
    return new WireWriter().blob(body).raw(epoch.sign(key, PURPOSE, body)).toBytes();
  }

  /** A rendition's place from the top, or -1 if it is not listed. */
  int rank(int number) {
    for (int rank = 0; rank < all.size(); rank++) {
      if (all.get(rank).number() == number) {
        return rank;
      }
    }
    return -1;
  }

  boolean has(int number) {
    return rank(number) >= 0;
  }

  Listing get(int number) {
    return all.get(rank(number));
  }

  Listing lowest() {
    return all.get(all.size() - 1);
  }

  List<Listing> above(int number) {
    return all.subList(0, Math.max(0, rank(number)));
  }

  /** Highest first. Everything is below one that is not listed. */
  List<Listing> below(int number) {
    return all.subList(rank(number) + 1, all.size());
  }

  /** By ratio, so that 1M is nearer to 2M than to 400k. */
  Listing nearest(long bitsPerSecond) {
    Listing nearest = all.get(0);
    for (Listing one : all) {
      nearest = distance(one, bitsPerSecond) < distance(nearest, bitsPerSecond) ? one : nearest;
    }
    return nearest;
  }

  List<Rendition> describe(IntPredicate isCarried) {
    return all.size() < 2
        ? List.of()
        : all.stream()
            .map(it -> new Rendition(it.number(), it.bitsPerSecond(), isCarried.test(it.number())))
            .toList();
  }

  private static double distance(Listing listing, long bitsPerSecond) {
    double ratio = (double) Math.max(1, listing.bitsPerSecond()) / bitsPerSecond;
    return Math.max(ratio, 1 / ratio);
  }

  private boolean isSound() {
    return rank(0) == 0 && all.stream().map(Listing::number).distinct().count() == all.size();
  }
}
