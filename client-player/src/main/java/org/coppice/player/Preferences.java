package org.coppice.player;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.stream.Stream;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.player.session.Patience;

/**
 * What the flags of {@code play} choose.
 *
 * @param chatName empty for none
 * @param recordings the folder that the window records into
 * @param rendition the one to begin each channel with
 */
public record Preferences(
    Patience patience, String chatName, Path recordings, RenditionChoice rendition) {
  /** What a window gets with no flags. Recordings go among their videos, or else to their home. */
  public static Preferences defaults() {
    Path home =
        Path.of(Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")));
    Path videos =
        Stream.of("Videos", "Movies")
            .map(home::resolve)
            .filter(Files::isDirectory)
            .findFirst()
            .orElse(home);
    return new Preferences(
        new Patience(Duration.ofSeconds(20), true), "", videos, RenditionChoice.AUTO);
  }
}
