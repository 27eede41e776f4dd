package org.coppice.source;

import java.util.Locale;
import java.util.StringJoiner;
import org.coppice.node.NodeRuntime;
import org.coppice.node.dashboard.Viewers;
import org.coppice.node.text.LiveLine;
import org.coppice.node.text.Terminal;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.Audience;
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
  private final ReachAdvice reach;
  private final Waitlist waitlist;

  Reporter(Advice advice, ReachAdvice reach, Waitlist waitlist) {
    this.reach = reach;
    this.advice = advice;
    this.waitlist = waitlist;
  }

  /** Runs until it is interrupted. */
  void follow(NodeRuntime runtime) {
    long startNs = System.nanoTime();
    long plainLineNs = 0;
    InputState input = InputState.AWAITED;
    try (LiveLine line = Terminal.isStandardError() ? LiveLine.open() : null) {
      while (true) {
        long nowNs = System.nanoTime() - startNs;
        NodeStatus node = runtime.status();
        if (node.channels().isEmpty()) {
          return;
        }
        ChannelStatus channel = node.channels().get(0);
        advice.onStatus(channel, node.uploadLimit(), node.usableUpload(), nowNs);
        reach.onCalledFrom(runtime.calledFrom());
        waitlist.onStatus(channel, node.uploadLimit(), node.usableUpload(), nowNs);
        InputState before = input;
        input = before.next(channel.state(), channel.stream().bitsPerSecond());
        if (line != null) {
          line.show(describe(input, node, channel));
        } else if (input != before
            || (input == InputState.FLOWING && nowNs - plainLineNs >= PLAIN_LINE_NS)) {
          LOG.info(describe(input, node, channel));
          plainLineNs = nowNs;
        }
        Thread.sleep(TICK_MS);
      }
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
    }
  }

  private String describe(InputState input, NodeStatus node, ChannelStatus channel) {
    Audience audience = channel.audience();
    StringJoiner line = new StringJoiner(" | ");
    line.add(
        switch (input) {
          case AWAITED -> "Waiting for input";
          case FLOWING -> "Live " + Units.rate(channel.stream().bitsPerSecond());
          case STOPPED -> "The input has stopped";
          case ENDED -> "Ending";
        });
    line.add(viewers(Viewers.count(channel)));
    reach.remark().ifPresent(line::add);
    if (waitlist.waiting() > 0) {
      line.add(waitlist.waiting() + " waiting");
    }
    line.add("up " + Units.rate(node.uploadRate()));
    if (input == InputState.FLOWING && audience.size() > 0) {
      line.add(String.format(Locale.ROOT, "%.1f%% whole", 100 * audience.continuity()));
      line.add("delay " + Units.time(audience.meanDelayNs()));
    }
    return line.toString();
  }

  static String viewers(int count) {
    return count + (count == 1 ? " viewer" : " viewers");
  }
}
