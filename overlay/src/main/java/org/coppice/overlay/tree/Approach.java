package org.coppice.overlay.tree;

import org.coppice.overlay.identity.Layout;

/**
 * How a node asks for slots.
 *
 * @param trees it looks for parents on so many, from the first
 * @param isModest it can do without the stream, so it takes only free slots and yields when asked
 * @param mostUpload in bit/s: it gives children no more, since it may soon leave
 */
public record Approach(int trees, boolean isModest, long mostUpload) {
  public static final Approach USUAL = new Approach(Layout.MAX_TREES, false, Long.MAX_VALUE);
}
