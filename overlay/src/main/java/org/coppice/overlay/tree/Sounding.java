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
 * Finds out at once if the line is thinner than the upload limit. Whenever the children take more
 * than the line has been seen to bear, it pings two neighbours for a while; a queue that grows
 * towards both is this node's own.
 */
final class Sounding {
  private static final int PEERS = 2;
  private static final int MOST_UNANSWERED = 32;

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

  Sounding(Position position, Slots slots) {
    this.position = position;
    this.slots = slots;
    context = position.context;
    sent = new Recent<>(context.timers(), MOST_UNANSWERED, position.timings.moveNs());
  }

  void tick(long tickNs) {
    long nowNs = context.nowNs();
    // A wait for the CPU or in its own pacer lengthens round trips, and says nothing of the line.
    boolean isPrompt = context.uplink().pacer().isPrompt();
    if (nowNs - tickedNs > 3 * tickNs / 2 || !isPrompt) {
      sent.clear();
    }
    tickedNs = nowNs;
    long load = slots.load();
    if (4 * load > 5 * soundedLoad && !position.budget.rates().isGuess()) {
      soundedLoad = load;
      witnesses = nowNs < untilNs && witnesses.size() == PEERS ? witnesses : chooseWitnesses();
      untilNs = nowNs + position.timings.overdueNs();
    }
    if (nowNs < untilNs && witnesses.size() == PEERS && isPrompt) {
      int nonce = context.random().nextInt();
      sent.put(nonce, new Sent(context.uplink().pacer().totalSentBytes(), nowNs));
      witnesses.forEach(one -> context.messenger().send(one.peer, new Ping(0, nonce, false)));
    }
  }

  void onPing(Contact from, Ping ping) {
    long nowNs = context.nowNs();
    if (!ping.isAnswer()) {
      if (context.uplink().pacer().isPrompt() && answers.take(1, nowNs)) {
        context.messenger().send(from, new Ping(0, ping.nonce(), true));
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

  /** The nearest children that can answer, or else parents; each in a different home. */
  private List<Witness> chooseWitnesses() {
    List<Contact> peers = new ArrayList<>();
    for (Slot child : slots.all()) {
      if (child.claim().terms().isStated() && !child.isInDoubt()) {
        peers.add(child.peer());
      }
    }
    peers.sort(Comparator.comparingLong(peer -> context.messenger().rttNs(peer.id())));
    for (int tree = 0; tree < context.layout().trees(); tree++) {
      Parent parent = position.liveParent(tree);
      if (parent != null) {
        peers.add(parent.peer());
      }
    }
    Set<Address> homes = new HashSet<>();
    return peers.stream()
        .filter(peer -> homes.add(peer.address().subscriber()))
        .limit(PEERS)
        .map(Witness::new)
        .toList();
  }
}
