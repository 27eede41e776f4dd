package org.coppice.overlay.reach;

import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.reach.ReachMessage.CheckPort;
import org.coppice.overlay.reach.ReachMessage.Probed;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Priority;
import org.coppice.overlay.wire.Wire;
import org.coppice.overlay.wire.WireWriter;

/**
 * The helping side of a port check. The asker's own datagrams have opened its NAT to this node's
 * port, so the probe leaves from another. It goes only to the address that the link has proved.
 */
public final class Prober {
  private static final double PROBES_A_SECOND = 20;

  private final Messenger messenger;
  private final Pacer pacer;
  private final Timers timers;
  private final Drops drops;
  private final TokenBucket probes = new TokenBucket(PROBES_A_SECOND, 2 * PROBES_A_SECOND);

  private Prober(Messenger messenger, Pacer pacer, Timers timers, Drops drops) {
    this.messenger = messenger;
    this.pacer = pacer;
    this.timers = timers;
    this.drops = drops;
  }

  /** Answers checks from now on. The pacer's socket must send a probe from another port. */
  public static void serve(Messenger messenger, Pacer pacer, Timers timers, Drops drops) {
    Prober prober = new Prober(messenger, pacer, timers, drops);
    messenger.on(CheckPort.TYPE, CheckPort::read, prober::onCheck);
  }

  private void onCheck(Contact from, CheckPort check) {
    // A probe that expired in a queue would pass for a closed port.
    if (from.address().isPage() || messenger.isBehind() || !probes.take(1, timers.nowNs())) {
      drops.count(Drops.Reason.RATE_LIMITED);
      return;
    }
    byte[] probe = new WireWriter().u8(Wire.PORT_PROBE).i64(check.nonce()).toBytes();
    pacer.send(from.address(), probe, Priority.CONTROL, Nanos.SECOND);
    messenger.send(from, new Probed(check.nonce(), from.address()));
  }
}
