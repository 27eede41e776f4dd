package org.coppice.simulator.stream;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireWriter;
import org.coppice.simulator.world.Insides;
import org.coppice.simulator.world.Peer;
import org.coppice.simulator.world.World;

/**
 * Keeps a third of the committee hostile. They carry the stream and keep their seats. Half of them
 * answer no joiner; the others welcome it, and then name parents that do not exist.
 */
final class Traitors {
  private static final int HELLO = 0x10;
  private static final int INQUIRY = 0x49;
  private static final int NAMED = 3;

  /** Public, and outside the simulator's address plan. */
  private static final int GHOSTS = 0xDF000000;

  private record Lie(byte[] question, List<Contact> ghosts) implements Message {
    @Override
    public int type() {
      return INQUIRY + 1;
    }

    @Override
    public void write(WireWriter out) {
      out.raw(question).list(ghosts, WireWriter::contact);
    }
  }

  private final World world;
  private final Set<Peer> turned = new HashSet<>();

  Traitors(World world) {
    this.world = world;
  }

  int count() {
    return (int) turned.stream().filter(Traitors::isSeated).count();
  }

  void recruit() {
    List<Peer> members = world.watching().stream().filter(Traitors::isSeated).toList();
    List<Peer> loyal = members.stream().filter(peer -> !turned.contains(peer)).toList();
    int lacking = Math.max(0, (members.size() + 2) / 3 - count());
    Standard.draw(world, loyal, lacking).forEach(this::turn);
  }

  private static boolean isSeated(Peer peer) {
    return peer.isRunning() && peer.channelStatus().isOnCommittee();
  }

  private void turn(Peer member) {
    turned.add(member);
    boolean withholds = turned.size() % 2 == 0;
    SplittableRandom random = world.random().split();
    Messenger messenger = Insides.ofEpoch(member);
    if (withholds) {
      Insides.common(member).on(HELLO, in -> new Lie(new byte[0], List.of()), (from, hello) -> {});
    }
    messenger.on(
        INQUIRY,
        in -> new Lie(in.raw(2), List.of()),
        (from, asked) -> {
          if (!withholds) {
            List<Contact> ghosts = Stream.generate(() -> ghost(from, random)).limit(NAMED).toList();
            messenger.send(from, new Lie(asked.question(), ghosts));
          }
        });
  }

  private static Contact ghost(Contact near, SplittableRandom random) {
    Address address = Address.ipv4(GHOSTS + random.nextInt(1 << 16), 7946);
    return new Contact(new NodeId(random.nextLong(), random.nextLong()), address, near.place());
  }
}
