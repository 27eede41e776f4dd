package org.coppice.source;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.coppice.node.dashboard.Hint;
import org.coppice.overlay.api.PortCheck;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.wire.Address;

/**
 * Says that the source's own address in the link is unproved, until somebody outside has reached
 * it. A wrong port forward looks just like an audience that has not come yet. Any thread may call
 * it.
 */
final class ReachAdvice {
  /** In the order in which one finding outweighs another. */
  private enum State {
    UNTRIED,
    /** A helper sees the source at another host than the link names. */
    ELSEWHERE,
    /** A helper got through at another port than the link names. */
    OTHER_PORT,
    /** A helper could not get through at the link's address. */
    CLOSED,
    /** A helper got through at the link's address. */
    PROBED,
    /** A stranger has called, or the link names no address of the source's that is in doubt. */
    REACHED
  }

  private final List<HostPort> named;
  private final Address.Scope outside;
  private final Address socket;
  private final Consumer<String> warnings;
  private final Consumer<String> notes;
  private State state;
  private String finding;

  /**
   * @param named the source's own addresses in the link that are in doubt
   * @param socket where a router must forward to
   */
  ReachAdvice(
      List<HostPort> named, Address socket, Consumer<String> warnings, Consumer<String> notes) {
    this.named = named;
    this.socket = socket;
    this.warnings = warnings;
    this.notes = notes;
    outside = named.stream().map(LinkRoots::scopeOf).max(Enum::compareTo).orElse(socket.scope());
    state = named.isEmpty() ? State.REACHED : State.UNTRIED;
    finding =
        named.isEmpty()
            ? ""
            : "Nobody outside has reached this source at " + named.get(0) + " yet.";
  }

  List<HostPort> named() {
    return named;
  }

  synchronized boolean isInDoubt() {
    return state.compareTo(State.PROBED) < 0;
  }

  synchronized Optional<Hint> hint() {
    return isInDoubt() ? Optional.of(new Hint(finding, remedies())) : Optional.empty();
  }

  /** A few words for the status line, if there is something to say. */
  synchronized Optional<String> remark() {
    return Optional.of(state == State.CLOSED ? "port closed" : "not reached from outside yet")
        .filter(words -> isInDoubt());
  }

  /** Says how things stand, if they are in doubt. */
  void warn() {
    hint().map(Hint::text).ifPresent(warnings);
  }

  synchronized void onCalledFrom(Address.Scope scope) {
    if (state != State.REACHED && scope.compareTo(outside) >= 0) {
      state = State.REACHED;
      notes.accept("Somebody outside has reached this source, so the link works");
    }
  }

  /** {@code inLink} is what the link's addresses resolve to. */
  synchronized void onCheck(PortCheck check, List<Address> inLink) {
    State found = judge(check, inLink);
    if (found.compareTo(state) <= 0) {
      return;
    }
    state = found;
    finding = describe(check);
    if (found == State.PROBED) {
      notes.accept(finding);
    } else {
      warn();
    }
  }

  private State judge(PortCheck check, List<Address> inLink) {
    Address seenAt = check.seenAt();
    List<Address> comparable = inLink.stream().filter(seenAt::isSameFamily).toList();
    if (comparable.isEmpty() || check.helper().scope().compareTo(outside) < 0) {
      return State.UNTRIED;
    }
    if (comparable.contains(seenAt)) {
      return check.isOpen() ? State.PROBED : State.CLOSED;
    }
    if (comparable.stream().noneMatch(own -> own.subscriber().equals(seenAt.subscriber()))) {
      return State.ELSEWHERE;
    }
    // A router may send from a port of its own choice, and still forward the one in the link.
    return check.isOpen() ? State.OTHER_PORT : State.UNTRIED;
  }

  private String describe(PortCheck check) {
    String helper = "the relay " + check.helper();
    String unreached = "Nobody outside has reached this source at " + named.get(0) + " yet: ";
    return switch (state) {
      case PROBED ->
          "The port seems open: " + helper + " got through to " + check.seenAt() + " unasked";
      case CLOSED ->
          "This source cannot be reached from outside: "
              + (helper + " tried " + check.seenAt() + ", and nothing came through.");
      case OTHER_PORT -> unreached + helper + " got through at " + check.seenAt() + " instead.";
      default -> unreached + helper + " sees it at " + check.seenAt() + " instead.";
    };
  }

  private List<String> remedies() {
    HostPort address = named.get(0);
    List<String> steps = new ArrayList<>();
    if (state == State.UNTRIED) {
      steps.add("To test it, open the link on another network, such as a phone's.");
    }
    steps.add(
        "Check that %s is your public address, and that your router forwards UDP (not TCP) port %d to %s."
            .formatted(address.host(), address.port(), socket));
    steps.add("Check that this computer's firewall lets in UDP port " + socket.port() + ".");
    steps.add("If your provider shares your address, no forward can work: use a --mirror.");
    return steps;
  }
}
