package org.coppice.overlay.chat;

import java.util.List;
import org.coppice.overlay.gossip.Rumors;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * Some lines with their place in the order. It proves itself, so any peer may hand it on.
 *
 * @param number counts the batches of an epoch from 1, through all terms
 * @param since the number of the batch at which a newcomer begins
 * @param roster the serial of the committee's roster from this batch on
 * @param stamp when it was made, on the forum's clock
 */
record Batch(
    Mandate mandate,
    long number,
    long since,
    long roster,
    long stamp,
    List<SignedLine> lines,
    byte[] signature) {
  static final int MAX_LINES = 16;

  /** The most batches that a history spans. */
  static final int MAX_HISTORY = 400;

  private static final String PURPOSE = "chat batch";

  Batch signedBy(Epoch epoch, SigningKey leader) {
    return new Batch(
        mandate, number, since, roster, stamp, lines, epoch.sign(leader, PURPOSE, content()));
  }

  static Batch read(byte[] rumor) {
    WireReader in = new WireReader(rumor);
    Mandate mandate = Mandate.read(in);
    long number = in.varint();
    Batch batch =
        new Batch(
            mandate,
            number,
            number - in.count(MAX_HISTORY),
            in.varint(),
            in.varint(),
            in.list(item -> SignedLine.read(item.blob())),
            in.raw(SigningKey.SIGNATURE_BYTES));
    if (batch.since < 1 || !mandate.covers(number) || batch.lines.size() > MAX_LINES) {
      throw new MalformedException("impossible batch");
    }
    Rumors.requireCanonical(rumor, batch.toBytes());
    return batch;
  }

  byte[] toBytes() {
    return new WireWriter().raw(content()).raw(signature).toBytes();
  }

  /** Whether the leader that its mandate names has signed it. */
  boolean isLeaders(Seat seat) {
    return seat.epoch()
        .verify(seat.curves(), mandate.leader().bytes(), PURPOSE, content(), signature);
  }

  private byte[] content() {
    WireWriter out = new WireWriter().raw(mandate.toBytes());
    out.varint(number).varint(number - since).varint(roster).varint(stamp);
    return out.list(lines, (item, line) -> item.blob(line.toBytes())).toBytes();
  }
}
