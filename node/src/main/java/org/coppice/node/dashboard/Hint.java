package org.coppice.node.dashboard;

import java.util.List;

/**
 * A trouble that the broadcaster can mend.
 *
 * @param remedies whole sentences, any one of which would help
 */
public record Hint(String trouble, List<String> remedies) {
  /** As one line, for a log. */
  public String text() {
    return trouble + " " + String.join(" ", remedies);
  }
}
