package org.coppice.source;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.coppice.node.dashboard.Hint;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.jspecify.annotations.Nullable;

/** Warns of what only the broadcaster can mend: too little upload, or a mirror that is silent. */
final class Advice {
  /** Headers, hashes and digests, on top of the parity. */
  private static final double WIRE_OVERHEAD = 1.1;

  /** A keyframe lifts the rate for a moment, which is no cause for alarm. */
  private static final long SHORTAGE_NS = Nanos.seconds(2);

  /** The rates in a hint are never still, so its words are kept this long. */
  private static final long HOLD_NS = Nanos.seconds(10);

  private static final long MIRROR_PATIENCE_NS = Nanos.seconds(5);
  private static final long REPEAT_NS = Nanos.seconds(300);

  private final List<HostPort> mirrors;
  private final long expectedBitsPerSecond;
  private final Consumer<String> warnings;
  private final Map<HostPort, Long> mirrorWarningDueNs = new HashMap<>();
  private final Map<HostPort, Hint> silentMirrors = new LinkedHashMap<>();
  private volatile List<Hint> hints = List.of();
  private @Nullable Hint shortUpload;
  private long uploadWordedNs = Nanos.LONG_AGO;
  private long enoughUploadNs;
  private long nextUploadWarningNs;

  Advice(List<HostPort> mirrors, long expectedBitsPerSecond, Consumer<String> warnings) {
    this.mirrors = mirrors;
    this.expectedBitsPerSecond = expectedBitsPerSecond;
    this.warnings = warnings;
  }

  /** Time counts from the start of the broadcast. */
  void onStatus(ChannelStatus channel, long uploadLimit, long usableUpload, long nowNs) {
    checkUpload(channel, uploadLimit, usableUpload, nowNs);
    checkMirrors(channel, nowNs);
    hints = Stream.concat(Stream.ofNullable(shortUpload), silentMirrors.values().stream()).toList();
  }

  /** The troubles that last. Any thread may call it. */
  List<Hint> hints() {
    return hints;
  }

  /** About how many bytes a viewer is sent for each byte of the stream. */
  static double expansion(Layout layout) {
    return WIRE_OVERHEAD * layout.dataTrees() / layout.neededTrees();
  }

  private void checkUpload(ChannelStatus channel, long uploadLimit, long usableUpload, long nowNs) {
    boolean isForecast = channel.stream().bytes() == 0 || nowNs < SHORTAGE_NS;
    long stream = isForecast ? expectedBitsPerSecond : channel.stream().bitsPerSecond();
    double expansion = expansion(channel.layout());
    long needed = Math.round(stream * expansion);
    if (needed <= usableUpload) {
      enoughUploadNs = nowNs;
      shortUpload = nowNs - uploadWordedNs < HOLD_NS ? shortUpload : null;
    } else if ((isForecast || nowNs - enoughUploadNs >= SHORTAGE_NS)
        && nowNs - uploadWordedNs >= HOLD_NS) {
      uploadWordedNs = nowNs;
      boolean isLimit = needed > uploadLimit;
      shortUpload =
          new Hint(
              String.format(
                  "The upload is too small: a stream of %s needs %s, but %s %s. Viewers may lose"
                      + " parts of it.",
                  Units.rate(stream),
                  Units.rate(needed),
                  isLimit ? "--upload is" : "your line carries only",
                  Units.rate(isLimit ? uploadLimit : usableUpload)),
              List.of(
                  String.format(
                      "%s the encoder's rate, or use --bitrate %dk",
                      isLimit ? "Raise --upload, lower" : "Lower",
                      Math.round(0.8 * usableUpload / expansion / 1000))));
      if (nowNs >= nextUploadWarningNs) {
        nextUploadWarningNs = nowNs + REPEAT_NS;
        warnings.accept(shortUpload.text());
      }
    }
  }

  private void checkMirrors(ChannelStatus channel, long nowNs) {
    for (HostPort mirror : mirrors) {
      if (channel.children().stream().anyMatch(child -> mayBe(mirror, child.peer().address()))) {
        mirrorWarningDueNs.put(mirror, nowNs + MIRROR_PATIENCE_NS);
        silentMirrors.remove(mirror);
      } else if (nowNs >= mirrorWarningDueNs.getOrDefault(mirror, MIRROR_PATIENCE_NS)) {
        mirrorWarningDueNs.put(mirror, nowNs + REPEAT_NS);
        Hint silence =
            new Hint(
                "The mirror " + mirror + " does not answer, so nobody can join there.",
                List.of("It must run: coppice relay --mirror-for " + channel.key()));
        silentMirrors.put(mirror, silence);
        warnings.accept(silence.text());
      }
    }
  }

  /** A mirror is a child of the source. One that is given by name is known only by its port. */
  private static boolean mayBe(HostPort mirror, Address child) {
    return LinkRoots.numeric(mirror).map(child::equals).orElse(child.port() == mirror.port());
  }
}
