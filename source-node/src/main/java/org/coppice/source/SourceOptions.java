package org.coppice.source;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.node.NodeOptions;
import org.coppice.node.udp.WrittenAddress;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Rendition;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.wire.Address;
import org.coppice.source.input.InputOptions;
import org.jspecify.annotations.Nullable;

/**
 * How to run a broadcast. The constructors throw {@link IllegalArgumentException} with a message
 * fit to show.
 *
 * @param waitForViewers how many must have joined before the input starts
 * @param renditions the rates of those to add to the input's own
 * @param recording null for none
 */
public record SourceOptions(
    NodeOptions node,
    InputOptions input,
    Channel channel,
    Link link,
    int waitForViewers,
    List<Long> renditions,
    @Nullable RecordTo recording) {
  private static final long MIN_RENDITION_BITS = 100_000;
  private static final long MAX_RENDITION_BITS = 20_000_000;

  public SourceOptions {
    if (node.upload() == 0) {
      throw new IllegalArgumentException("a source must send; give --upload a rate such as 20M");
    }
    if (link.isListed() && channel.isPrivate()) {
      throw new IllegalArgumentException(
          "a private channel cannot be listed; drop --public or --private");
    }
    if (waitForViewers < 0) {
      throw new IllegalArgumentException("--wait-for-viewers cannot be negative");
    }
    renditions = renditions.stream().distinct().sorted(Comparator.reverseOrder()).toList();
    if (renditions.size() > Rendition.MAX_ADDED) {
      throw new IllegalArgumentException(
          "--rendition can be given at most " + Rendition.MAX_ADDED + " times");
    }
    for (long rate : renditions) {
      if (rate < MIN_RENDITION_BITS || rate > MAX_RENDITION_BITS) {
        throw new IllegalArgumentException("--rendition must be between 100k and 20M");
      }
      if (input.bitsPerSecond() != null && rate >= input.bitsPerSecond()) {
        throw new IllegalArgumentException("each --rendition must be below --bitrate");
      }
    }
  }

  /**
   * Where the broadcast is kept.
   *
   * @param overwrite a file that has content may be replaced
   */
  public record RecordTo(Path file, boolean overwrite) {}

  /**
   * What is broadcast on.
   *
   * @param keyFile null for one in the state folder
   */
  public record Channel(
      @Nullable Path keyFile, Layout layout, String title, boolean isPrivate, boolean chat) {
    public Channel {
      if (title.codePointCount(0, title.length()) > Notices.MAX_TITLE_CHARACTERS) {
        throw new IllegalArgumentException(
            "a title has at most " + Notices.MAX_TITLE_CHARACTERS + " characters");
      }
    }
  }

  /**
   * What the link names, and where it is written.
   *
   * @param advertise null to name the host's own address
   * @param directory the directory nodes that keep the source's address
   * @param isListed they also list the channel
   */
  public record Link(
      @Nullable WrittenAddress advertise,
      List<HostPort> mirrors,
      @Nullable Path file,
      List<HostPort> directory,
      boolean isListed) {
    /** Leaves room in a link for the source's own IPv4 and IPv6 address. */
    private static final int MAX_MIRRORS = ChannelLink.MAX_ROOTS - 2;

    public Link(@Nullable WrittenAddress advertise, List<HostPort> mirrors, @Nullable Path file) {
      this(advertise, mirrors, file, List.of(), false);
    }

    public Link {
      directory = directory.stream().distinct().toList();
      if (directory.size() > ChannelLink.MAX_DIRECTORY_NODES) {
        throw new IllegalArgumentException(
            "--directory can be given at most " + ChannelLink.MAX_DIRECTORY_NODES + " times");
      }
      if (isListed && directory.isEmpty()) {
        throw new IllegalArgumentException(
            "--public lists the channel in a directory; name one with --directory HOST:PORT");
      }
      directory.forEach(node -> requireUsable("--directory", node));
      mirrors = mirrors.stream().distinct().toList();
      if (mirrors.size() > MAX_MIRRORS) {
        throw new IllegalArgumentException("a channel has at most " + MAX_MIRRORS + " mirrors");
      }
      mirrors.forEach(mirror -> requireUsable("--mirror", mirror));
      if (advertise != null) {
        requireUsable("--advertise", advertise.orPort(NodeOptions.DEFAULT_PORT));
      }
    }

    /** The mirrors and the directory nodes. */
    List<HostPort> relays() {
      return Stream.concat(mirrors.stream(), directory.stream()).distinct().toList();
    }

    private static void requireUsable(String flag, HostPort address) {
      if (LinkRoots.scopeOf(address) == Address.Scope.NONE) {
        throw new IllegalArgumentException(
            "nobody can send to " + address + "; give " + flag + " one host and its port");
      }
    }
  }
}
