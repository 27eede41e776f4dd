package org.coppice.overlay.tree;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.QueueGrowth;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.tree.TreeMessage.Ping;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;

/**
 * Finds out at once if the line is thinner than the upload limit. It pings two neighbours for a
 * while, and a queue that grows towards both is this node's own. It does so once under a burst of
 * ballast, before children depend on it, and again whenever they take more than the line has been
 * seen to bear.
 */
final class Sounding {
  private static final int PEERS = 2;

  /**
   * Two children with thin downlinks look like a thin uplink, and a root's error costs everyone.
   */
  private static final int PEERS_OF_A_ROOT = 4;

  private static final int MOST_UNANSWERED = 32;
  private static final int BURST_STEPS = 6;
  private static final long BURST_STEP_NS = Nanos.millis(20);
  private static final int BALLAST_BYTES = 1100;

  /** A burst leaves room for headers, and is sized for home lines: at most 150 kB in all. */
  private static final double BURST_SHARE = 0.8;

  private static final long FASTEST_BURST = 12_500_000;

  private record Sent(long bytes, long atNs) {}

  private static final class Witness {
    final Contact peer;
    final QueueGrowth growth = new QueueGrowth();
    long lineBitsPerSecond;
    long measuredNs = Nanos.LONG_AGO;

    Witness(Contact peer) {
      this.peer = peer;
    }
  }

  private final Position position;
  private final Slots slots;
  private final Context context;
  private final Recent<Integer, Sent> sent;
  private final TokenBucket answers = new TokenBucket(200, 200);
  private List<Witness> witnesses = List.of();
  private long soundedLoad;
  private long untilNs = Nanos.LONG_AGO;
  private long tickedNs;
  private boolean hasBurst;

  Sounding(Position position, Slots slots) {
    this.position = position;
    this.slots = slots;
    context = position.context;
    // A root's viewers load its line at once, and a browser paces a page.
    hasBurst = position.isRoot() || context.self().isPage();
    sent = new Recent<>(context.timers(), MOST_UNANSWERED, position.timings.moveNs());
  }

  /** The line is the same after a restart of the source. */
  void resume(Sounding old) {
    hasBurst = old.hasBurst;
    soundedLoad = old.soundedLoad;
  }

  void tick(long tickNs) {
    long nowNs = context.nowNs();
    // A wait for the CPU or in its own pacer lengthens round trips, and says nothing of the line.
    boolean isPrompt = context.uplink().pacer().isPrompt();
    if (nowNs - tickedNs > 3 * tickNs / 2 || !isPrompt) {
      sent.clear();
    }
    tickedNs = nowNs;
    if (!hasBurst && isPrompt && position.budget.slots(0) > 1) {
      tryBurst();
    }
    long load = slots.load();
    if (4 * load > 5 * soundedLoad && !position.budget.rates().isGuess()) {
      soundedLoad = load;
      boolean isListening = witnesses.size() >= PEERS && (nowNs < untilNs || sent.size() > 0);
      witnesses = isListening ? witnesses : chooseWitnesses(true);
      untilNs = nowNs + position.timings.overdueNs();
    }
    if (nowNs < untilNs && witnesses.size() >= PEERS && isPrompt) {
      ping();
    }
  }

  private void tryBurst() {
    List<Witness> chosen = chooseWitnesses(false);
    if (chosen.size() == PEERS) {
      hasBurst = true;
      witnesses = chosen;
      untilNs = Nanos.LONG_AGO;
      // A line that is any thinner shows in the burst.
      soundedLoad = Math.max(slots.load(), (long) (burstBitsPerSecond() / 3));
      burst(BURST_STEPS);
    }
  }

  private void burst(int steps) {
    if (steps == 0 || witnesses.size() < PEERS || !context.uplink().pacer().isPrompt()) {
      return;
    }
    ping();
    double bytes = (burstBitsPerSecond() - slots.load()) / 8 * BURST_STEP_NS / Nanos.SECOND;
    for (int i = 0; i < (int) (bytes / BALLAST_BYTES); i++) {
      context.messenger().send(witnesses.get(i % PEERS).peer, new Ping(0, 0, true, BALLAST_BYTES));
    }
    context.timers().after(BURST_STEP_NS, () -> burst(steps - 1));
  }

  private double burstBitsPerSecond() {
    return BURST_SHARE * Math.min(FASTEST_BURST, context.uplink().usable());
  }

  private void ping() {
    int nonce = context.random().nextInt();
    sent.put(nonce, new Sent(context.uplink().pacer().totalSentBytes(), context.nowNs()));
    witnesses.forEach(one -> context.messenger().send(one.peer, new Ping(0, nonce, false, 0)));
  }

  void onPing(Contact from, Ping ping) {
    long nowNs = context.nowNs();
    if (!ping.isAnswer()) {
      if (context.uplink().pacer().isPrompt() && answers.take(1, nowNs)) {
        context.messenger().send(from, new Ping(0, ping.nonce(), true, 0));
      }
      return;
    }
    Sent asked = sent.get(ping.nonce());
    for (Witness witness : witnesses) {
      if (asked != null && witness.peer.id().equals(from.id())) {
        long line = witness.growth.onAnswer(asked.bytes(), asked.atNs(), nowNs);
        if (line > 0) {
          witness.lineBitsPerSecond = line;
          witness.measuredNs = nowNs;
          conclude();
        }
      }
    }
  }

  private void conclude() {
    long line = 0;
    for (Witness witness : witnesses) {
      if (context.nowNs() - witness.measuredNs > position.timings.unfedNs()) {
        return;
      }
      line = Math.max(line, witness.lineBitsPerSecond);
    }
    long measured = line;
    context.trace(() -> "measures its line at " + measured + " bit/s");
    context.uplink().onLineMeasured(measured);
    soundedLoad = Math.min(soundedLoad, measured / 2);
    untilNs = Nanos.LONG_AGO;
    witnesses = List.of();
  }

  /**
   * The nearest children that can answer, or else parents; each in a different home. Ballast goes
   * to no root, which meets every newcomer, and to no page.
   */
  private List<Witness> chooseWitnesses(boolean takesAny) {
    List<Contact> peers = new ArrayList<>();
    for (Slot child : slots.all()) {
      if (child.claim().terms().isStated() && !child.isInDoubt()) {
        peers.add(child.peer());
      }
    }
    peers.sort(Comparator.comparingLong(peer -> context.messenger().rttNs(peer.id())));
    for (int tree = 0; tree < context.layout().trees(); tree++) {
      Parent parent = position.liveParent(tree);
      if (parent != null && (takesAny || !parent.isRoot())) {
        peers.add(parent.peer());
      }
    }
    Set<Address> homes = new HashSet<>();
    return peers.stream()
        .filter(peer -> (takesAny || !peer.isPage()) && homes.add(peer.address().subscriber()))
        .limit(position.isRoot() ? PEERS_OF_A_ROOT : PEERS)
        .map(Witness::new)
        .toList();
  }
}
