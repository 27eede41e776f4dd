package org.coppice.overlay.reach;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.coppice.overlay.api.PortCheck;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.reach.ReachMessage.CheckPort;
import org.coppice.overlay.reach.ReachMessage.Probed;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.WireReader;
import org.jspecify.annotations.Nullable;

/** The asking side of port checks: it has other nodes send probes, and sees whether they come. */
public final class PortChecks {
  private static final int TRIES = 5;
  private static final long RETRY_NS = Nanos.millis(400);
  private static final int MAX_CHECKS = 16;

  /** So many probes must have been sent before their absence is put down to more than loss. */
  private static final int PROBES_FOR_CLOSED = 3;

  private final Links links;
  private final Entropy entropy;
  private final Timers timers;
  private final Map<Long, Check> byNonce = new HashMap<>();

  public PortChecks(Links links, Entropy entropy, Timers timers) {
    this.links = links;
    this.entropy = entropy;
    this.timers = timers;
    links.common().on(Probed.TYPE, Probed::read, this::onProbed);
  }

  /** There is no result if the helper is silent, or does not know port checks. */
  public void start(Address helper, Consumer<PortCheck> onResult) {
    links.dial(
        helper,
        peer -> {
          if (byNonce.size() < MAX_CHECKS) {
            Check check = new Check(peer, onResult);
            byNonce.put(check.nonce, check);
            check.ask(TRIES);
          }
        });
  }

  public void onProbe(Address from, byte[] datagram) {
    WireReader in = new WireReader(datagram);
    in.u8();
    Check check = byNonce.get(in.i64());
    // From the port that this node has sent to, it would show nothing.
    if (check != null && !from.equals(check.helper.address())) {
      check.hasProbe = true;
      check.finishIfOpen();
    }
  }

  private void onProbed(Contact from, Probed probed) {
    Check check = byNonce.get(probed.nonce());
    if (check != null && from.id().equals(check.helper.id())) {
      check.probedAt = probed.at();
      check.probesSent++;
      check.finishIfOpen();
    }
  }

  private final class Check {
    /** Only the helper reads it, so nobody else can make a port seem open. */
    final long nonce = ByteBuffer.wrap(entropy.secret(Long.BYTES)).getLong();

    final Contact helper;
    final Consumer<PortCheck> onResult;
    @Nullable Address probedAt;
    int probesSent;
    boolean hasProbe;

    Check(Contact helper, Consumer<PortCheck> onResult) {
      this.helper = helper;
      this.onResult = onResult;
    }

    void ask(int triesLeft) {
      if (!byNonce.containsKey(nonce)) {
        return;
      }
      if (triesLeft > 0) {
        links.common().send(helper, new CheckPort(nonce));
        timers.after(triesLeft == 1 ? 2 * RETRY_NS : RETRY_NS, () -> ask(triesLeft - 1));
      } else if (probesSent >= PROBES_FOR_CLOSED) {
        finish();
      } else {
        byNonce.remove(nonce);
      }
    }

    void finishIfOpen() {
      if (hasProbe && probedAt != null) {
        finish();
      }
    }

    private void finish() {
      byNonce.remove(nonce);
      // An address that the helper had no right to name has been read as blank.
      if (probedAt != null && probedAt.scope() != Address.Scope.NONE) {
        onResult.accept(new PortCheck(helper.address(), probedAt, hasProbe));
      }
    }
  }
}
