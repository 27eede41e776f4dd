package org.coppice.player.session;

import java.util.ArrayList;
import java.util.List;
import org.coppice.node.text.SafeText;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.NodeStatus;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.api.RenditionChoice;

/**
 * A snapshot of all that a viewer is shown about a channel.
 *
 * @param detail a sentence about the phase, or none; when it has failed, the cause and the way out
 */
public record View(Phase phase, String detail, ChannelStatus channel, NodeStatus node) {
  /** A piece of advice. Its topic stays the same while the figures in its text move. */
  public record Warning(String topic, String text) {}

  /** Safe for one line of a terminal. */
  public String title() {
    return SafeText.of(channel.notices().title());
  }

  /** Safe for one line of a terminal. */
  public String message() {
    return SafeText.of(channel.notices().message());
  }

  /** What watching costs and gives away. */
  public String sharing() {
    return node.uploadLimit() == 0
        ? "Peers see your IP address. You pass nothing on."
        : "Peers see your IP address, and you pass the stream on to them at up to "
            + Units.rate(node.uploadLimit())
            + ".";
  }

  /** What is not as it should be. */
  public List<Warning> warnings() {
    List<Warning> warnings = new ArrayList<>();
    long deadlineNs = channel.stream().deadlineNs();
    long latencyNs = channel.layout().latencyNs();
    // A difference that rounding hides would only puzzle.
    if (deadlineNs > latencyNs && !Units.time(deadlineNs).equals(Units.time(latencyNs))) {
      warnings.add(
          new Warning(
              "deadline",
              "Your connection cannot meet the channel's latency of "
                  + Units.time(latencyNs)
                  + ", so it allows "
                  + Units.time(deadlineNs)
                  + "."));
    }
    if (channel.state() == ChannelState.CONNECTING
        && node.drops().getOrDefault("outdated", 0L) > 0) {
      warnings.add(
          new Warning(
              "outdated",
              "A mirror offers a broadcast that is not dated now, so it is not shown. It is a"
                  + " recording, or this computer's clock or the broadcaster's is wrong."));
    }
    if (phase == Phase.FULL
        && !RenditionChoice.AUTO.equals(channel.renditions().choice())
        && !channel.renditions().all().isEmpty()) {
      warnings.add(
          new Warning(
              "rendition",
              "A smaller picture may have room. Choose Auto in the menu, or add --rendition auto."));
    }
    if (node.reachability() == Reachability.SYMMETRIC_NAT && node.uploadLimit() > 0) {
      warnings.add(
          new Warning(
              "reach",
              "Most other viewers cannot reach you through your router, so you share little."
                  + " To share more, try --port-map, or forward a UDP port and name it in --listen."));
    }
    return warnings;
  }
}
