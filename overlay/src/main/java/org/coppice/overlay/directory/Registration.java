package org.coppice.overlay.directory;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.TokenBucket;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a source's record in the directory. It tells every node that the source names, and turns to
 * spare ones that they have told it of only while none of those keeps the record.
 */
public final class Registration {
  private static final long BEAT_NS = Nanos.seconds(Heartbeat.PERIOD_S);
  private static final long PATIENCE_NS = Nanos.seconds(2);

  /** By then a node has heard from the channel's group whether that holds a newer record. */
  private static final long RECHECK_NS = Nanos.seconds(2);

  private static final int SPARES_IN_USE = 2;

  /** The year 2200. A node's word for the date is not signed, so it must not use up versions. */
  private static final long LATEST_DATE_S = 7_258_118_400L;

  /** Where the record stands with one node. */
  private enum Standing {
    UNTOLD,
    KEPT,
    FAILED
  }

  private static final class Tie {
    Standing standing = Standing.UNTOLD;
    long dueNs = Nanos.LONG_AGO;
  }

  private record Issue(ChannelRecord signed, List<Heartbeat> chain, long atNs) {}

  private final DirectoryContext context;
  private final SigningKey key;
  private final Alarm alarm;
  private final Map<Address, Tie> named = new LinkedHashMap<>();
  private final Map<Address, Tie> spares = new LinkedHashMap<>();
  private final TokenBucket changes = new TokenBucket(1 / 5.0, 6);
  private final TokenBucket recounts = new TokenBucket(1 / 60.0, 3);
  private Supplier<RecordContent> content;
  private @Nullable Issue issue;

  /** The least version that the nodes will take. */
  private long floor;

  /** It does nothing until it is given nodes. */
  public Registration(DirectoryContext context, SigningKey key, Supplier<RecordContent> content) {
    this.context = context;
    this.key = key;
    this.content = content;
    alarm = new Alarm(context.timers(), this::update);
    context.inquiries().expect(DirectoryAnswer.Receipt.TYPE, DirectoryAnswer.Receipt::read);
  }

  public void setNodes(List<Address> nodes) {
    named.keySet().retainAll(nodes);
    nodes.forEach(node -> named.putIfAbsent(node, new Tie()));
    spares.keySet().removeAll(named.keySet());
    alarm.after(0);
  }

  /** Takes the channel off the list at once, and not only when its record lapses. */
  public void end() {
    content = () -> RecordContent.ENDED;
    if (issue != null) {
      sign(RecordContent.ENDED);
      update();
    }
  }

  private void update() {
    if (named.isEmpty()) {
      return;
    }
    alarm.after(Nanos.SECOND);
    RecordContent all = content.get();
    RecordContent wanted =
        issue != null && issue.signed.content.equals(all) ? all : fitForNodes(all);
    Issue current = issue == null || isStale(issue, wanted) ? sign(wanted) : issue;
    inUse()
        .forEach(
            (node, tie) -> {
              if (context.nowNs() >= tie.dueNs) {
                announce(current, node, tie);
              }
            });
  }

  /** A public directory is not told the addresses of the local network. */
  private RecordContent fitForNodes(RecordContent all) {
    Address nearest = Collections.min(named.keySet(), Comparator.comparing(Address::scope));
    return new RecordContent(all.addressesFor(nearest), all.billing());
  }

  private boolean isStale(Issue last, RecordContent wanted) {
    RecordContent said = last.signed.content;
    if (context.nowNs() - last.atNs >= Heartbeat.LAST * BEAT_NS) {
      return true;
    }
    if (last.signed.version < floor || !said.isLike(wanted)) {
      return changes.take(1, context.nowNs());
    }
    return Math.abs(wanted.audience() - said.audience()) > said.audience() / 10
        && recounts.take(1, context.nowNs());
  }

  private Issue sign(RecordContent wanted) {
    long version = Math.max(floor, context.calendarMs().getAsLong() / 1000);
    if (issue != null) {
      version =
          Math.max(
              version, issue.signed.version + (context.nowNs() - issue.atNs) / Nanos.SECOND + 1);
    }
    List<Heartbeat> chain = Heartbeat.chain(context.entropy());
    Issue next =
        new Issue(ChannelRecord.sign(key, version, chain.get(0), wanted), chain, context.nowNs());
    issue = next;
    inUse().values().forEach(tie -> tie.dueNs = Nanos.LONG_AGO);
    return next;
  }

  private Map<Address, Tie> inUse() {
    for (Tie tie : named.values()) {
      if (tie.standing != Standing.FAILED) {
        return named;
      }
    }
    Map<Address, Tie> all = new LinkedHashMap<>(named);
    spares.entrySet().stream()
        .limit(SPARES_IN_USE)
        .forEach(it -> all.put(it.getKey(), it.getValue()));
    return all;
  }

  private void announce(Issue current, Address node, Tie tie) {
    int number = (int) ((context.nowNs() - current.atNs) / BEAT_NS);
    Heartbeat beat = current.chain.get(number);
    int wanted = Math.max(1, DirectoryQuestion.Announce.MAX_SPARES - spares.size());
    boolean isFirst = tie.standing != Standing.KEPT;
    tie.dueNs = isFirst ? context.nowNs() + RECHECK_NS : current.atNs + (number + 1) * BEAT_NS;
    context
        .inquiries()
        .ask(
            node,
            id -> new DirectoryQuestion.Announce(id, current.signed, beat, wanted),
            DirectoryAnswer.Receipt.class,
            PATIENCE_NS,
            receipt -> onReceipt(node, tie, receipt));
  }

  private void onReceipt(Address node, Tie tie, DirectoryAnswer.@Nullable Receipt receipt) {
    boolean isKept = receipt != null && receipt.isKept();
    if (!isKept) {
      tie.dueNs = context.nowNs() + (tie.standing == Standing.FAILED ? BEAT_NS / 3 : 0);
      if (spares.remove(node) != null && spares.size() < SPARES_IN_USE) {
        // It may be this line that is down.
        spares.put(node, tie);
      }
    }
    tie.standing = isKept ? Standing.KEPT : Standing.FAILED;
    if (receipt != null) {
      receipt.spares().stream()
          .limit(DirectoryQuestion.Announce.MAX_SPARES)
          .forEach(this::addSpare);
      raiseFloor(receipt);
    }
  }

  private void addSpare(Address node) {
    if (node.scope() == Address.Scope.NONE || named.containsKey(node) || spares.containsKey(node)) {
      return;
    }
    spares.put(node, new Tie());
    if (spares.size() > DirectoryQuestion.Announce.MAX_SPARES) {
      spares.remove(List.copyOf(spares.keySet()).get(SPARES_IN_USE));
    }
  }

  /** An earlier run may have had a clock that was ahead, or this one's may be behind. */
  private void raiseFloor(DirectoryAnswer.Receipt receipt) {
    long before = floor;
    Copy rival = receipt.rival();
    floor = Math.max(floor, Math.min(LATEST_DATE_S, receipt.dateS()));
    if (rival != null
        && issue != null
        && rival.signed().key.equals(issue.signed.key)
        && !rival.signed().isSameAs(issue.signed)
        && rival.beat().follows(rival.signed().anchor)
        && context.trusts(rival.signed())) {
      floor = Math.max(floor, rival.stamp() + 1);
    }
    if (floor > before) {
      alarm.after(0);
    }
  }
}
