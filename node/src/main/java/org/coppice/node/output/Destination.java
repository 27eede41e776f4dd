package org.coppice.node.output;

import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.coppice.overlay.identity.HostPort;

/** Where {@code --output} sends the stream. */
public sealed interface Destination {
  /** A file, a named pipe or a device. */
  record File(Path path) implements Destination {}

  /** The process's standard output. */
  record StandardOutput() implements Destination {}

  /** Datagrams of up to seven packets. */
  record Udp(HostPort address) implements Destination {}

  /**
   * Reads {@code FILE}, {@code -} or {@code udp://HOST:PORT}.
   *
   * @throws IllegalArgumentException with a message fit to show
   */
  static Destination parse(String text) {
    if (text.equals("-")) {
      return new StandardOutput();
    }
    if (text.toLowerCase(Locale.ROOT).startsWith("udp:")) {
      // VLC writes udp://@HOST:PORT, and FFmpeg adds ?pkt_size=1316, which is what we send anyway.
      HostPort address = HostPort.parse(text.substring(4).replaceAll("^//@?|/?(\\?.*)?$", ""));
      if (address.port() == 0) {
        throw new IllegalArgumentException("cannot send to UDP port 0");
      }
      return new Udp(address);
    }
    if (text.isBlank() || text.matches("(?s)[A-Za-z]{2,}://.*")) {
      throw new IllegalArgumentException(
          "an output is a FILE, - or udp://HOST:PORT; to serve HTTP, use --http HOST:PORT");
    }
    try {
      return new File(Path.of(text));
    } catch (InvalidPathException invalid) {
      throw new IllegalArgumentException("that is not a file name: " + invalid.getReason());
    }
  }

  /**
   * Makes sure that the destination can be written.
   *
   * @param overwrite a file that has content may be replaced, once the stream's first bytes come
   * @throws IOException with a message fit to show
   */
  default Sink open(boolean overwrite) throws IOException {
    if (this instanceof File file) {
      return FileSink.open(file.path(), overwrite);
    }
    return this instanceof Udp udp ? UdpSink.open(udp.address()) : FileSink.standardOutput();
  }

  /** Opens all, or none. */
  static List<Sink> openAll(List<Destination> destinations, boolean overwrite) throws IOException {
    List<Sink> sinks = new ArrayList<>();
    try {
      for (Destination destination : destinations) {
        sinks.add(destination.open(overwrite));
      }
      return sinks;
    } catch (IOException failed) {
      for (Sink sink : sinks) {
        sink.close();
      }
      throw failed;
    }
  }
}
