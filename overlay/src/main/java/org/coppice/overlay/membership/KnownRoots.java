package org.coppice.overlay.membership;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.NodeId;
import org.jspecify.annotations.Nullable;

/** The roots that a node trusts: those it has met, and the mirrors that the broadcaster names. */
final class KnownRoots {
  private static final int CAPACITY = 8;

  private final List<Contact> met = new ArrayList<>();
  private List<Contact> mirrors = List.of();
  private int turn;

  void meet(Contact root) {
    met.removeIf(known -> known.id().equals(root.id()) || known.address().equals(root.address()));
    met.add(0, root);
    if (met.size() > CAPACITY) {
      met.remove(CAPACITY);
    }
  }

  List<Contact> met() {
    return List.copyOf(met);
  }

  void setMirrors(List<Contact> named) {
    mirrors = named;
    turn = 0;
  }

  List<Contact> mirrors() {
    return mirrors;
  }

  boolean hasMet(NodeId id) {
    return met.stream().anyMatch(root -> root.id().equals(id));
  }

  /** Mirrors come first: they spare the source, and all nodes list them in the same order. */
  @Nullable Contact current() {
    if (mirrors.isEmpty() && met.isEmpty()) {
      return null;
    }
    int index = Math.floorMod(turn, mirrors.size() + met.size());
    return index < mirrors.size() ? mirrors.get(index) : met.get(index - mirrors.size());
  }

  void tryNext() {
    turn++;
  }
}
