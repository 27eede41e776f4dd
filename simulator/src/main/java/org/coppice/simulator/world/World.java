package org.coppice.simulator.world;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.coppice.overlay.Node;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.Channel;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelStatus;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.RenditionChoice;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Subscription;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.NodeId;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.net.Geography;
import org.coppice.simulator.net.Machine;
import org.coppice.simulator.net.Nat;
import org.coppice.simulator.net.Network;
import org.coppice.simulator.net.QuickCurves;
import org.coppice.simulator.net.SharedCurves;
import org.coppice.simulator.net.TimedCurves;
import org.jspecify.annotations.Nullable;

/**
 * One channel on a virtual network. A scenario starts a source, lets nodes join, sets faults, lets
 * time {@link #run}, and ends with {@link #finish}. The invariants are checked all the while.
 */
public final class World {
  private static final int SOURCE_UPLOAD_IN_STREAMS = 8;
  private static final long SETTLE_EVERY_NS = Nanos.millis(100);
  private static final int CHECKS_A_STEP = 4;

  /** With more nodes than this there is one check a step, or checks would take most of the time. */
  private static final int MANY_NODES = 2000;

  private static final int MOST_WITH_X25519 = 20;

  private final Trial trial;
  private final Setup setup;
  private final SplittableRandom random;
  private final Geography geography;
  private final Network network;
  private final Agenda agenda;
  private final Show show;
  private final Ledger ledger;
  private final SigningKey key;
  private final Curves curves;
  private final Violations violations = new Violations();
  private final Invariants invariants = new Invariants(violations);
  private final RunPlots timeline = new RunPlots();
  private final List<Peer> peers = new ArrayList<>();
  private final Map<NodeId, Peer> byId = new HashMap<>();
  private final List<GroupResult> tallies = new ArrayList<>();
  private final List<Address> mirrors = new ArrayList<>();
  private @Nullable Peer source;
  private final GroupResult wholeRun;
  private GroupResult step;
  private long checks;

  public World(Trial trial, Setup setup) {
    this.trial = trial;
    this.setup = setup;
    curves =
        setup.hasQuickKeys || trial.viewers() > MOST_WITH_X25519
            ? new QuickCurves()
            : new SharedCurves();
    random = new SplittableRandom(trial.seed());
    geography = new Geography(trial.seed());
    network = new Network(geography, random.split());
    agenda = new Agenda(network);
    show = new Show(setup, random.split());
    ledger = new Ledger(show, setup.layout.latencyNs(), violations);
    key = new SigningKey(secret());
    step = new GroupResult(peer -> true, 0);
    ledger.add(step);
    wholeRun = tally();
    agenda.every(SETTLE_EVERY_NS, nowNs -> ledger.settle(peers, nowNs));
    agenda.every(setup.sampleNs / CHECKS_A_STEP, this::check);
  }

  public static double seconds(long durationNs) {
    return (double) durationNs / Nanos.SECOND;
  }

  public SplittableRandom random() {
    return random;
  }

  public Curves curves() {
    return curves;
  }

  public Geography geography() {
    return geography;
  }

  public Network network() {
    return network;
  }

  public long nowNs() {
    return network.nowNs();
  }

  public ChannelKey channelKey() {
    return key.channelKey();
  }

  /** An upload of so many times the stream's rate. */
  public long streams(double times) {
    return Math.round(times * setup.streamBitsPerSecond);
  }

  /** A standard viewer: 30% forward nothing, and the rest upload 2 to 10 times the stream. */
  public Profile drawViewer() {
    long upload = random.nextDouble() < 0.3 ? 0 : streams(random.nextDouble(2, 10));
    return new Profile(geography.draw(random), upload);
  }

  public List<Profile> drawViewers(int count) {
    return Stream.generate(this::drawViewer).limit(count).toList();
  }

  /** The standard broadcaster, with 8 times the stream. */
  public Profile drawSource() {
    return new Profile(geography.draw(random), streams(SOURCE_UPLOAD_IN_STREAMS));
  }

  /** Starts a mirror, which sources that start later call and links name. */
  public Peer startMirror(Profile profile) {
    Peer mirror = subscribe(profile.role(Role.MIRROR), List.of());
    mirrors.addAll(mirror.machine().addresses());
    return mirror;
  }

  /** Starts the source and its input. */
  public Peer startSource(Profile profile) {
    return broadcast(profile.role(Role.SOURCE), newMachine(profile));
  }

