package org.coppice.player.desktop;

import java.awt.Desktop;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.URI;
import java.util.concurrent.TimeUnit;

/** The user's own browser. */
public final class WebBrowser {
  /** An opener that finds no browser says so within this. One that runs on has become it. */
  private static final int REFUSAL_SECONDS = 3;

  private WebBrowser() {}

  /** Shows a page, and returns false if it cannot. It may block for a few seconds. */
  public static boolean open(URI page) {
    try {
      if (Platform.current() != Platform.X11) {
        Desktop.getDesktop().browse(page);
        return true;
      }
      // Java's own way needs GTK, and knows fewer desktops.
      Process opener =
          new ProcessBuilder("xdg-open", page.toString())
              .redirectErrorStream(true)
              .redirectOutput(Redirect.DISCARD)
              .start();
      opener.getOutputStream().close();
      return !opener.waitFor(REFUSAL_SECONDS, TimeUnit.SECONDS) || opener.exitValue() == 0;
    } catch (IOException | UnsupportedOperationException none) {
      return false;
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
      return false;
    }
  }
}
