package org.coppice.player.desktop;

import java.awt.AWTError;
import java.awt.GraphicsEnvironment;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.coppice.node.text.Failures;
import org.jspecify.annotations.Nullable;

/** Finds out whether a window can open, and words the reason if it cannot. */
public final class Display {
  private static final String HEADLESS_JAVA =
      "this Java is a headless one, which cannot open a window; install a full one (on Debian,"
          + " default-jre)";
  private static final Pattern MISSING_LIBRARY =
      Pattern.compile("(lib[\\w+.-]+): cannot open shared object");

  private Display() {}

  /** Whether the user seems to sit at a desktop. This loads no part of it. */
  public static boolean isExpected() {
    return Platform.current() != Platform.X11 || isSet("DISPLAY") || isSet("WAYLAND_DISPLAY");
  }

  private static boolean isSet(String variable) {
    return !Objects.requireNonNullElse(System.getenv(variable), "").isBlank();
  }

  /** What keeps a window from opening, in words fit to show. */
  public static Optional<String> obstacle() {
    boolean isX11 = Platform.current() == Platform.X11;
    if (isX11 && isExpected() && !isSet("DISPLAY")) {
      return Optional.of("on Wayland the window needs XWayland, and DISPLAY is not set");
    }
    try {
      if (GraphicsEnvironment.isHeadless()) {
        boolean isJavasFault = isX11 && isExpected() && !Boolean.getBoolean("java.awt.headless");
        return Optional.of(isJavasFault ? HEADLESS_JAVA : "there is no display for a window");
      }
      return GraphicsEnvironment.getLocalGraphicsEnvironment().getScreenDevices().length > 0
          ? Optional.empty()
          : Optional.of("the display has no screen");
    } catch (AWTError refused) {
      return Optional.of("no display answers at DISPLAY=" + System.getenv("DISPLAY"));
    } catch (LinkageError broken) {
      return Optional.of(explain(broken));
    }
  }

  /** Words a failure of the toolkit, and names what is missing if it can tell. */
  public static String explain(Throwable failure) {
    for (@Nullable Throwable cause = failure; cause != null; cause = cause.getCause()) {
      String message = String.valueOf(cause.getMessage());
      Matcher library = MISSING_LIBRARY.matcher(message);
      if (library.find()) {
        return "the window needs the system's " + library.group(1) + "; install its package";
      }
      if (message.contains("libawt_xawt") || message.contains("no fontmanager")) {
        return HEADLESS_JAVA;
      }
      if (message.contains("Fontconfig")) {
        return "the window needs fontconfig and a font; install them (on Debian, fontconfig)";
      }
    }
    return "cannot open a window: " + Failures.reason(failure);
  }
}
