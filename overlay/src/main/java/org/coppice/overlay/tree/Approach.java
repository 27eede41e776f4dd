package org.coppice.overlay.tree;

import org.coppice.overlay.identity.Layout;

/**
 * How a node asks for slots.
 *
 * @param trees it looks for parents on so many, from the first
 * @param isModest it can do without the stream, so it takes only free slots and yields when asked
 */
public record Approach(int trees, boolean isModest) {
  public static final Approach USUAL = new Approach(Layout.MAX_TREES, false);
}
