package org.coppice.overlay.stream;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.coppice.overlay.wire.Address;

/** The order in which children are served. It is worked out again only when they change. */
final class Rounds {
  /**
   * Children in a row who get the same datagrams.
   *
   * @param trees a bit for each tree that they get in this round
   * @param digestTrees those of them on which they get digests
   */
  record Round(List<Address> children, int trees, int digestTrees) {}

  private record Branch(List<Address> children, List<Address> digestChildren, int forwarders) {
    static Branch of(Trees trees, int tree) {
      return new Branch(
          List.copyOf(trees.childrenOn(tree)),
          List.copyOf(trees.digestChildrenOn(tree)),
          trees.forwardersOn(tree));
    }

    boolean isStill(Trees trees, int tree) {
      return children.equals(trees.childrenOn(tree))
          && digestChildren.equals(trees.digestChildrenOn(tree))
          && forwarders == trees.forwardersOn(tree);
    }
  }

  private final List<Branch> branches;
  private final Map<Address, Integer> digestTreesOf = new HashMap<>();
  private final List<Round> byChild = new ArrayList<>();
  private final List<Round> toForwarders = new ArrayList<>();
  private final List<Round> toLeaves = new ArrayList<>();

  Rounds(Trees trees, int count) {
    branches = IntStream.range(0, count).mapToObj(tree -> Branch.of(trees, tree)).toList();
    int widest = 0;
    for (int tree = 0; tree < count; tree++) {
      widest = Math.max(widest, branches.get(tree).children().size());
      for (Address child : branches.get(tree).digestChildren()) {
        digestTreesOf.merge(child, 1 << tree, Rounds::union);
      }
    }
    Map<Address, Integer> treesOf = new LinkedHashMap<>();
    Map<Address, Integer> served = new HashMap<>();
    for (int rank = 0; rank < widest; rank++) {
      Map<Address, Integer> forwarders = new LinkedHashMap<>();
      for (int tree = 0; tree < count; tree++) {
        Branch branch = branches.get(tree);
        if (rank < branch.children().size()) {
          treesOf.merge(branch.children().get(rank), 1 << tree, Rounds::union);
        }
        if (rank < branch.forwarders()) {
          forwarders.merge(branch.children().get(rank), 1 << tree, Rounds::union);
        }
      }
      forwarders.forEach((child, urgent) -> serve(toForwarders, child, urgent, served));
    }
    treesOf.forEach((child, all) -> serve(toLeaves, child, all, served));
    Map<List<Integer>, List<Address>> alike = new LinkedHashMap<>();
    treesOf.forEach(
        (child, all) ->
            alike
                .computeIfAbsent(
                    List.of(all, digestTreesOf.getOrDefault(child, 0)), key -> new ArrayList<>())
                .add(child));
    alike.forEach((key, children) -> byChild.add(new Round(children, key.get(0), key.get(1))));
  }

  /** Whether the children on these trees are as they were. */
  boolean holdsFor(Trees trees, int treeBits) {
    for (int tree = 0; tree < branches.size(); tree++) {
      if ((treeBits & 1 << tree) != 0 && !branches.get(tree).isStill(trees, tree)) {
        return false;
      }
    }
    return true;
  }

  /** Each child once, with all its trees: the fewest sends. Those who get the same are together. */
  List<Round> byChild() {
    return byChild;
  }

  /** The trees that children forward, largest subtrees first. */
  List<Round> toForwarders() {
    return toForwarders;
  }

  /** What {@link #toForwarders} leaves out, child by child. */
  List<Round> toLeaves() {
    return toLeaves;
  }

  private void serve(List<Round> rounds, Address child, int trees, Map<Address, Integer> served) {
    int before = served.getOrDefault(child, 0);
    int digestTrees = digestTreesOf.getOrDefault(child, 0);
    // A child can do nothing with fragments until it has their digest.
    int after =
        ((before | trees) & digestTrees) == 0
            ? before | trees | Integer.lowestOneBit(digestTrees)
            : before | trees;
    if (after != before) {
      served.put(child, after);
      append(rounds, child, after & ~before);
    }
  }

  private void append(List<Round> rounds, Address child, int trees) {
    int digestTrees = trees & digestTreesOf.getOrDefault(child, 0);
    Round last = rounds.isEmpty() ? null : rounds.get(rounds.size() - 1);
    if (last == null || last.trees() != trees || last.digestTrees() != digestTrees) {
      last = new Round(new ArrayList<>(), trees, digestTrees);
      rounds.add(last);
    }
    last.children().add(child);
  }

  private static int union(int some, int others) {
    return some | others;
  }
}
