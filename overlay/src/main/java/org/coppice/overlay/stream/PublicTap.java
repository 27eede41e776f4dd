package org.coppice.overlay.stream;

import java.util.Objects;
import java.util.function.Consumer;
import org.coppice.overlay.api.Delivery;
import org.coppice.overlay.identity.Privacy;
import org.jspecify.annotations.Nullable;

/** Reads a public stream for a reader who comes and goes, and costs nothing while there is none. */
final class PublicTap {
  private final Window window;
  private final Privacy privacy;
  private @Nullable Consumer<Delivery> reader;

  /** The number after that of the last block to pass. */
  private int next;

  private boolean hasStarted;

  PublicTap(Window window, Privacy privacy) {
    this.window = window;
    this.privacy = privacy;
  }

  /** A reader that is new here first gets the blocks since the last start, if all are held. */
  void setReader(@Nullable Consumer<Delivery> reader) {
    this.reader = reader;
    hasStarted = false;
    int end = next;
    int first = end - 1;
    while (isHeld(first) && !Objects.requireNonNull(window.at(first).digest()).has(Digest.START)) {
      first--;
    }
    for (int number = first; number != end && isHeld(number); number++) {
      onBlock(window.at(number), 0);
    }
  }

  private boolean isHeld(int number) {
    Block block = window.get(number);
    return block != null && block.isWhole();
  }

  /** Takes whole blocks in order. */
  void onBlock(Block block, long ageNs) {
    boolean afterGap = !hasStarted || block.number() != next;
    next = block.number() + 1;
    Digest digest = Objects.requireNonNull(block.digest());
    if (reader == null || digest.isEmpty() || !(hasStarted || digest.has(Digest.START))) {
      return;
    }
    Content content = Content.decode(block.join(), digest, privacy);
    if (content != null) {
      hasStarted = true;
      reader.accept(
          new Delivery(block.number(), content.bytes(), content.preamble(), afterGap, ageNs));
    }
  }
}
