package org.coppice.source.input;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.channels.DatagramChannel;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.regex.Pattern;
import org.coppice.media.convert.Converter;
import org.coppice.media.convert.SrtListener;
import org.coppice.node.Threads;
import org.coppice.node.dashboard.Copyable;
import org.coppice.node.udp.Addresses;
import org.coppice.source.feed.Pace;
import org.coppice.source.feed.Takes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens for encoders that call over SRT. It never ends. */
final class SrtInput implements Input {
  private static final Logger LOG = LoggerFactory.getLogger(SrtInput.class);

  private static final String HIDDEN = "(as in INPUT)";

  /**
   * In an address, encoders take a + for a space and end the passphrase at a &amp;. Some decode
   * escapes and OBS does not, so no address that holds one of these works in them all.
   */
  private static final Pattern NEEDS_ESCAPING = Pattern.compile("[&+]|%\\p{XDigit}{2}");

  private final InetSocketAddress bound;
  private final String passphrase;
  private final Converter converter;
  private final SrtListener listener;

  SrtInput(InputName.Srt name, Converter converter) throws IOException {
    this.converter = converter;
    passphrase = name.passphrase();
    // FFmpeg binds and waits for a caller in one step, so a port in use is found out here.
    try (DatagramChannel trial = DatagramChannel.open()) {
      bound = Ports.bind(trial, Ports.resolve(name.address()), "SRT");
    }
    listener = new SrtListener(Addresses.of(bound).toString(), passphrase);
  }

  @Override
  public Pace pace() {
    return Pace.LIVE;
  }

  @Override
  public boolean listens() {
    return true;
  }

  @Override
  public List<Copyable> encoderSettings(boolean showSecrets) {
    String address = "srt://" + Ports.target(bound);
    if (NEEDS_ESCAPING.matcher(passphrase).find()) {
      return List.of(
          new Copyable(Ports.OBS_SERVER, address),
          Copyable.secret(
              "SRT passphrase (in OBS: Use authentication > Password)",
              showSecrets ? passphrase : HIDDEN));
    }
    String secret = showSecrets ? passphrase.replace(' ', '+') : HIDDEN;
    return List.of(
        passphrase.isEmpty()
            ? new Copyable(Ports.OBS_SERVER, address)
            : Copyable.secret(Ports.OBS_SERVER, address + "?passphrase=" + secret));
  }

  @Override
  public void run(Takes takes) throws IOException, InterruptedException {
    if (passphrase.isEmpty() && !bound.getAddress().isLoopbackAddress()) {
      LOG.warn("Anyone who can reach the SRT port can broadcast; add ?passphrase=TEXT to INPUT");
    }
    CurrentEncoder currentEncoder = new CurrentEncoder(converter, takes);
    BlockingQueue<IOException> failure = new ArrayBlockingQueue<>(1);
    // On a thread of its own, so that it can be stopped last: its end cuts every call short.
    Thread acceptor = Threads.start("srt", () -> failure.add(acceptAll(currentEncoder)));
    try {
      throw failure.take();
    } finally {
      listener.stopWaiting();
      currentEncoder.close();
      CurrentEncoder.interruptAndAwait(acceptor);
    }
  }

  private IOException acceptAll(CurrentEncoder currentEncoder) {
    try {
      while (true) {
        InputStream caller = listener.accept();
        Threads.start("srt", () -> serve(caller, currentEncoder));
      }
    } catch (IOException failed) {
      return failed;
    }
  }

  private static void serve(InputStream caller, CurrentEncoder currentEncoder) {
    try (caller) {
      currentEncoder.perform("An SRT encoder", caller);
    } catch (IOException failed) {
      LOG.debug("Cannot close an SRT call: {}", failed.getMessage());
    }
  }
}
