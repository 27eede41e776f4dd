package org.coppice.player.session;

import java.net.URI;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.coppice.node.text.Units;
import org.coppice.overlay.api.Renditions;
import org.coppice.overlay.api.StreamStatus;

/** Tells a terminal what has changed, a line for each thing. A failure is left to the caller. */
public final class Narrator {
  private final Consumer<String> out;
  private final Optional<URI> httpUrl;
  private final Set<String> warned = new HashSet<>();
  private String state = "";
  private String title = "";
  private String message = "";
  private boolean hasJoined;
  private int rendition;
  private long lastChat;

  public Narrator(Consumer<String> out, Optional<URI> httpUrl) {
    this.httpUrl = httpUrl;
    this.out = out;
  }

  /** Says what is new in the view. */
  public void tell(View view) {
    tellState(view);
    tellRendition(view.channel().renditions());
    title = tellIfNew("Title: ", title, view.title());
    message = tellIfNew("Message: ", message, view.message());
    for (View.Warning warning : view.warnings()) {
      if (warned.add(warning.topic())) {
        out.accept(warning.text());
      }
    }
  }

  /** Says the lines that it has not said yet. */
  public void tell(ChatLog chat) {
    for (ChatLog.Entry entry : chat.after(lastChat)) {
      // The tag goes first, where no name can forge it.
      out.accept("Chat [" + entry.tag() + "] " + entry.name() + ": " + entry.text());
      lastChat = entry.number();
    }
  }

  private void tellState(View view) {
    Phase phase = view.phase();
    // Staying quiet until there is news leaves a refused link with just its one line.
    if (phase == Phase.FAILED || (phase == Phase.CONNECTING && view.detail().isEmpty())) {
      return;
    }
    if (state.isEmpty()) {
      httpUrl.ifPresent(
          url -> out.accept("Watch at " + url + ", or open " + url + "live.ts in another player."));
    }
    if (!hasJoined && (phase == Phase.LIVE || phase == Phase.WAITING)) {
      hasJoined = true;
      out.accept("Joined. " + view.sharing());
    }
    if (phase == Phase.ENDED && state.startsWith(phase.headline())) {
      // The figures start afresh with the next broadcast, a moment before the phase does.
      return;
    }
    String detail =
        (phase == Phase.ENDED ? summary(view.channel().stream()) + " " : "") + view.detail();
    state = tellIfNew("", state, (phase.headline() + ". " + detail).strip());
  }

  private void tellRendition(Renditions renditions) {
    if (renditions.playing() != rendition) {
      rendition = renditions.playing();
      out.accept(
          rendition == 0
              ? "Playing the best rendition."
              : "Playing the rendition of " + Units.rate(renditions.playingBitsPerSecond()) + ".");
    }
  }

  private static String summary(StreamStatus stream) {
    return "Received "
        + Units.size(stream.bytes())
        + " in "
        + stream.delivered()
        + " blocks, and lost "
        + stream.lost()
        + ".";
  }

  private String tellIfNew(String label, String before, String now) {
    if (!now.equals(before) && !now.isEmpty()) {
      out.accept(label + now);
    }
    return now;
  }
}
