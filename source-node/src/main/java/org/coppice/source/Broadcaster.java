package org.coppice.source;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.coppice.media.convert.Transcoder;
import org.coppice.media.ts.TsPacket;
import org.coppice.node.ChannelHandle;
import org.coppice.node.NodeRuntime;
import org.coppice.node.Threads;
import org.coppice.node.dashboard.Copyable;
import org.coppice.node.dashboard.Dashboard;
import org.coppice.node.dashboard.Hint;
import org.coppice.node.dashboard.Studio;
import org.coppice.node.keys.KeyFile;
import org.coppice.node.keys.MuteFile;
import org.coppice.node.keys.StateFolder;
import org.coppice.node.portmap.Protocol;
import org.coppice.node.text.Failures;
import org.coppice.node.text.SafeText;
import org.coppice.node.text.Terminal;
import org.coppice.node.text.Units;
import org.coppice.node.web.WebPort;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.ChannelSecret;
import org.coppice.overlay.wire.Address;
import org.coppice.source.feed.InputQueue;
import org.coppice.source.feed.Piece;
import org.coppice.source.input.Input;
import org.coppice.source.input.InputName;
import org.coppice.source.rendition.ChannelOutlet;
import org.coppice.source.rendition.Outlet;
import org.coppice.source.rendition.RenditionWorker;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running source: one input, broadcast on one channel. */
public final class Broadcaster implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Broadcaster.class);
  private static final long JOIN_POLL_MS = 20;

  /** How long the end waits for the renditions. */
  private static final long LAST_PICTURES_MS = 500;

  /** How long past the latency the viewers get to confirm the end. */
  private static final Duration END_PATIENCE = Duration.ofSeconds(8);

  private final SourceOptions options;
  private final Input input;
  private final KeyFile key;
  private final NodeRuntime runtime;
  private final ChannelHandle<Broadcast> channel;
  private final LinkRoots roots;
  private final Optional<WebAddress> webAddress;
  private final Snapshots snapshots = new Snapshots();
  private final KeyframeAdvice keyframes = new KeyframeAdvice(LOG::warn);
  private final Advice advice;
  private final ReachAdvice reach;
  private final Moderator moderator;
  private final BrowserCheck browserCheck = new BrowserCheck(LOG::warn);
  private final Waitlist waitlist;
  private final RenditionWorker renditions;
  private final @Nullable Recording recording;
  private final InputQueue feed;
  private Consumer<ByteBuffer> tap = piece -> {};
  private volatile boolean stopped;

  private Broadcaster(
      SourceOptions options,
      Input input,
      KeyFile key,
      NodeRuntime runtime,
      Moderator moderator,
      @Nullable Recording recording) {
    this.moderator = moderator;
    this.recording = recording;
    this.options = options;
    this.input = input;
    this.key = key;
    this.runtime = runtime;
    SourceOptions.Channel settings = options.channel();
    BroadcastConfig config =
        new BroadcastConfig(
            key.key(),
            settings.layout(),
            settings.title(),
            settings.isPrivate(),
            settings.chat(),
            input.expectedBitsPerSecond());
    channel = runtime.broadcast(config, options.link().mirrors(), moderator);
    channel.run(moderator::restore);
    List<Outlet> outlets =
        options.renditions().stream()
            .<Outlet>map(rate -> new ChannelOutlet(channel, rate))
            .toList();
    renditions = new RenditionWorker(outlets, LOG::warn, System::nanoTime);
    waitlist = new Waitlist(LOG::warn, LOG::info, renditions::hasRoom);
    roots = LinkRoots.choose(options.link(), runtime.addresses(), mapped(Protocol.UDP));
    webAddress = runtime.web().map(this::offerTo);
    runtime
        .directory()
        .announce(
            channel,
            link(),
            roots.ownPort(options.link()),
            options.link().isListed(),
            webAddress.map(WebAddress::address).orElse(null));
    feed = new InputQueue(input::pace, options.node().upload(), this::publish);
    advice = new Advice(options.link().mirrors(), input.expectedBitsPerSecond(), LOG::warn);
    reach =
        new ReachAdvice(
            roots.unproved(options.link()), runtime.addresses().get(0), LOG::warn, LOG::info);
    Studio studio =
        new Studio(
            channel,
            links(),
            moderator.log(),
            input.encoderSettings(true),
            this::hints,
            snapshots::preview);
    Dashboard.mount(runtime.routes(), runtime::status, studio);
  }

  private Studio.Links links() {
    return new Studio.Links(
        link(),
        roots.caveat().orElse(null),
        webLink().orElse(null),
        webAddress.flatMap(WebAddress::caveat).orElse(null));
  }

  private List<Hint> hints() {
    List<Hint> all = new ArrayList<>(advice.hints());
    reach.hint().ifPresent(all::add);
    waitlist.hint().ifPresent(all::add);
    keyframes.hint().ifPresent(all::add);
    return all;
  }

  /**
   * Checks the input, binds the ports and writes the link file. On return the channel takes joins.
   *
   * @throws IOException with a message fit to show
   */
  public static Broadcaster start(SourceOptions options) throws IOException {
    Input input = options.input().open();
    KeyFile key = null;
    NodeRuntime runtime = null;
    Recording recording = null;
    try {
      Path keyFile = options.channel().keyFile();
      Path stateDir = options.node().stateDir();
      key = keyFile == null ? KeyFile.claim(stateDir) : KeyFile.claim(keyFile, stateDir);
      input.useChannelKey(key.key(), stateDir);
      MuteFile mutes = new MuteFile(stateDir, key.key().channelKey());
      Moderator moderator = new Moderator(mutes, options.channel().chat(), LOG::warn);
      if (options.recording() != null) {
        recording = Recording.open(options.recording(), ownFiles(options, key), LOG::warn);
      }
      if (!options.renditions().isEmpty()) {
        Transcoder.load();
      }
      runtime = NodeRuntime.start(options.node());
      Broadcaster broadcaster = new Broadcaster(options, input, key, runtime, moderator, recording);
      broadcaster.writeLinkFile();
      return broadcaster;
    } catch (IOException failed) {
      release(input, key, runtime, recording);
      throw failed;
    }
  }

  private static List<Path> ownFiles(SourceOptions options, KeyFile key) {
    List<Path> files = new ArrayList<>(List.of(key.path()));
    if (options.input().name() instanceof InputName.File file) {
      files.add(file.path());
    }
    if (options.link().file() != null) {
      files.add(options.link().file());
    }
    return files;
  }

  public ChannelLink link() {
    ChannelSecret secret = options.channel().isPrivate() ? key.key().channelSecret() : null;
    return new ChannelLink(
        key.key().channelKey(), roots.roots(), secret, options.link().directory());
  }

  /** The link that opens in a browser, if there is a web port. It holds the secret too. */
  public Optional<String> webLink() {
    return webAddress.map(address -> address.linkTo(link()));
  }

  private WebAddress offerTo(WebPort web) {
    channel.run(Broadcast::expectPages);
    runtime.offerOnWeb(channel, link());
    return WebAddress.choose(
        options.link().advertise(), web.bound(), runtime.addresses(), mapped(Protocol.TCP));
  }

  private Optional<Address> mapped(Protocol protocol) {
    return runtime.mappedAddress(protocol).join();
  }

  /** Shows each piece of the stream to an observer as it is published. Call it before running. */
  public void tap(Consumer<ByteBuffer> observer) {
    tap = observer;
  }

  public NodeRuntime runtime() {
    return runtime;
  }

  /**
   * Broadcasts until the input ends or {@link #stop} is called, and then lets the viewers drain.
   *
   * @throws IOException if the input or the recording failed; the viewers are still told of the end
   */
  public void run() throws IOException, InterruptedException {
    List<Thread> workers = new ArrayList<>();
    workers.add(Threads.start("snapshots", () -> snapshots.serve(channel)));
    Thread transcoder = Threads.start("renditions", renditions::run);
    workers.add(transcoder);
    try {
      if (input.listens()) {
        // An encoder cannot be asked to wait, so what it sends meanwhile is dropped.
        feed.dropUntilPlayed();
        workers.add(startInput());
        awaitViewers();
      } else if (awaitViewers()) {
        workers.add(startInput());
      }
      feed.play();
      renditions.end();
      transcoder.join(LAST_PICTURES_MS);
    } finally {
      workers.forEach(Thread::interrupt);
      end();
      // Native code must not be at work while the process exits. Standard input never gives way.
      for (Thread worker : workers) {
        worker.join(input.listens() ? 700 : 200);
      }
    }
    if (recording != null && !recording.finish()) {
      throw new IOException("the recording is incomplete, as writing it failed");
    }
  }

  /** As {@link #run}, and tells the user on standard error what to do and how it is going. */
  public void runWithReports() throws IOException, InterruptedException {
    roots.caveat().ifPresent(LOG::warn);
    webAddress.flatMap(WebAddress::caveat).ifPresent(LOG::warn);
    if (options.channel().isPrivate()) {
      LOG.info("The channel is private. Give relays this link, which cannot watch: {}", link());
    }
    runtime.httpUrl().ifPresent(url -> LOG.info("Dashboard: {}", url));
    runtime.web().ifPresent(web -> LOG.info("Web port: {}", web.url()));
    List<Copyable> settings = input.encoderSettings(Terminal.isStandardError());
    settings.forEach(setting -> LOG.info("{}: {}", setting.label(), SafeText.of(setting.text())));
    for (long rate : options.renditions()) {
      if (input.expectedBitsPerSecond() > 0 && rate >= input.expectedBitsPerSecond()) {
        LOG.warn(
            "The rendition of {} is no smaller than the input's {}, and so helps nobody",
            Units.rate(rate),
            Units.rate(input.expectedBitsPerSecond()));
      }
    }
    reach.warn();
    Thread checks =
        Threads.start("port-check", new PortCheckLoop(runtime, options.link().relays(), reach));
    Reporter reporter = new Reporter(advice, reach, waitlist);
    Thread reports = Threads.start("reports", () -> reporter.follow(runtime));
    try {
      run();
    } finally {
      checks.interrupt();
      reports.interrupt();
      reports.join();
    }
    LOG.info("The broadcast has ended");
  }

  /** Makes {@link #run} end the broadcast. Any thread may call it. */
  public void stop() {
    stopped = true;
    feed.stop();
  }

  @Override
  public void close() throws IOException {
    stop();
    release(input, key, runtime, recording);
    moderator.close();
  }

  private void publish(Piece piece) {
    tap.accept(ByteBuffer.wrap(piece.bytes(), piece.offset(), piece.length()));
    channel.run(
        broadcast -> {
          if (piece.preamble() != null && piece.startPts() != TsPacket.NO_TIME) {
            broadcast.markStart(piece.preamble(), piece.startPts());
          } else if (piece.preamble() != null) {
            broadcast.markStart(piece.preamble());
          }
          broadcast.publish(piece.bytes(), piece.offset(), piece.length());
        });
    renditions.onPiece(piece);
    if (recording != null) {
      recording.onPiece(piece);
    }
    snapshots.onPiece(piece);
    keyframes.onPiece(piece);
    if (webAddress.isPresent()) {
      browserCheck.onPiece(piece);
    }
  }

  private Thread startInput() {
    return Threads.start("input", () -> feed.fillFrom(input::run));
  }

  /** Returns false if it was stopped first. */
  private boolean awaitViewers() throws InterruptedException {
    int wanted = options.waitForViewers();
    if (wanted > 0) {
      LOG.info("Waiting for {} to join", Reporter.viewers(wanted));
      while (!stopped && channel.call(Broadcast::joined) < wanted) {
        Thread.sleep(JOIN_POLL_MS);
      }
    }
    return !stopped;
  }

  private void end() {
    if (!channel.left().isDone()) {
      channel.run(Broadcast::end);
      long patienceNs = END_PATIENCE.toNanos() + options.channel().layout().latencyNs();
      channel.left().completeOnTimeout(null, patienceNs, TimeUnit.NANOSECONDS).join();
      runtime
          .web()
          .map(
              web ->
                  web.drained().completeOnTimeout(null, END_PATIENCE.toSeconds(), TimeUnit.SECONDS))
          .ifPresent(CompletableFuture::join);
    }
  }

  private void writeLinkFile() throws IOException {
    Path file = options.link().file();
    if (file == null) {
      return;
    }
    try {
      if (Files.exists(file) && !isReplaceable(file)) {
        throw new IOException("it is not a link file, and would be lost; name another");
      }
      StateFolder.replace(file, link().text() + "\n");
    } catch (IOException failed) {
      throw Failures.of("cannot write the link to " + file, failed);
    }
  }

  /** A slip of the hand must not replace the key, the input or a device. */
  private boolean isReplaceable(Path file) throws IOException {
    return Files.isRegularFile(file)
        && Files.size(file) <= 4096
        && !Files.isSameFile(file, key.path());
  }

  private static void release(
      Input input,
      @Nullable KeyFile key,
      @Nullable NodeRuntime runtime,
      @Nullable Recording recording)
      throws IOException {
    if (recording != null) {
      recording.close();
    }
    if (runtime != null) {
      runtime.close();
    }
    input.close();
    if (key != null) {
      key.close();
    }
  }
}
