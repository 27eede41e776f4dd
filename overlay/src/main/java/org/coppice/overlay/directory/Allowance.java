package org.coppice.overlay.directory;

import java.util.function.BiConsumer;
import java.util.function.Function;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.WireReader;

/** How much work each subscriber's line may ask of a directory node, and all of them together. */
final class Allowance {
  /** A unit is about one answer, or one signature to check. */
  private static final int A_SECOND = 200;

  private static final int AT_ONCE = 1000;

  private final DirectoryContext context;
  private final Recent<Address, TokenBucket> shares;
  private final TokenBucket all = new TokenBucket(20 * A_SECOND, 10 * AT_ONCE);

  Allowance(DirectoryContext context) {
    this.context = context;
    shares = new Recent<>(context.timers(), 4096, Nanos.seconds(AT_ONCE / A_SECOND));
  }

  /** A refusal is counted. */
  boolean grants(Contact peer, int units) {
    boolean grants =
        shares
                .renew(peer.address().subscriber(), () -> new TokenBucket(A_SECOND, AT_ONCE))
                .take(units, context.nowNs())
            && all.take(units, context.nowNs());
    if (!grants) {
      context.drops().count(Drops.Reason.RATE_LIMITED);
    }
    return grants;
  }

  /** Handles a kind of question, as far as its senders' shares go. */
  <Q extends DirectoryQuestion> void serve(
      int type, Function<WireReader, Q> reader, int units, BiConsumer<Contact, Q> handler) {
    context
        .messenger()
        .on(
            type,
            reader,
            (from, question) -> {
              if (grants(from, units)) {
                handler.accept(from, question);
              }
            });
  }
}
