package org.coppice.simulator.directory;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.api.Rung;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Place;
import org.coppice.simulator.api.Trial;
import org.coppice.simulator.net.Geography;
import org.coppice.simulator.net.Machine;
import org.coppice.simulator.net.Nat;
import org.coppice.simulator.net.Network;
import org.coppice.simulator.net.QuickCurves;

/** A directory on the simulated Internet, and the channels in it. */
final class Population {
  static final int CHANNELS_A_NODE = 10;
  static final double LOSS = 0.005;
  private static final int NODES_A_SOURCE_NAMES = 2;

  /** Every node joins through one of the first few. */
  private static final int WELL_KNOWN = 10;

  private static final long UPLOAD = 50_000_000;

  private record Channel(ChannelKey key, Address address) {}

  /**
   * A lookup and its outcome.
   *
   * @param isRight it gave the address at which the channel is
   */
  record Probe(boolean isRight, int hops, int tries, long tookNs) {}

  final List<Volunteer> volunteers = new ArrayList<>();
  private final Trial trial;
  private final SplittableRandom random;
  private final Geography geography;
  private final Network network;
  private final Curves curves = new QuickCurves();
  private final List<Channel> channels = new ArrayList<>();

  /** The nodes join within 30 s, and 20 s later the channels start within 30 s. */
  Population(Trial trial) {
    this.trial = trial;
    random = new SplittableRandom(trial.seed());
    geography = new Geography(trial.seed());
    network = new Network(geography, random.split());
    network.faults().lose(LOSS);
    spread(trial.viewers(), 30, this::addVolunteer);
    run(20);
    spread(trial.viewers(), 30, this::addStudio);
    run(20);
  }

  private void addVolunteer() {
    Volunteer volunteer = new Volunteer(newMachine(), newConfig());
    Volunteer seed =
        volunteers.isEmpty()
            ? volunteer
            : any(volunteers.subList(0, Math.min(WELL_KNOWN, volunteers.size())));
    volunteers.add(volunteer);
    volunteer.command(directory -> directory.setSeeds(List.of(seed.machine.address())));
  }

  private void addStudio() {
    SourceFarm studio = new SourceFarm(newMachine(), newConfig());
    for (int i = 0; i < CHANNELS_A_NODE; i++) {
      List<Address> named =
          Stream.generate(() -> any(volunteers).machine.address())
              .distinct()
              .limit(NODES_A_SOURCE_NAMES)
              .toList();
      String title = "An evening of talk and music, number " + channels.size();
      channels.add(new Channel(studio.open(title, named), studio.address()));
    }
  }

  private Machine newMachine() {
    return network.add(network.plan().newPrefix(geography.draw(random)), Nat.NONE, 2 * UPLOAD);
  }

  private NodeConfig newConfig() {
    byte[] seed = new byte[32];
    random.nextBytes(seed);
    return new NodeConfig(UPLOAD, Place.UNKNOWN, seed, curves, EnumSet.allOf(Rung.class));
  }

  int channels() {
    return channels.size();
  }

  void crashHalf() {
    for (int left = volunteers.size() / 2; left > 0; left--) {
      volunteers.remove(random.nextInt(volunteers.size())).machine.run(null);
    }
  }

  /** Has random nodes look up random channels. Late answers are filled in as time goes on. */
  List<Probe> probe(int count, int seconds) {
    List<Probe> probes = new ArrayList<>();
    spread(
        count,
        seconds,
        () -> {
          Volunteer asker = any(volunteers);
          Channel channel = any(channels);
          int index = probes.size();
          long startNs = network.nowNs();
          probes.add(new Probe(false, 0, 0, Nanos.NEVER));
          Consumer<Directory.Lookup> note =
              lookup -> {
                boolean isRight = lookup.addresses().equals(List.of(channel.address));
                long tookNs = asker.machine.nowNs() - startNs;
                Probe probe = new Probe(isRight, lookup.hops(), lookup.tries(), tookNs);
                asker.machine.defer(() -> probes.set(index, probe));
              };
          asker.command(directory -> directory.find(channel.key, note));
        });
    return probes;
  }

  /** How many channels a random node's list counts, or 0 if it gives none within 5 s. */
  int listed() {
    Volunteer asker = any(volunteers);
    AtomicInteger total = new AtomicInteger();
    asker.command(
        directory ->
            directory.list(
                "", asker.machine.address(), list -> total.set(list == null ? 0 : list.total())));
    run(5);
    return total.get();
  }

  void run(int seconds) {
    spread(seconds, seconds, () -> {});
  }

  private void spread(int count, int seconds, Runnable action) {
    long startNs = network.nowNs();
    for (int done = 1; done <= count; done++) {
      action.run();
      long dueNs = startNs + Nanos.seconds(seconds) * done / count;
      if (dueNs - network.nowNs() >= Network.WINDOW_NS || done == count) {
        network.runUntil(dueNs);
        trial.progress().accept(network.nowNs() / Nanos.SECOND + " s");
      }
    }
  }

  private <T> T any(List<T> all) {
    return all.get(random.nextInt(all.size()));
  }
}
