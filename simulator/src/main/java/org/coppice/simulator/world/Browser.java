package org.coppice.simulator.world;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Description;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.simulator.net.Machine;
import org.jspecify.annotations.Nullable;

/** A model of a page's WebRTC connections, with the limits of the real page's. */
final class Browser {
  private static final int MAX_PATHS = 48;
  private static final long GATHER_NS = Nanos.millis(120);
  private static final long OPENING_NS = Nanos.seconds(5);
  private static final long IN_USE_NS = Nanos.millis(1500);
  private static final long IDLE_NS = Nanos.seconds(30);

  private final Machine machine;
  private final Supplier<Node> node;
  private final Timers timers;
  private final Map<Address, PagePath> byPeer = new LinkedHashMap<>();
  private final Map<Address, PagePath> byRemote = new HashMap<>();
  private @Nullable Address firstNative;
  private int made;

  Browser(Machine machine, Supplier<Node> node) {
    this.machine = machine;
    this.node = node;
    timers = new Timers(machine.clockNs());
    machine.runBrowser();
    timers.every(Nanos.SECOND, Nanos.SECOND, this::sweep);
  }

  /** How many connections it has ever begun. */
  int made() {
    return made;
  }

  void open(Address peer) {
    timers.setNow(machine.clockNs());
    PagePath path = byPeer.get(peer);
    if (path == null || (path.state() == PagePath.State.OPEN && silenceNs(path) > IN_USE_NS)) {
      path = add(peer, machine.index() << 16 | (made & 0xFFFF));
      path.call(peer.isPage() ? List.of() : List.of(peer));
    }
    describe(path);
  }

  void onOffer(Address peer, Description offer) {
    timers.setNow(machine.clockNs());
    PagePath path = byPeer.get(peer);
    if (path == null || path.token != PagePath.tokenOf(offer)) {
      path = add(peer, PagePath.tokenOf(offer));
      path.answer(offer.candidates());
    }
    describe(path);
  }

  void onAnswer(Address peer, Description answer) {
    PagePath path = byPeer.get(peer);
    if (path != null && path.token == PagePath.tokenOf(answer)) {
      path.call(answer.candidates());
    }
  }

  void send(Address peer, byte[] datagram) {
    timers.setNow(machine.clockNs());
    PagePath path = byPeer.get(peer);
    if (path != null) {
      path.send(datagram);
    }
  }

  /** Returns the peer that a datagram for the overlay comes from, or null for any other. */
  @Nullable Address receive(Address from, byte[] datagram) {
    timers.setNow(machine.clockNs());
    if (datagram[0] == PagePath.STEP) {
      for (PagePath path : byPeer.values()) {
        if (path.token == PagePath.tokenOf(datagram)) {
          byRemote.put(from, path);
          path.onStep(from, datagram);
        }
      }
      return null;
    }
    PagePath path = byRemote.get(from);
    if (path == null || path.state() != PagePath.State.OPEN) {
      return null;
    }
    path.onHeard();
    firstNative = firstNative == null && !path.peer.isPage() ? path.peer : firstNative;
    return path.peer;
  }

  long poll(long nowNs) {
    timers.setNow(nowNs);
    return timers.runDue();
  }

  private PagePath add(Address peer, int token) {
    PagePath old = byPeer.get(peer);
    if (old != null) {
      drop(old);
    } else if (byPeer.size() >= MAX_PATHS) {
      close(Collections.min(byPeer.values(), Comparator.comparingLong(PagePath::heardNs)));
    }
    PagePath path = new PagePath(machine, timers, peer, token);
    byPeer.put(peer, path);
    made++;
    return path;
  }

  private void describe(PagePath path) {
    timers.after(
        path.madeNs + GATHER_NS - timers.nowNs(),
        () -> {
          // Only another node than the called one gives a candidate that says anything new.
          boolean hasCandidate = firstNative != null && !firstNative.equals(path.peer);
          if (hasCandidate && path.state() != PagePath.State.CLOSED) {
            node.get().describe(path.peer, path.description());
          }
        });
  }

  private void sweep() {
    for (PagePath path : List.copyOf(byPeer.values())) {
      boolean isOpen = path.state() == PagePath.State.OPEN;
      if (isOpen ? silenceNs(path) > IDLE_NS : timers.nowNs() - path.madeNs > OPENING_NS) {
        close(path);
      }
    }
  }

  private long silenceNs(PagePath path) {
    return timers.nowNs() - path.heardNs();
  }

  private void close(PagePath path) {
    drop(path);
    timers.after(0, () -> node.get().onClosed(path.peer));
  }

  private void drop(PagePath path) {
    path.close();
    byPeer.remove(path.peer);
    byRemote.values().removeIf(path::equals);
  }
}
