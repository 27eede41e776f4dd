package org.coppice.source;

import java.util.Locale;
import java.util.StringJoiner;
import org.coppice.node.NodeRuntime;
import org.coppice.node.text.LiveLine;
import org.coppice.node.text.Terminal;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.Audience;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.time.Nanos;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says how the broadcast is going: on one live line in a terminal, else in plain lines. */
final class Reporter {
  private static final Logger LOG = LoggerFactory.getLogger(Reporter.class);
  private static final long TICK_MS = 500;
  private static final long PLAIN_LINE_NS = Nanos.seconds(10);

  private final Advice advice;
  private final Waitlist waitlist;

  Reporter(SourceOptions options, long expectedBitsPerSecond, Waitlist waitlist) {
    this.waitlist = waitlist;
    advice = new Advice(options.link().mirrors(), expectedBitsPerSecond, LOG::warn);
  }

  /** Runs until it is interrupted. */
  void follow(NodeRuntime runtime) {
    long startNs = System.nanoTime();
    long plainLineNs = 0;
    boolean wasLive = false;
    try (LiveLine line = Terminal.isStandardError() ? LiveLine.open() : null) {
      while (true) {
        long nowNs = System.nanoTime() - startNs;
        NodeStatus node = runtime.status();
        if (node.channels().isEmpty()) {
          return;
        }
        ChannelStatus channel = node.channels().get(0);
        advice.onStatus(channel, node.uploadLimit(), node.usableUpload(), nowNs);
        waitlist.onStatus(channel, node.uploadLimit(), node.usableUpload(), nowNs);
        // The rate is not known until the stream has run for a moment.
        boolean isLive =
            channel.state() == ChannelState.LIVE && channel.stream().bitsPerSecond() > 0;
        if (line != null) {
          line.show(describe(node, channel));
        } else if (isLive != wasLive || (isLive && nowNs - plainLineNs >= PLAIN_LINE_NS)) {
          LOG.info(describe(node, channel));
          plainLineNs = nowNs;
        }
        wasLive = isLive;
        Thread.sleep(TICK_MS);
      }
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }

  private String describe(NodeStatus node, ChannelStatus channel) {
    Audience audience = channel.audience();
    StringJoiner line = new StringJoiner(" | ");
    line.add(
        switch (channel.state()) {
          case LIVE -> "Live " + Units.rate(channel.stream().bitsPerSecond());
          case ENDED -> "Ending";
          default -> "Waiting for input";
        });
    line.add(viewers(audienceSize(channel)));
    if (waitlist.waiting() > 0) {
      line.add(waitlist.waiting() + " waiting");
    }
    line.add("up " + Units.rate(node.uploadRate()));
    if (channel.state() == ChannelState.LIVE && audience.size() > 0) {
      line.add(String.format(Locale.ROOT, "%.1f%% whole", 100 * audience.continuity()));
      line.add("delay " + Units.time(audience.meanDelayNs()));
    }
    return line.toString();
  }

  /** The count of the whole audience takes seconds to come in; the trees know of a first few. */
  private static int audienceSize(ChannelStatus channel) {
    int inTree =
        channel.children().stream()
            .filter(edge -> edge.tree() == 0)
            .mapToInt(ChannelStatus.Edge::subtree)
            .sum();
    return channel.audience().size() > 0 ? channel.audience().size() : inTree;
  }

  static String viewers(int count) {
    return count + (count == 1 ? " viewer" : " viewers");
  }
}
