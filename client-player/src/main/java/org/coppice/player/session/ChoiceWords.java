package org.coppice.player.session;

import java.util.Locale;
import java.util.Optional;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.RenditionChoice;

/** A choice of rendition, as a user writes it. */
public final class ChoiceWords {
  public static final String FORMS = "auto, best, or a rate such as 600k";

  private ChoiceWords() {}

  /** A rate is given in bit/s. */
  public static String of(RenditionChoice choice) {
    if (choice instanceof RenditionChoice.Rate rate) {
      return Long.toString(rate.bitsPerSecond());
    }
    return choice instanceof RenditionChoice.Auto ? "auto" : "best";
  }

  /** Empty unless it is one of the {@link #FORMS}. */
  public static Optional<RenditionChoice> parse(String word) {
    try {
      return Optional.of(
          switch (word.toLowerCase(Locale.ROOT)) {
            case "auto" -> RenditionChoice.AUTO;
            case "best" -> RenditionChoice.BEST;
            default -> new RenditionChoice.Rate(Units.parseRate(word));
          });
    } catch (IllegalArgumentException wrong) {
      return Optional.empty();
    }
  }
}
