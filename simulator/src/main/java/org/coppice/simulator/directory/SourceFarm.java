package org.coppice.simulator.directory;

import java.util.List;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.directory.DirectoryContext;
import org.coppice.overlay.directory.Inquiries;
import org.coppice.overlay.directory.RecordContent;
import org.coppice.overlay.directory.Registration;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Drops;
import org.coppice.simulator.net.Machine;
import org.coppice.simulator.net.Program;

/**
 * A machine that stands for several sources. It runs their links and their side of the directory,
 * and no stream.
 */
final class SourceFarm implements Program {
  /** A channel's audience doubles or halves about this often. */
  private static final long SWING_NS = Nanos.seconds(300);

  private final Machine machine;
  private final DirectoryContext context;
  private final Pacer pacer;

  SourceFarm(Machine machine, NodeConfig config) {
    this.machine = machine;
    Host host = new MachineHost(machine);
    Timers timers = new Timers(machine.clockNs());
    Entropy entropy = new Entropy(config.seed());
    Drops drops = new Drops();
    pacer = new Pacer(NodeConfig.MIN_UPLOAD, host::send, timers, drops);
    Uplink uplink = new Uplink(config.uploadBitsPerSecond(), pacer, timers);
    Links links = new Links(config, host, entropy, uplink, timers, drops);
    context =
        new DirectoryContext(
            links,
            new Inquiries(links, timers),
            timers,
            entropy,
            config.curves(),
            host::calendarMs,
            drops);
    machine.run(this);
  }

  /** Starts a public channel. */
  ChannelKey open(String title, List<Address> directoryNodes) {
    context.timers().setNow(machine.clockNs());
    SigningKey key = new SigningKey(context.entropy().secret(SigningKey.SEED_BYTES));
    RandomGenerator random = context.entropy().newRandom();
    int least = 1 + (int) Math.exp(random.nextDouble(7));
    long swungNs = machine.nowNs() - random.nextLong(2 * SWING_NS);
    HostPort web = HostPort.parse(address().toString());
    Supplier<RecordContent> content =
        () -> {
          int audience = least << (machine.nowNs() - swungNs) / SWING_NS % 2;
          return new RecordContent(
              List.of(address()), new RecordContent.Billing(title, audience, web));
        };
    new Registration(context, key, content).setNodes(directoryNodes);
    machine.poll();
    return key.channelKey();
  }

  Address address() {
    return machine.address();
  }

  @Override
  public void onDatagram(Address from, byte[] datagram, long nowNs) {
    context.timers().setNow(nowNs);
    context.links().onDatagram(from, datagram);
  }

  @Override
  public long poll(long nowNs) {
    context.timers().setNow(nowNs);
    long nextNs = context.timers().runDue();
    context.links().flush();
    return Math.min(nextNs, pacer.flush());
  }
}
