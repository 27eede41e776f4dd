package org.coppice.node.dashboard;

import org.jspecify.annotations.Nullable;

/**
 * A line that the dashboard shows with a Copy button.
 *
 * @param isSecret it stays hidden until asked for, since broadcasters show their screens
 * @param qrCode the address of a picture of the text, for a phone's camera
 * @param caveat what limits its use, shown beside it
 */
public record Copyable(
    String label, String text, boolean isSecret, @Nullable String qrCode, @Nullable String caveat) {
  public Copyable(String label, String text) {
    this(label, text, false, null, null);
  }

  public static Copyable secret(String label, String text) {
    return new Copyable(label, text, true, null, null);
  }
}
