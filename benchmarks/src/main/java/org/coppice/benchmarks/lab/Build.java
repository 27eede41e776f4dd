package org.coppice.benchmarks.lab;

import java.util.Objects;

/** A Coppice that the lab can run. The run script builds them, and says where they are. */
public enum Build {
  CURRENT("coppice", "coppice.launcher"),
  /** The last release, from the git history. */
  RELEASED("released-coppice", "coppice.released");

  private final String word;
  private final String property;

  Build(String word, String property) {
    this.word = word;
    this.property = property;
  }

  /** What stands for its launcher in a command line. */
  public String word() {
    return word;
  }

  static String expand(String word) {
    for (Build build : values()) {
      if (build.word.equals(word)) {
        return Objects.requireNonNull(System.getProperty(build.property), build.property);
      }
    }
    return word;
  }
}
