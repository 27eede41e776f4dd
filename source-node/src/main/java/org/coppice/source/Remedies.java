package org.coppice.source;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import org.coppice.node.dashboard.Hint;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.ChannelStatus.Edge;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.api.Shortage;

/** Puts a shortage into words: how many wait, and what would let them in. */
final class Remedies {
  /** Below this, the sound leaves too little for a picture. */
  private static final long LEAST_RENDITION_BITS = 300_000;

  private Remedies() {}

  static Hint of(
      Shortage shortage,
      ChannelStatus channel,
      long uploadLimit,
      long usableUpload,
      boolean canAddRendition) {
    long stream = channel.stream().bitsPerSecond();
    List<String> remedies = new ArrayList<>();
    long lowest =
        channel.renditions().all().stream()
            .mapToLong(Rendition::bitsPerSecond)
            .min()
            .orElse(stream);
    if (canAddRendition && lowest >= 2 * LEAST_RENDITION_BITS) {
      // The upload that feeds one viewer now would then feed it and all who wait.
      long rate = Math.max(LEAST_RENDITION_BITS, lowest / Math.max(3, shortage.waiting() + 1));
      remedies.add(
          "Add --rendition %dk, so that they get a smaller picture."
              .formatted(about(rate, RoundingMode.DOWN) / 1000));
    }
    int fed = fed(channel);
    // An estimate from the whole audience's upload says nothing of those who cannot reach it.
    if (shortage.walledIn() == 0 && fed > 0 && stream > 0) {
      long lower = about(stream * fed / (fed + shortage.waiting()), RoundingMode.DOWN);
      remedies.add(
          "Lower the encoder's rate to about %s, or use --bitrate %dk."
              .formatted(Units.rate(lower), lower / 1000));
    } else {
      remedies.add("Lower the encoder's rate, or use --bitrate.");
    }
    if (usableUpload >= uploadLimit) {
      remedies.add(
          "Raise --upload from %s to about %s, if your line can send that."
              .formatted(
                  Units.rate(uploadLimit),
                  Units.rate(about(uploadLimit + shortage.bitsPerSecond(), RoundingMode.UP))));
    }
    // A relay takes a copy of the stream, and so must give one more back.
    long relay = shortage.bitsPerSecond() + Math.round(stream * Advice.expansion(channel.layout()));
    remedies.add(
        "Run a relay or a mirror with about %s of upload%s."
            .formatted(
                Units.rate(about(relay, RoundingMode.UP)),
                shortage.walledIn() > 0 ? ", on a host without a NAT" : ""));
    return new Hint(trouble(shortage), List.copyOf(remedies));
  }

  private static String trouble(Shortage shortage) {
    int waiting = shortage.waiting();
    int walledIn = shortage.walledIn();
    String count = Reporter.viewers(waiting) + (waiting == 1 ? " waits" : " wait") + " for a place";
    if (walledIn == 0) {
      return count + ": nobody within reach has upload to spare.";
    }
    String who = waiting == 1 ? "It" : walledIn == waiting ? "They" : walledIn + " of them";
    return "%s. %s %s, and only a host without a NAT can feed such viewers."
        .formatted(
            count, who, walledIn == 1 ? "is behind a symmetric NAT" : "are behind symmetric NATs");
  }

  /** The gossiped count of the audience may include those who wait; the trees do not. */
  private static int fed(ChannelStatus channel) {
    return channel.children().stream()
            .filter(edge -> channel.layout().carriesData(edge.tree()))
            .mapToInt(Edge::subtree)
            .sum()
        / channel.layout().dataTrees();
  }

  private static long about(long rate, RoundingMode direction) {
    return new BigDecimal(rate).round(new MathContext(2, direction)).longValue();
  }
}
