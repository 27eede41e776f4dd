package org.coppice.player.broadcast;

import java.nio.file.Path;
import java.util.Set;

/** The broadcast that the user has asked for in the window. */
public record BroadcastPlan(Input input, String title, Set<Extra> extras) {
  /** Where the stream comes from. */
  public sealed interface Input {}

  /** OBS, or anything else that sends RTMP. */
  public record Encoder() implements Input {}

  public record MediaFile(Path path, boolean loops) implements Input {}

  public record TestPattern() implements Input {}

  /** What can be turned on. */
  public enum Extra {
    CHAT,
    PRIVATE,
    WEB,
    PORT_MAP
  }

  public BroadcastPlan {
    extras = Set.copyOf(extras);
  }
}
