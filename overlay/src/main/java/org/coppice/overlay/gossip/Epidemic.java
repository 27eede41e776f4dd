package org.coppice.overlay.gossip;

import java.util.Arrays;
import java.util.SortedMap;
import java.util.TreeMap;
import org.coppice.overlay.gossip.GossipMessage.Part;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * The gossip engine. It takes each rumor once, has it judged, and passes it on in rounds to the
 * targets of its {@link Choice}, within a budget.
 */
public final class Epidemic {
  public static final long ROUND_NS = Nanos.millis(250);

  /** About what IP, UDP and the link add to a message. */
  public static final int OVERHEAD_BYTES = 80;

  private static final int BYTES_A_SECOND = 24_000;
  private static final int BURST_BYTES = 64_000;
  private static final long MEMORY_NS = Nanos.seconds(130);

  /** Decides whether a rumor that is new to this node is real. */
  public interface Judge {
    /** Returns what to do with it once it has been passed on, or null to drop it. */
    @Nullable Runnable judge(Contact from, byte[] rumor);
  }

  /** What travels, and how many rumors of it are remembered. */
  public enum Kind {
    DIRECTORY(Part.DIRECTORY, 64),
    NOTICE(Part.NOTICE, 16),
    CENSUS(Part.CENSUS, 2),
    CHAT(Part.CHAT, 2048),
    SAMPLE(Part.SAMPLE, 64),
    BATCH(Part.BATCH, 32),
    BATCH_COPY(Part.BATCH_COPY, 0),
    SUBMISSION(Part.SUBMISSION, 0);

    private final int type;
    private final int remembered;

    Kind(int type, int remembered) {
      this.type = type;
      this.remembered = remembered;
    }

    public int type() {
      return type;
    }
  }

  private record PartsOf(NodeId sender, int tag, int count) {}

  private final Messenger messenger;
  private final Timers timers;
  private final Kind kind;
  private final Choice choice;
  private final Judge judge;
  private final Recent<Long, Boolean> seen;
  private final Recent<PartsOf, SortedMap<Integer, byte[]>> unfinished;
  private final TokenBucket budget;

  public Epidemic(Messenger messenger, Timers timers, Kind kind, Choice choice, Judge judge) {
    this.messenger = messenger;
    this.timers = timers;
    this.kind = kind;
    this.choice = choice;
    this.judge = judge;
    // Chat's leader sends each batch to the whole committee.
    int rate = kind == Kind.BATCH_COPY ? 4 * BYTES_A_SECOND : BYTES_A_SECOND;
    budget = new TokenBucket(rate, Math.max(rate, BURST_BYTES));
    seen = new Recent<>(timers, kind.remembered, MEMORY_NS);
    unfinished = new Recent<>(timers, 16, Nanos.seconds(5));
    messenger.on(kind.type, in -> Part.read(kind.type, in), this::onPart);
  }

  /** Spreads a rumor of this node's own. */
  public void start(byte[] rumor) {
    long id = Rumors.idOf(rumor);
    seen.put(id, true);
    spread(new Choice.Arrival(id, rumor, null, Choice.START, true));
  }

  /** Sends one copy, outside any plan. */
  public void tell(Contact peer, byte[] rumor) {
    tell(new Choice.Target(peer, Choice.START), rumor);
  }

  void tell(Choice.Target target, byte[] rumor) {
    int count = Math.max(1, (rumor.length + Part.MAX_BYTES - 1) / Part.MAX_BYTES);
    if (!budget.take(rumor.length + count * OVERHEAD_BYTES, timers.nowNs())) {
      return;
    }
    int tag = count == 1 ? 0 : (int) (Rumors.idOf(rumor) & 0xFFFF);
    for (int index = 0; index < count; index++) {
      int from = index * Part.MAX_BYTES;
      byte[] bytes = Arrays.copyOfRange(rumor, from, Math.min(rumor.length, from + Part.MAX_BYTES));
      messenger.send(target.peer(), new Part(kind.type, target.mark(), tag, index, count, bytes));
    }
  }

  private void onPart(Contact from, Part part) {
    byte[] rumor = part.count() == 1 ? part.bytes() : join(from, part);
    if (rumor == null) {
      return;
    }
    long id = Rumors.idOf(rumor);
    if (seen.contains(id)) {
      spread(new Choice.Arrival(id, rumor, from, part.mark(), false));
      return;
    }
    Runnable take = judge.judge(from, rumor);
    if (take != null) {
      seen.put(id, true);
      // In this order, a new leaf box map travels by the old one.
      spread(new Choice.Arrival(id, rumor, from, part.mark(), true));
      take.run();
    }
  }

  /** Parts are kept apart by sender, so a forged one spoils only its sender's copy. */
  private byte @Nullable [] join(Contact from, Part part) {
    PartsOf key = new PartsOf(from.id(), part.tag(), part.count());
    SortedMap<Integer, byte[]> parts = unfinished.renew(key, TreeMap::new);
    parts.put(part.index(), part.bytes());
    if (parts.size() < part.count()) {
      return null;
    }
    unfinished.remove(key);
    WireWriter whole = new WireWriter();
    parts.values().forEach(whole::raw);
    return whole.toBytes();
  }

  private void spread(Choice.Arrival arrival) {
    run(arrival.bytes(), choice.plan(arrival), 0);
  }

  private void run(byte[] rumor, Choice.Plan plan, int round) {
    if (round < plan.rounds()) {
      plan.targets().apply(round).forEach(target -> tell(target, rumor));
    }
    if (round + 1 < plan.rounds()) {
      timers.after(ROUND_NS, () -> run(rumor, plan, round + 1));
    }
  }
}
