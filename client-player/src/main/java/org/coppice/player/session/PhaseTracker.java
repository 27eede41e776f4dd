package org.coppice.player.session;

import java.util.stream.Collectors;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** Follows a channel's states, and decides when to give up. The node itself never does. */
final class PhaseTracker {
  /** A source that is up answers well within this, so after it the wait is worth a word. */
  private static final long SLOW_ANSWER_NS = Nanos.seconds(2);

  /** A root that is just starting may answer before it has taken up its channels. */
  private static final long DENIAL_NS = Nanos.seconds(3);

  /** Calling a channel offline costs a viewer who stays nothing, so they are told early. */
  private static final long OFFLINE_NS = Nanos.seconds(4);

  private static final String STAYING = "The next broadcast plays by itself when it starts.";

  /** A phase, and a sentence about it that may be empty. */
  record Report(Phase phase, String detail) {}

  private final ChannelLink link;
  private final Patience patience;
  private ChannelState state = ChannelState.CONNECTING;
  private long unheardSinceNs;
  private long stateSinceNs;
  private boolean hasAnswered;
  private @Nullable Report outcome;

  PhaseTracker(ChannelLink link, Patience patience, long nowNs) {
    this.link = link;
    this.patience = patience;
    unheardSinceNs = nowNs;
  }

  synchronized void onState(ChannelState next, long nowNs) {
    if (!isUnheard()) {
      unheardSinceNs = nowNs;
    }
    stateSinceNs = next == state ? stateSinceNs : nowNs;
    state = next;
    hasAnswered |= !isUnheard();
    if (outcome == null && patience.endsAt(Phase.of(next))) {
      outcome = new Report(Phase.of(next), refusal());
    }
  }

  synchronized Report report(long nowNs) {
    long unheardNs = isUnheard() ? nowNs - unheardSinceNs : 0;
    boolean isDenied = state == ChannelState.UNKNOWN_CHANNEL && nowNs - stateSinceNs > DENIAL_NS;
    if (outcome != null) {
      return outcome;
    }
    return patience.stays() ? staying(unheardNs, isDenied) : passing(unheardNs, isDenied);
  }

  private Report staying(long unheardNs, boolean isDenied) {
    long limitNs = patience.limit().toNanos();
    if (unheardNs > (hasAnswered ? limitNs : Math.min(limitNs, OFFLINE_NS))) {
      return new Report(Phase.OFFLINE, "No answer from " + roots() + ". " + STAYING);
    }
    if (isDenied) {
      return new Report(
          Phase.OFFLINE,
          "There is no channel with this key at "
              + roots()
              + ", so the link may be old. "
              + STAYING);
    }
    Phase phase = Phase.of(state);
    return new Report(phase, phase == Phase.ENDED ? STAYING : phase.detail());
  }

  private Report passing(long unheardNs, boolean isDenied) {
    long limitNs = patience.limit().toNanos();
    if (unheardNs > limitNs || isDenied) {
      outcome = new Report(Phase.FAILED, isDenied ? refusal() : silence(Units.time(limitNs)));
      return outcome;
    }
    if (!hasAnswered && unheardNs > SLOW_ANSWER_NS) {
      return new Report(
          Phase.CONNECTING,
          "No answer from " + roots() + " yet. Waiting up to " + Units.time(limitNs) + ".");
    }
    Phase phase = Phase.of(state);
    return new Report(phase, phase.detail());
  }

  private boolean isUnheard() {
    return state == ChannelState.CONNECTING || state == ChannelState.RECONNECTING;
  }

  private String refusal() {
    if (state == ChannelState.UNKNOWN_CHANNEL) {
      return roots() + " has no channel with this key; ask the broadcaster for the current link";
    }
    if (state == ChannelState.LOCKED) {
      String fault = link.secret() == null ? "has no secret" : "has the wrong secret";
      return "the channel is private, and the link " + fault + "; ask for the whole link";
    }
    return "";
  }

  private String silence(String time) {
    return hasAnswered
        ? "lost the stream from " + roots() + ", and it did not come back within " + time
        : "no answer from "
            + roots()
            + " in "
            + time
            + "; check that the source is running, and that its UDP port can be reached";
  }

  private String roots() {
    return link.roots().stream().map(HostPort::toString).collect(Collectors.joining(", "));
  }
}
