package org.coppice.overlay.repair;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.overlay.Mailbox.peer;

import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.coppice.overlay.Golden;
import org.coppice.overlay.Mailbox;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.BroadcastConfig;
import org.coppice.overlay.api.Inspector;
import org.coppice.overlay.api.NodeConfig;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.repair.RepairMessage.Ask;
import org.coppice.overlay.repair.RepairMessage.Lack;
import org.coppice.overlay.stream.Pipeline;
import org.coppice.overlay.stream.Publisher;
import org.coppice.overlay.stream.Rates;
import org.coppice.overlay.stream.Shape;
import org.coppice.overlay.stream.Trees;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.Priority;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A source with one block, whose repair queue is full. Nothing leaves its queues. */
class RepairServerTest {
  private static final long UPLOAD = 8_000_000;
  private static final long STREAM = 2_000_000;

  private final Timers timers = new Timers(0);
  private final Pacer pacer = new Pacer(UPLOAD, (to, bytes) -> {}, timers, new Drops());
  private final Mailbox mailbox = new Mailbox();
  private int block;
  private Shape shape;

  @BeforeEach
  void publishAndFillTheQueue() {
    Epoch epoch = Golden.epoch(false);
    Uplink uplink = new Uplink(UPLOAD, pacer, timers);
    Context context =
        new Context(epoch, mailbox, timers, new Random(1), uplink, new Drops(), Inspector.NONE);
    Trees trees = new NoTrees();
    NodeConfig config = new NodeConfig(UPLOAD, Place.UNKNOWN, Golden.filled(1));
    Pipeline pipeline = new Pipeline(context, config, new Privacy(epoch, null), trees, null);
    Publisher publisher =
        pipeline.newPublisher(
            new BroadcastConfig(Golden.KEY, Layout.DEFAULT, "", false, false, STREAM));
    byte[] packets = new byte[70 * Broadcast.PACKET_BYTES];
    publisher.publish(packets, 0, packets.length);
    publisher.end();
    block = pipeline.window().newest() - 1;
    shape = pipeline.window().get(block).digest().shape();
    new RepairServer(context, pipeline.window(), trees, () -> STREAM);
    while (pacer.backlogNs(Priority.REPAIR) < Nanos.millis(200)) {
      pacer.send(Golden.NOWHERE.address(), new byte[1000], Priority.REPAIR, Nanos.SECOND);
    }
  }

  @Test
  void theFirstRelayGetsACopyAndTheNextIsSentToIt() {
    assertThat(isAnswered(peer(1), true, shape.data() / 2)).isTrue();
    assertThat(isAnswered(peer(2), true, shape.data() / 2)).isFalse();
    assertThat(mailbox.sent).containsExactly(new Lack(block, peer(1)));
  }

  @Test
  void aViewerThatForwardsNothingGetsNoFirstCopy() {
    assertThat(isAnswered(peer(1), false, shape.data() / 2)).isFalse();
    assertThat(mailbox.sent).containsExactly(new Lack(block));
  }

  @Test
  void aFirstCopyThatFellShortIsToppedUp() {
    assertThat(isAnswered(peer(1), true, shape.data() / 2)).isTrue();
    assertThat(isAnswered(peer(1), true, 1)).isTrue();
  }

  @Test
  void aFloodOfSmallRequestsTakesHalfASecondOfStreamAtMost() {
    for (int i = 0; i < 500; i++) {
      isAnswered(peer(i), true, 1);
    }
    double bits = pacer.backlogNs(Priority.STREAM) / 1e9 * UPLOAD;
    assertThat(bits / STREAM).as("seconds of stream, with headers").isBetween(0.4, 0.6);
  }

  @Test
  void oneAskerGetsFourSecondsAtOnceAndThenOneAndAHalfStreams() {
    for (int ms = 0; ms < 10_000; ms += 5) {
      timers.setNow(Nanos.millis(ms));
      mailbox.deliver(peer(1), new Ask(block, false, true, false, 0, new BitSet()));
      pacer.flush();
    }

    double seconds = 8.0 * pacer.sentBytes().get(Priority.BACKFILL) / STREAM;
    assertThat(seconds).as("seconds of stream").isBetween(1.3 * (4 + 10), 1.6 * (4 + 10));
  }

  private boolean isAnswered(Contact from, boolean passesOn, int needed) {
    BitSet held = new BitSet();
    held.set(0, shape.data() - needed);
    long beforeNs = pacer.backlogNs(Priority.STREAM);
    mailbox.deliver(from, new Ask(block, false, false, passesOn, 0, held));
    return pacer.backlogNs(Priority.STREAM) > beforeNs;
  }

  private static final class NoTrees implements Trees {
    @Override
    public List<Address> childrenOn(int tree) {
      return List.of();
    }

    @Override
    public int pulse(int tree) {
      return 0;
    }

    @Override
    public long pathDelayNs() {
      return 0;
    }

    @Override
    public int fedOn(int trees) {
      return 0;
    }

    @Override
    public boolean isParent(NodeId peer) {
      return false;
    }

    @Override
    public void onDigest(Contact from, int tree, int pulse, boolean isAll) {}

    @Override
    public void onFragment(Contact from, int tree) {}

    @Override
    public void onJudged(int tree, double share, long noticedNs) {}

    @Override
    public void onNewest(int block, Rates rates) {}
  }
}
