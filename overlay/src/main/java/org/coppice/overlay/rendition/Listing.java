package org.coppice.overlay.rendition;

import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * The source's word on one rendition.
 *
 * @param seats for about how many more viewers its trees have free slots
 * @param call the chance, of {@link #CERTAIN}, with which a player should begin to help carry it.
 *     For the first rendition: with which one that brings no upload should leave it to others
 */
record Listing(int number, long bitsPerSecond, Rates rates, int seats, int call) {
  static final int CERTAIN = 255;
  static final int MAX_SEATS = 255;

  static Listing read(WireReader in) {
    return new Listing(
        in.count(Rendition.MAX_ADDED), in.varint(), Rates.read(in, in.bool()), in.u8(), in.u8());
  }

  void write(WireWriter out) {
    rates.write(out.varint(number).varint(bitsPerSecond).bool(rates.isGuess()));
    out.u8(seats).u8(call);
  }
}
