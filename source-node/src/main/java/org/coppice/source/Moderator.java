package org.coppice.source;

import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.coppice.node.Threads;
import org.coppice.node.dashboard.RecentChat;
import org.coppice.node.keys.MuteFile;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.api.Notices;
import org.jspecify.annotations.Nullable;

/**
 * The broadcaster's side of chat: the lines for the dashboard, and mutes that outlast a restart.
 */
final class Moderator implements ChannelListener, AutoCloseable {
  private final RecentChat log = new RecentChat();
  private final MuteFile file;
  private final List<String> restored;
  private final Consumer<String> warnings;
  private final ExecutorService writer =
      Executors.newSingleThreadExecutor(work -> Threads.daemon("mutes", work));
  private final AtomicReference<@Nullable Set<String>> unsaved = new AtomicReference<>();

  /** The node's thread alone uses it. Null until the saved mutes are in force. */
  private @Nullable Set<String> muted;

  /**
   * Reads the mutes, if there is a chat.
   *
   * @throws IOException with a message fit to show
   */
  Moderator(MuteFile file, boolean hasChat, Consumer<String> warnings) throws IOException {
    this.file = file;
    this.warnings = warnings;
    restored = hasChat ? file.read() : List.of();
  }

  RecentChat log() {
    return log;
  }

  /** Call it on the node's thread. Without chat, the file is left as it is. */
  void restore(Broadcast broadcast) {
    restored.forEach(sender -> broadcast.mute(sender, true));
    ChannelStatus status = broadcast.status();
    muted = status.hasChat() ? status.notices().muted() : null;
  }

  @Override
  public void onChat(ChatLine line) {
    log.add(line);
  }

  @Override
  public void onNotices(Notices notices) {
    if (muted != null && !muted.equals(notices.muted())) {
      muted = notices.muted();
      if (unsaved.getAndSet(muted) == null) {
        writer.execute(this::save);
      }
    }
  }

  private void save() {
    try {
      file.write(Objects.requireNonNull(unsaved.getAndSet(null)));
    } catch (IOException failed) {
      warnings.accept(failed.getMessage() + "; they last until the source stops");
    }
  }

  /** Waits for the last change to be saved. Call it once the node has stopped. */
  @Override
  public void close() {
    writer.shutdown();
    try {
      if (!writer.awaitTermination(2, TimeUnit.SECONDS)) {
        warnings.accept("The last change to the muted senders may not have been saved");
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
