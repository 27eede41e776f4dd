package org.coppice.relay;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.coppice.node.ChannelHandle;
import org.coppice.node.NodeRuntime;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.ChannelKey;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The channels that a relay is in. It joins and leaves only where they differ from those wanted.
 */
final class JoinedChannels {
  private static final Logger LOG = LoggerFactory.getLogger(JoinedChannels.class);
  private static final Duration HANDOVER_PATIENCE = Duration.ofSeconds(8);
  private static final ChannelListener DEAF = new ChannelListener() {};

  private final NodeRuntime runtime;
  private final Map<Duty, ChannelHandle<Channel>> serving = new HashMap<>();
  private final Map<ChannelKey, CompletableFuture<Void>> leaving = new HashMap<>();

  JoinedChannels(NodeRuntime runtime) {
    this.runtime = runtime;
  }

  /** A channel whose duty has changed is left first, and joined anew by a later call. */
  void follow(List<Duty> wanted) {
    leaving.values().removeIf(CompletableFuture::isDone);
    for (Map.Entry<Duty, ChannelHandle<Channel>> entry : Map.copyOf(serving).entrySet()) {
      Duty duty = entry.getKey();
      if (!wanted.contains(duty)) {
        LOG.info("{}: leaving", ChannelLog.name(duty.key()));
        serving.remove(duty);
        leaving.put(duty.key(), entry.getValue().leave(HANDOVER_PATIENCE));
      }
    }
    for (Duty duty : wanted) {
      if (!serving.containsKey(duty) && !leaving.containsKey(duty.key())) {
        ChannelHandle<Channel> channel = join(duty);
        serving.put(duty, channel);
        runtime.offerOnWeb(channel, duty instanceof Duty.Carry carry ? carry.link() : null);
      }
    }
  }

  private ChannelHandle<Channel> join(Duty duty) {
    if (duty instanceof Duty.Carry carry) {
      LOG.info("{}: joining through {}", ChannelLog.name(duty.key()), carry.link().roots());
      return runtime.join(carry.link(), Role.RELAY, DEAF);
    }
    LOG.info("{}: standing by as its mirror", ChannelLog.name(duty.key()));
    return runtime.mirror(duty.key(), DEAF);
  }

  /** Whether no handover is under way. */
  boolean isSettled() {
    return leaving.isEmpty();
  }

  /** Hands all children over, and waits until that is done. */
  void leaveAll() {
    follow(List.of());
    leaving.values().forEach(CompletableFuture::join);
  }
}
