package org.coppice.overlay.chat;

import java.util.List;
import java.util.Objects;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.time.Alarm;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Recent;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;

/**
 * What lets an elected leader order: a majority of the committee, and the source, have promised not
 * to replace it yet. A leader that is cut off or stalls has therefore stopped before the next one
 * starts.
 */
final class Lease {
  /** What members grant a new leader unasked, from when they learn of it. */
  static final long FIRST_NS = Nanos.seconds(1);

  static final long LONGEST_NS = Nanos.millis(2500);

  private static final long BUSY_BEAT_NS = Nanos.millis(150);
  private static final long IDLE_BEAT_NS = Nanos.millis(500);
  private static final long BUSY_NS = Nanos.seconds(10);
  private static final int MISSED_BEATS = 3;

  private final Messenger messenger;
  private final Timers timers;
  private final Transcript transcript;
  private final Council council;
  private final Alarm beating;
  private final long startNs;
  private final Recent<NodeId, Long> promisedUntilNs;
  private long firstUntilNs = Nanos.LONG_AGO;
  private long sourceUntilNs = Nanos.LONG_AGO;
  private long sourceBeatNs = Nanos.LONG_AGO;
  private long busyNs = Nanos.LONG_AGO;

  Lease(Chat.Parts parts) {
    messenger = parts.seat().messenger();
    timers = parts.timers();
    transcript = parts.transcript();
    council = parts.council();
    startNs = timers.nowNs();
    promisedUntilNs = new Recent<>(timers, 64, LONGEST_NS);
    beating = new Alarm(timers, this::beat);
    messenger.on(ChatMessage.Promise.TYPE, ChatMessage.Promise::read, this::onPromise);
  }

  /** This node has won. No promise to it can be older than its claim. */
  void begin(long claimedNs) {
    promisedUntilNs.clear();
    firstUntilNs = claimedNs + FIRST_NS;
    sourceUntilNs = claimedNs + Registrar.PROMISE_NS;
    beating.after(0);
  }

  /** While people talk, the leader beats faster, and is replaced sooner. */
  void onOrdered() {
    busyNs = timers.nowNs();
  }

  boolean isHeld() {
    return council.holdsMandate() && hasMajority() && timers.nowNs() < sourceUntilNs;
  }

  private boolean hasMajority() {
    long nowNs = timers.nowNs();
    long promised =
        council.others().stream()
            .filter(it -> Objects.requireNonNullElse(promisedUntilNs.get(it.id()), nowNs) > nowNs)
            .count();
    return nowNs < firstUntilNs || promised + 1 >= council.majority();
  }

  private void beat() {
    if (!council.holdsMandate()) {
      return;
    }
    long nowNs = timers.nowNs();
    long periodNs = nowNs - busyNs < BUSY_NS ? BUSY_BEAT_NS : IDLE_BEAT_NS;
    List<Contact> members = council.others();
    long[] rttsNs = members.stream().mapToLong(it -> messenger.rttNs(it.id())).sorted().toArray();
    long slackNs = Math.max(BUSY_BEAT_NS, rttsNs.length == 0 ? 0 : rttsNs[rttsNs.length / 2]);
    for (Contact member : members) {
      messenger.hold(member.id());
      ask(member, Math.min(LONGEST_NS, MISSED_BEATS * periodNs + slackNs));
    }
    Contact source = council.source();
    if (source != null && nowNs - sourceBeatNs >= IDLE_BEAT_NS && hasMajority()) {
      sourceBeatNs = nowNs;
      ask(source, Registrar.PROMISE_NS);
    }
    beating.after(periodNs);
  }

  private void ask(Contact peer, long promiseNs) {
    long untilMs = (timers.nowNs() + promiseNs - startNs) / Nanos.MILLISECOND;
    messenger.send(
        peer,
        new ChatMessage.Beat(
            transcript.term(), (int) (promiseNs / Nanos.MILLISECOND), untilMs, transcript.head()));
  }

  private void onPromise(Contact from, ChatMessage.Promise promise) {
    Mandate mandate = transcript.mandate();
    boolean isSource = council.isSource(from);
    if (mandate == null || (!isSource && council.member(from) == null)) {
      return;
    }
    long untilNs = startNs + Nanos.millis(promise.untilMs());
    if (promise.term() < mandate.term()) {
      messenger.send(from, new ChatMessage.Standing(mandate));
    } else if (promise.term() == mandate.term() && isSource) {
      sourceUntilNs = Math.max(sourceUntilNs, untilNs);
    } else if (promise.term() == mandate.term()) {
      long knownNs = promisedUntilNs.renew(from.id(), () -> untilNs);
      promisedUntilNs.put(from.id(), Math.max(knownNs, untilNs));
    }
  }
}
