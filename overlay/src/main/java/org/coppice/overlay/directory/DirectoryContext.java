package org.coppice.overlay.directory;

import java.util.function.LongSupplier;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Drops;

/** What every part of the directory's protocol works with. */
public record DirectoryContext(
    Links links,
    Inquiries inquiries,
    Timers timers,
    Entropy entropy,
    Curves curves,
    LongSupplier calendarMs,
    Drops drops) {
  /** The same, with timers that can be closed by themselves. */
  public DirectoryContext within(Timers own) {
    return new DirectoryContext(links, inquiries, own, entropy, curves, calendarMs, drops);
  }

  Messenger messenger() {
    return links.common();
  }

  long nowNs() {
    return timers.nowNs();
  }

  /** Checks a record that a peer has sent. A forgery is counted. */
  boolean trusts(ChannelRecord signed) {
    boolean isAuthentic = signed.isAuthentic(curves);
    if (!isAuthentic) {
      drops.count(Drops.Reason.FORGED);
    }
    return isAuthentic;
  }
}