  /** Starts a crashed source again, with the same key and address. */
  public Peer restartSource() {
    return broadcast(source().profile, source().machine());
  }

  private Peer broadcast(Profile profile, Machine machine) {
    BroadcastConfig config =
        new BroadcastConfig(key, setup.layout, "Simulation", false, true, streams(1));
    Peer started =
        start(
            profile,
            machine,
            (node, listener) -> {
              Broadcast broadcast = node.broadcast(config, listener);
              show.offer(broadcast);
              return broadcast;
            });
    started.command(channel -> channel.setRoots(List.copyOf(mirrors)));
    source = started;
    return started;
  }

  public Peer source() {
    if (source == null) {
      throw new IllegalStateException("the scenario has started no source");
    }
    return source;
  }

  /** Starts a node with the link: the mirrors, and the source unless it is behind a NAT. */
  public Peer join(Profile profile) {
    List<Address> roots = new ArrayList<>(mirrors);
    if (source().machine().nat() == Nat.NONE) {
      roots.addAll(0, source().machine().addresses());
    }
    return subscribe(profile, roots);
  }

  /** Lets them join in order, evenly over the time, which passes. */
  public List<Peer> joinOver(List<Profile> profiles, double seconds) {
    List<Peer> joined = new ArrayList<>();
    for (int i = 0; i < profiles.size(); i++) {
      Profile profile = profiles.get(i);
      after(seconds * i / profiles.size(), () -> joined.add(join(profile)));
    }
    run(seconds);
    return joined;
  }

  private Peer subscribe(Profile profile, List<Address> roots) {
    Subscription subscription =
        new Subscription(
            channelKey(), profile.role, roots, null, profile.rating, RenditionChoice.AUTO);
    return start(profile, newMachine(profile), (node, events) -> node.join(subscription, events));
  }

  private Machine newMachine(Profile profile) {
    int ip = profile.ip == 0 ? network.plan().newPrefix(profile.place) : profile.ip;
    return network.add(profile.access(ip));
  }

  private Peer start(
      Profile profile, Machine machine, BiFunction<Node, ChannelListener, Channel> enter) {
    NodeInspector probe =
        new NodeInspector(
            peers.size(), machine, profile.isHonest, violations, trial.options().trace());
    Curves own = profile.isRoot() ? new TimedCurves(curves, machine) : curves;
    NodeConfig config =
        new NodeConfig(profile.upload, profile.statedPlace, secret(), own, setup.rungs, probe);
    Peer.Shared stage = new Peer.Shared(setup, network.plan(), show, ledger);
    Peer peer = new Peer(peers.size(), profile, machine, config, stage, enter);
    peers.add(peer);
    byId.put(peer.id(), peer);
    return peer;
  }

  private byte[] secret() {
    byte[] bytes = new byte[SigningKey.SEED_BYTES];
    random.nextBytes(bytes);
    return bytes;
  }

  /** Stops a node without a word, and starts the clock on each of its children. */
  public void crash(Peer peer) {
    if (!peer.isRunning()) {
      return;
    }
    peer.stop();
    for (ChannelStatus.Edge edge : peer.channelStatus().children()) {
      Peer child = byId.get(edge.peer().id());
      if (child != null
          && child.isWatching()
          && ForestSnapshot.hasParent(child.channelStatus(), edge.tree(), peer)) {
        child.tap.onParentCrash(edge.tree(), peer.machine().addresses(), nowNs());
      }
    }
  }

  /** Every node that has ever run, in the order in which they started. */
  public List<Peer> peers() {
    return Collections.unmodifiableList(peers);
  }

  /** The first node that started with this profile, if one has. */
  public Optional<Peer> peerOf(Profile profile) {
    return peers.stream().filter(peer -> peer.profile.equals(profile)).findFirst();
  }

  public List<Peer> watching() {
    return peers.stream().filter(Peer::isWatching).toList();
  }

  public void after(double seconds, Runnable action) {
    agenda.at(nowNs() + Math.round(seconds * Nanos.SECOND), action);
  }

  public void every(double seconds, Runnable action) {
    agenda.every(Math.round(seconds * Nanos.SECOND), nowNs -> action.run());
  }

  public void run(double seconds) {
    agenda.runUntil(nowNs() + Math.round(seconds * Nanos.SECOND));
  }

  /** Counts how a group fares with the blocks that are published from now on. */
  public GroupResult tally(Predicate<Peer> group) {
    GroupResult tally = new GroupResult(group, nowNs());
    tallies.add(tally);
    ledger.add(tally);
    return tally;
  }

