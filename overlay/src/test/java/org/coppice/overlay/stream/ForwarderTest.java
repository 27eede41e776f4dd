package org.coppice.overlay.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.Inspector;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.link.Context;
import org.coppice.overlay.pace.Pacer;
import org.coppice.overlay.pace.Uplink;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Drops;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Wire;
import org.junit.jupiter.api.Test;

/** Children are letters. "a:f1" is a fragment of tree 1 for child a, and "a:D1" a digest. */
class ForwarderTest {
  private static final Layout LAYOUT = new Layout(3, 0, Nanos.SECOND);
  private static final long FAST = 1_000_000_000;
  private static final long SLOW = 500_000;

  private final Epoch epoch =
      Epoch.sign(
          Golden.KEY, Golden.SWISS.id(), LAYOUT, false, false, new Entropy(Golden.filled(1)));
  private final Timers timers = new Timers(0);
  private final Family family = new Family();
  private final List<String> sent = new ArrayList<>();
  private final Pacer pacer = new Pacer(FAST, this::onSent, timers, new Drops());

  @Test
  void aChildGetsAllItsTreesInOneRunWithItsOnlyDigestLast() {
    family.set(0, "ab", "a", 0);
    family.set(1, "ba", "b", 0);

    send(forwarder(FAST), 2000);

    assertThat(sent).containsExactly("a:f0", "a:f1", "a:D0", "b:f0", "b:f1", "b:D1");
  }

  @Test
  void furtherDigestsWaitForEveryChildsRunAndChildrenWhoGetTheSameAreTogether() {
    family.set(0, "abc", "ac", 0);
    family.set(2, "abc", "abc", 0);

    send(forwarder(FAST), 2000);

    assertThat(String.join(" ", sent))
        .isEqualTo("a:f0 a:f2 a:D0 c:f0 c:f2 c:D0 b:f0 b:f2 b:D2 a:D2 c:D2");
  }

  @Test
  void anEmptyBlocksDigestGoesToEveryChildOnEveryTree() {
    family.set(0, "ab", "a", 0);
    family.set(1, "b", "", 0);

    send(forwarder(FAST), 0);

    assertThat(sent).containsExactly("a:D0", "b:D0", "b:D1");
  }

  @Test
  void onASlowLineThoseWhoForwardGoFirstAndDigestsLead() {
    family.set(0, "zab", "", 0);
    family.set(1, "acb", "ac", 2);
    family.set(2, "ba", "b", 1);

    send(forwarder(SLOW), 2000);

    assertThat(String.join(" ", sent))
        .isEqualTo("a:D1 a:f1 b:D2 b:f2 c:D1 c:f1 z:f0 a:f0 a:f2 b:f0 b:f1");
  }

  @Test
  void aDigestOnAnotherTreeIsBroughtForwardForTheFragmentsThatNeedIt() {
    family.set(0, "a", "", 1);
    family.set(1, "ba", "ba", 1);

    send(forwarder(SLOW), 2000);

    assertThat(sent).containsExactly("a:D1", "a:f0", "a:f1", "b:D1", "b:f1");
  }

  @Test
  void aChangeOfChildrenOrOfTheirDigestsHoldsFromTheNextBlock() {
    Forwarder forwarder = forwarder(FAST);
    family.set(0, "a", "a", 0);
    send(forwarder, 2000);
    family.set(0, "a", "", 0);
    send(forwarder, 2000);
    family.set(0, "b", "", 0);
    send(forwarder, 2000);

    assertThat(sent).containsExactly("a:f0", "a:D0", "a:f0", "b:f0");
  }

  private Forwarder forwarder(long upload) {
    Uplink uplink = new Uplink(upload, pacer, timers);
    return new Forwarder(
        new Context(epoch, null, timers, new Random(1), uplink, new Drops(), Inspector.NONE),
        family);
  }

  private void send(Forwarder forwarder, int length) {
    timers.setNow(timers.nowNs() + Nanos.SECOND);
    byte[][] fragments = new byte[Shape.of(LAYOUT, length).total()][];
    Arrays.setAll(fragments, index -> Fragment.blank(epoch.tag(), 0, index, length / 2));
    Digest.Header header = new Digest.Header(0, 0, 0, 0, 0, new Rates(0, 0, true), length);
    Digest digest = Digest.sign(epoch, Golden.KEY, header, fragments, Sha256.newDigest());
    Block block = new Window().describe(digest, 0, 0);
    for (int index = 0; index < fragments.length; index++) {
      block.add(fragments[index]);
      forwarder.forward(block, index);
    }
    forwarder.announceAlone(block);
    forwarder.flush();
    for (long nextNs = pacer.flush(); nextNs != Nanos.NEVER; nextNs = pacer.flush()) {
      timers.setNow(nextNs);
    }
  }

  private void onSent(Address to, byte[] datagram) {
    sent.add(
        (char) to.port()
            + (datagram[0] == Wire.DIGEST
                ? ":D" + Digest.treeOf(datagram)
                : ":f" + Fragment.index(datagram) % LAYOUT.dataTrees()));
  }

  private static final class Family implements Trees {
    private final Map<Integer, String> children = new HashMap<>();
    private final Map<Integer, String> digestChildren = new HashMap<>();
    private final Map<Integer, Integer> forwarders = new HashMap<>();

    void set(int tree, String all, String withDigests, int forwarding) {
      children.put(tree, all);
      digestChildren.put(tree, withDigests);
      forwarders.put(tree, forwarding);
    }

    private static List<Address> named(String letters) {
      return letters.chars().mapToObj(letter -> Address.ipv4(1, letter)).toList();
    }

    @Override
    public List<Address> childrenOn(int tree) {
      return named(children.getOrDefault(tree, ""));
    }

    @Override
    public List<Address> digestChildrenOn(int tree) {
      return named(digestChildren.getOrDefault(tree, ""));
    }

    @Override
    public int forwardersOn(int tree) {
      return forwarders.getOrDefault(tree, 0);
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
