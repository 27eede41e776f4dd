package org.coppice.simulator.world;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/** One tree's edges at one moment, among nodes numbered from 0. It may be broken, or worse. */
final class TreeSnapshot {
  static final int CUT_OFF = -1;

  private final int[] firstEdge;
  private final List<int[]> edges = new ArrayList<>();

  TreeSnapshot(int nodes) {
    firstEdge = new int[nodes];
    Arrays.fill(firstEdge, -1);
  }

  void add(int parent, int child) {
    edges.add(new int[] {child, firstEdge[parent]});
    firstEdge[parent] = edges.size() - 1;
  }

  /** The fewest hops from a root to each node, or {@link #CUT_OFF}. */
  int[] depths(List<Integer> roots) {
    int[] depths = new int[firstEdge.length];
    Arrays.fill(depths, CUT_OFF);
    roots.forEach(root -> depths[root] = 0);
    Deque<Integer> reached = new ArrayDeque<>(roots);
    while (!reached.isEmpty()) {
      int parent = reached.poll();
      for (int edge = firstEdge[parent]; edge >= 0; edge = edges.get(edge)[1]) {
        int child = edges.get(edge)[0];
        if (depths[child] == CUT_OFF) {
          depths[child] = depths[parent] + 1;
          reached.add(child);
        }
      }
    }
    return depths;
  }

  /** The nodes of one cycle, each the child of the next; empty if there is none. */
  List<Integer> cycle() {
    int[] parents = parentsLeftAfterPeeling();
    int[] aParent = new int[parents.length];
    int node = -1;
    for (int parent = 0; parent < parents.length; parent++) {
      if (parents[parent] > 0) {
        node = parent;
        for (int edge = firstEdge[parent]; edge >= 0; edge = edges.get(edge)[1]) {
          aParent[edges.get(edge)[0]] = parent;
        }
      }
    }
    List<Integer> path = new ArrayList<>();
    for (; node >= 0 && !path.contains(node); node = aParent[node]) {
      path.add(node);
    }
    return node < 0 ? path : path.subList(path.indexOf(node), path.size());
  }

  /** Removes parentless nodes until none is left. What remains is in or below a cycle. */
  private int[] parentsLeftAfterPeeling() {
    int[] parents = new int[firstEdge.length];
    edges.forEach(edge -> parents[edge[0]]++);
    int[] free = new int[parents.length];
    int count = 0;
    for (int node = 0; node < parents.length; node++) {
      if (parents[node] == 0) {
        free[count++] = node;
      }
    }
    while (count > 0) {
      for (int edge = firstEdge[free[--count]]; edge >= 0; edge = edges.get(edge)[1]) {
        if (--parents[edges.get(edge)[0]] == 0) {
          free[count++] = edges.get(edge)[0];
        }
      }
    }
    return parents;
  }
}
