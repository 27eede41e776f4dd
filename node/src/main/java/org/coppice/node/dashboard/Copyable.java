package org.coppice.node.dashboard;

import org.jspecify.annotations.Nullable;

/**
 * A line that the dashboard shows with a Copy button.
 *
 * @param qrCode the address of a picture of the text, for a phone's camera
 */
public record Copyable(String label, String text, @Nullable String qrCode) {
  public Copyable(String label, String text) {
    this(label, text, null);
  }
}
