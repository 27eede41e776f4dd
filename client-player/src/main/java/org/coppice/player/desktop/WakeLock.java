package org.coppice.player.desktop;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the screen from blanking. Java has no call for that, so it runs the system's own tools.
 * Each holds on until its standard input closes, which also happens if this process is killed.
 */
public final class WakeLock {
  private static final Logger LOG = LoggerFactory.getLogger(WakeLock.class);

  /** 124 is the status with which {@code timeout} says that the input is still open. */
  private static final String RESET_SAVER =
      "while xdg-screensaver reset </dev/null; do timeout 25 cat; [ $? = 124 ] || exit; done";

  /** The flags are ES_CONTINUOUS and ES_DISPLAY_REQUIRED. */
  private static final String REQUIRE_DISPLAY =
      "$q = [char]34; (Add-Type -PassThru -Name Power -MemberDefinition ('[DllImport(' + $q"
          + " + 'kernel32' + $q + ')] public static extern uint SetThreadExecutionState(uint f);'))"
          + "::SetThreadExecutionState(2147483650); [Console]::In.ReadToEnd()";

  private final List<List<String>> commands;
  private final Executor worker;
  private final List<Process> holders = new ArrayList<>();
  private volatile boolean isWanted;
  private boolean isHeld;

  WakeLock(List<List<String>> commands, Executor worker) {
    this.commands = commands;
    this.worker = worker;
  }

  public static WakeLock forThisSystem() {
    // One waiting task is enough, as each acts on the latest wish.
    Executor worker =
        new ThreadPoolExecutor(
            0,
            1,
            1,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(1),
            new ThreadPoolExecutor.DiscardPolicy());
    return new WakeLock(commandsFor(Platform.current()), worker);
  }

  /** No one tool reaches every Linux desktop, so all that are installed are used. */
  private static List<List<String>> commandsFor(Platform platform) {
    return switch (platform) {
      case MAC -> List.of(List.of("caffeinate", "-d", "cat"));
      case WINDOWS -> List.of(List.of("powershell", "-NoProfile", "-Command", REQUIRE_DISPLAY));
      case X11 ->
          List.of(
              List.of("gnome-session-inhibit", "--app-id", "coppice", "--inhibit", "idle", "cat"),
              List.of("systemd-inhibit", "--what=idle", "--who=Coppice", "--why=Playing", "cat"),
              List.of("sh", "-c", RESET_SAVER));
    };
  }

  /** Returns at once, and costs nothing if nothing changes. One thread calls it. */
  public void setHeld(boolean held) {
    if (held != isWanted) {
      isWanted = held;
      worker.execute(this::apply);
    }
  }

  private synchronized void apply() {
    if (isHeld != isWanted) {
      isHeld = !isHeld;
      holders.forEach(WakeLock::release);
      holders.clear();
      if (isHeld) {
        commands.forEach(this::hold);
      }
    }
  }

  private void hold(List<String> command) {
    try {
      holders.add(
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(Redirect.DISCARD)
              .start());
    } catch (IOException missing) {
      LOG.debug("Cannot keep the screen awake with {}", command.get(0), missing);
    }
  }

  private static void release(Process holder) {
    try {
      holder.getOutputStream().close();
    } catch (IOException stuck) {
      holder.destroy();
    }
  }
}