  public GroupResult tally() {
    return tally(peer -> true);
  }

  /** What every viewer was served, from the start to the {@link #finish}. */
  public Figure served() {
    return Figure.of("served", wholeRun.served(), FigureUnit.SHARE);
  }

  /**
   * With renditions: the mean rate of the owed frames, in which one that was missed counts as 0.
   */
  public double meanBitsPerSecond() {
    double sum = peers.stream().mapToLong(peer -> peer.viewing.frameBitsPerSecond).sum();
    return wholeRun.served() * sum / peers.stream().mapToLong(peer -> peer.viewing.frames).sum();
  }

  /** With renditions: the switches for each minute that a viewer was owed the stream. */
  public double switchesAMinute() {
    long frames = peers.stream().mapToLong(peer -> peer.viewing.owed).sum();
    double minutes = seconds(frames * show.feed(0).stepNs()) / 60;
    return (double) peers.stream().mapToLong(peer -> peer.viewing.switches).sum() / minutes;
  }

  public ForestSnapshot census() {
    return new ForestSnapshot(peers, byId, setup.layout, Peer::channelStatus);
  }

  /**
   * For each parent that crashed, the seconds until the stream came down that tree again. It is
   * infinite where a viewer that still watches has waited a whole deadline and is waiting yet.
   */
  public DoubleStream mendSeconds() {
    long overdueNs = nowNs() - setup.layout.latencyNs();
    long waiting = watching().stream().mapToLong(peer -> peer.tap.unmended(overdueNs)).sum();
    return DoubleStream.concat(
        peers.stream().flatMap(peer -> peer.tap.mendsNs().stream()).mapToDouble(World::seconds),
        DoubleStream.generate(() -> Double.POSITIVE_INFINITY).limit(waiting));
  }

  /** How many deliveries differed from what was published. Each is a broken invariant too. */
  public int wrongBlocks() {
    return violations.count(Ledger.WRONG_BYTES);
  }

  private void check(long nowNs) {
    boolean endsStep = ++checks % CHECKS_A_STEP == 0;
    if (!endsStep && peers.size() > MANY_NODES) {
      return;
    }
    ForestSnapshot census = census();
    invariants.checkTrees(
        show.renditions() == 1
            ? List.of(census)
            : IntStream.range(0, show.renditions())
                .mapToObj(
                    rendition ->
                        new ForestSnapshot(
                            peers, byId, setup.layout, peer -> peer.channelStatus(rendition)))
                .toList(),
        nowNs);
    if (endsStep) {
      invariants.checkState(census, nowNs);
      timeline.add(census, step.until(nowNs), peers.size(), nowNs);
      step = new GroupResult(peer -> true, nowNs);
      ledger.add(step);
      trial.progress().accept(nowNs / Nanos.SECOND + " s, " + census.running.size() + " nodes");
    }
  }

  /** Ends the tallies, and runs on until their last block's deadline has passed. */
  public void finish() {
    tallies.forEach(tally -> tally.until(nowNs()));
    run(seconds(setup.layout.latencyNs() + 2 * SETTLE_EVERY_NS));
    invariants.checkUpload(peers, nowNs());
    if (network.fates().getOrDefault(Network.Fate.TOO_LARGE, 0L) > 0) {
      violations.add("a datagram is too large", "see the table of datagrams", nowNs());
    }
  }

  /** Adds the broken invariants alone: for a run beside the main one. */
  public void reportViolations(String run, Result result) {
    violations.lines().forEach(line -> result.addViolation(run + ": " + line));
  }

  /** Adds the broken invariants, and the figures, plots and tables that every run has. */
  public Result report(Result result) {
    violations.lines().forEach(result::addViolation);
    double busiest = Invariants.peakShareOfLimit(source());
    result.add(
        Figure.of("source's busiest second, of its limit", busiest, FigureUnit.SHARE).atMost(1));
    double handover = seconds(invariants.longestHandoverNs());
    result.add(Figure.of("longest handover of an old color", handover, FigureUnit.SECONDS));
    timeline.addTo(result);
    ForestSnapshot census = census();
    return result
        .add(Diagnostics.trees(census))
        .add(Diagnostics.worstViewers(peers, census))
        .add(Diagnostics.traffic(peers, nowNs()))
        .add(Diagnostics.drops(peers))
        .add(Diagnostics.datagrams(network));
  }
}
