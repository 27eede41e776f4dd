package org.coppice.browser;

import java.util.function.Consumer;
import org.coppice.overlay.api.Delivery;
import org.jspecify.annotations.Nullable;

/** Makes one stream of a late joiner's previews and its deliveries, which may repeat them. */
final class Previews {
  private final Consumer<Delivery> out;

  /** The last preview, until the deliveries have reached it or passed it by. */
  private @Nullable Delivery shown;

  private int firstShown;
  private boolean isRepeating;

  Previews(Consumer<Delivery> out) {
    this.out = out;
  }

  void onPreview(Delivery preview) {
    boolean isStart = preview.preamble() != null;
    boolean isAnother = isStart && shown != null;
    firstShown = isStart ? preview.block() : firstShown;
    isRepeating = false;
    shown = preview;
    out.accept(isAnother ? afterGap(preview) : preview);
  }

  void onStream(Delivery delivery) {
    Delivery last = shown;
    if (last == null) {
      out.accept(delivery);
      return;
    }
    isRepeating =
        delivery.rendition() == last.rendition()
            && (delivery.block() == firstShown || (isRepeating && !delivery.afterGap()));
    if (!isRepeating || delivery.block() == last.block()) {
      shown = null;
    }
    if (!isRepeating) {
      out.accept(afterGap(delivery));
    }
  }

  private static Delivery afterGap(Delivery it) {
    return new Delivery(
        it.block(), it.bytes(), it.preamble(), true, it.ageNs(), it.rendition(), it.isSwitch());
  }
}
