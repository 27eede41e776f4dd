package org.coppice.overlay.directory;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.api.Host;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.link.Links;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireReader;

/** Link layers on virtual time, 10 ms apart, on which a test runs any part of the directory. */
final class Net {
  private static final long STEP_NS = Nanos.millis(10);
  private static final long UPLOAD = 50_000_000;

  private final Map<Address, End> ends = new LinkedHashMap<>();
  private final List<Runnable> inFlight = new ArrayList<>();
  private long nowNs;

  End add() {
    End end = new End(ends.size());
    ends.put(end.address, end);
    return end;
  }

  void run(double seconds) {
    for (long endNs = nowNs + (long) (seconds * Nanos.SECOND); nowNs < endNs; ) {
      nowNs += STEP_NS;
      ends.values().forEach(end -> end.context.timers().setNow(nowNs));
      List<Runnable> due = List.copyOf(inFlight);
      inFlight.clear();
      due.forEach(Runnable::run);
      for (End end : ends.values()) {
        end.context.timers().runDue();
        end.context.links().flush();
        end.pacer.flush();
      }
    }
  }

  final class End implements Host {
    final Address address;
    final DirectoryContext context;
    long sentBytes;
    long receivedBytes;
    private final Pacer pacer;

    private End(int number) {
      address = Address.ipv4(0xC6120001 + (number << 8), 7350);
      byte[] seed = Golden.filled(number);
      Timers timers = new Timers(nowNs);
      Drops drops = new Drops();
      Entropy entropy = new Entropy(seed);
      pacer = new Pacer(UPLOAD, this::send, timers, drops);
      NodeConfig config = new NodeConfig(UPLOAD, Place.UNKNOWN, seed);
      Links links =
          new Links(config, this, entropy, new Uplink(UPLOAD, pacer, timers), timers, drops);
      context =
          new DirectoryContext(
              links,
              new Inquiries(links, timers),
              timers,
              entropy,
              Curves.DIRECT,
              () -> Records.NOW_S * 1000 + nowNs / Nanos.MILLISECOND,
              drops);
    }

    Contact contact() {
      return new Contact(context.messenger().self().id(), address, Place.UNKNOWN);
    }

    /** Plays a directory node for one kind of question. It is silent where the answer is null. */
    <Q extends DirectoryQuestion> void answer(
        int type, Function<WireReader, Q> reader, Function<Q, DirectoryAnswer> answerer) {
      context
          .messenger()
          .on(
              type,
              reader,
              (from, question) -> {
                DirectoryAnswer answer = answerer.apply(question);
                if (answer != null) {
                  context.messenger().send(from, answer);
                }
              });
    }

    Directory serve(End seed) {
      Directory directory = new DirectoryNode(context, this::isOwn);
      directory.setSeeds(List.of(seed.address));
      return directory;
    }

    void announce(int key, RecordContent content, End at) {
      new Registration(context, Records.key(key), () -> content).setNodes(List.of(at.address));
    }

    /** Null if no list comes. */
    ChannelList list(End at, String search) {
      List<ChannelList> lists = new ArrayList<>();
      ListQuery.run(context, at.address, search, lists::add);
      while (lists.isEmpty()) {
        run(0.01);
      }
      return lists.get(0);
    }

    @Override
    public void send(Address to, byte[] datagram) {
      End peer = ends.get(to);
      sentBytes += datagram.length;
      peer.receivedBytes += datagram.length;
      inFlight.add(() -> peer.context.links().onDatagram(address, datagram));
    }

    @Override
    public Place locate(Address other) {
      return Place.UNKNOWN;
    }

    @Override
    public boolean isOwn(Address other) {
      return other.equals(address);
    }
  }
}
