package org.coppice.benchmarks.lab;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;

/** Coppice's programs, started through the launcher as a user starts them. */
public final class Commands {
  public static final int MIRROR_PORT = 7002;
  public static final String MIRROR = "127.0.0.1:" + MIRROR_PORT;

  private static final String STATE = " --state-dir state ";

  private Commands() {}

  /** Starts a source that takes the probe's stream, and waits for its link. */
  public static ChannelLink source(Lab lab, String host, String flags)
      throws IOException, InterruptedException {
    String address = host + ":7000";
    lab.start(
        Row.text(
            "coppice source %s --link-file link --listen %s --advertise %s%s%s",
            Probe.INPUT, address, address, STATE, flags));
    Path file = lab.folder().resolve("link");
    lab.await("the source's link", () -> Files.exists(file));
    return ChannelLink.parse(Files.readString(file));
  }

  /** Starts a relay at {@link #MIRROR} that carries every tree of a channel. */
  public static LabProcess mirror(Lab lab, ChannelKey key) throws IOException {
    return lab.start(
        "coppice relay --upload 5000M --listen " + MIRROR + STATE + "--mirror-for " + key);
  }

  /** The command line of a viewer that sends the stream to a UDP address. */
  public static String play(ChannelLink link, String output) {
    return "coppice play " + link.text() + STATE + "--output " + output;
  }
}
