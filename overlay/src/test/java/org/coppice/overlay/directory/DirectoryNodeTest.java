package org.coppice.overlay.directory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.wire.Address;
import org.junit.jupiter.api.Test;

class DirectoryNodeTest {
  private final Net net = new Net();
  private final Net.End first = net.add();
  private final Directory directory = first.serve(first);
  private final Net.End source = net.add();
  private final Net.End viewer = net.add();

  private List<String> titles(Net.End at, String search) {
    return viewer.list(at, search).channels().stream().map(ChannelList.Entry::title).toList();
  }

  @Test
  void aListIsByAudienceAndASearchIgnoresCaseAccentsAndOrder() {
    source.announce(1, Records.listed("Café concert, Straße 5", 3), first);
    source.announce(2, Records.listed("Новости", 90), first);
    source.announce(3, new RecordContent(List.of(Records.HOME), null), first);
    net.run(1);

    assertThat(titles(first, " ")).containsExactly("Новости", "Café concert, Straße 5");
    assertThat(titles(first, "strasse CAFE")).containsExactly("Café concert, Straße 5");
    assertThat(titles(first, "НОВ")).containsExactly("Новости");
    assertThat(titles(first, "café news")).isEmpty();
  }

  @Test
  void aLongListComesWholeAndTakesNoMoreBytesThanWereSentForIt() {
    for (int key = 0; key < 60; key++) {
      source.announce(key, Records.listed("x".repeat(key), key), first);
    }
    net.run(1);

    assertThat(titles(first, "")).hasSize(60);
    assertThat(viewer.receivedBytes).isLessThan(viewer.sentBytes);
  }

  @Test
  void aHiddenChannelLeavesOneNodesListAndIsStillFoundThere() {
    Net.End second = net.add();
    second.serve(first);
    source.announce(1, Records.listed("Spam", 1), first);
    directory.setHidden(Set.of(Records.key(1).channelKey()));
    net.run(4);

    assertThat(viewer.list(first, "")).isEqualTo(new ChannelList(List.of(), 0));
    assertThat(titles(second, "")).containsExactly("Spam");
    assertThat(follow(first)).containsExactly(Records.HOME);
  }

  @Test
  void aNodeThatHasLeftAnswersNothing() {
    directory.leave();
    assertThat(viewer.list(first, "")).isNull();
  }

  @Test
  void aLiarCanNeitherForgeARecordNorPassOffAnothersNorHideANewerOne() {
    ChannelRecord real = Records.sign(1, Records.NOW_S, Records.listed("Real", 1));
    RecordContent elsewhere = new RecordContent(List.of(Golden.NOWHERE.address()), null);
    Net.End forger = showing(Records.forged(real));
    Net.End swapper = showing(Records.sign(2, Records.NOW_S, elsewhere));
    Net.End replayer = showing(Records.sign(1, Records.NOW_S + 9999, elsewhere));

    assertThat(titles(forger, "")).isEmpty();
    assertThat(titles(showing(real), "")).containsExactly("Real");
    assertThat(follow(forger, swapper)).isEmpty();
    assertThat(follow(replayer, showing(real))).contains(Records.HOME);
  }

  @Test
  void aPublicNodeCannotSendAViewerToAPrivateAddress() {
    RecordContent inside =
        new RecordContent(
            List.of(Address.ipv4(0x0A000001, 22)), new RecordContent.Billing("Inside", 1, null));
    Net.End node = showing(Records.sign(1, Records.NOW_S, inside));

    assertThat(follow(node)).isEmpty();
    assertThat(titles(node, "")).isEmpty();
  }

  @Test
  void aRecordIsSignedAnewWhenItsHeartbeatsRunOut() {
    source.announce(1, Records.listed("All night", 1), first);
    net.run(Heartbeat.LAST * Heartbeat.PERIOD_S + 60);
    assertThat(titles(first, "")).containsExactly("All night");
  }

  @Test
  void groupsSplitAsNodesJoinAndEveryNodeStillListsAndFindsEverything() {
    List<Net.End> ends = Stream.generate(net::add).limit(23).toList();
    List<Directory> nodes = ends.stream().map(end -> end.serve(first)).toList();
    for (int key = 0; key < 10; key++) {
      source.announce(key, Records.listed("Channel " + key, key), ends.get(key));
    }
    net.run(20);

    assertThat(nodes).allMatch(node -> node.status().groups() == 2 && node.status().records() < 10);
    assertThat(titles(first, "")).hasSize(10);
    assertThat(titles(ends.get(22), "channel 7")).containsExactly("Channel 7");
    List<Directory.Lookup> lookups = new ArrayList<>();
    nodes.forEach(node -> node.find(Records.key(3).channelKey(), lookups::add));
    net.run(1);
    assertThat(lookups).hasSize(23).allMatch(it -> it.hops() <= 1 && !it.addresses().isEmpty());

    nodes.subList(3, 23).forEach(Directory::leave);
    net.run(70);
    assertThat(directory.status().groups()).isOne();
    assertThat(titles(first, "")).hasSize(10);
  }

  @Test
  void theLastNodesOfALargeDirectoryBeginWithItsGroupsAndThenMergeThem() {
    AtomicBoolean isUp = new AtomicBoolean(true);
    Net.End old = net.add();
    old.answer(
        DirectoryQuestion.Meet.TYPE,
        DirectoryQuestion.Meet::read,
        meet -> isUp.get() ? new DirectoryAnswer.Known(meet.id(), 3, List.of()) : null);
    directory.setSeeds(List.of(old.address));
    net.run(2);
    List<Directory> nodes = List.of(directory, net.add().serve(first), net.add().serve(first));
    net.run(2);
    assertThat(nodes).allMatch(node -> node.status().groups() == 8);

    isUp.set(false);
    net.run(90);

    assertThat(nodes).allMatch(node -> node.status().groups() == 1);
  }

  @Test
  void aLateMemberGetsMoreRecordsThanOneSummaryHolds() {
    int count = DirectoryQuestion.Summary.MAX_MARKS + 15;
    List<Net.End> sources = Stream.generate(net::add).limit(5).toList();
    for (int key = 0; key < count; key++) {
      sources.get(key % 5).announce(key, Records.listed("", key), first);
    }
    net.run(1);
    Directory late = net.add().serve(first);
    net.run(25);

    assertThat(late.status().records()).isEqualTo(count);
    assertThat(late.status().guests()).isZero();
  }

  @Test
  void oneAddressGetsItsShareOfTheWorkAndTheOthersAreStillServed() {
    List<DirectoryAnswer> answers = new ArrayList<>();
    viewer
        .context
        .messenger()
        .on(DirectoryAnswer.Found.TYPE, DirectoryAnswer.Found::read, (from, it) -> answers.add(it));
    ChannelKey key = Records.key(1).channelKey();
    assertThat(titles(first, "")).isEmpty();

    for (int id = 0; id < 1000; id++) {
      viewer
          .context
          .messenger()
          .send(
              first.contact(),
              new DirectoryQuestion.Find(id, key, DirectoryQuestion.Find.Effort.NONE));
      net.run(id % 50 == 0 ? 0.01 : 0);
    }
    source.announce(1, Records.listed("Served", 1), first);
    net.run(0.2);

    assertThat(answers).as("1,000 units at once, and 2 a lookup").hasSizeBetween(480, 520);
    assertThat(directory.status().records()).isOne();
  }

  @Test
  void aSourceSignsAboveARivalOnlyIfThatIsItsOwnWithARealHeartbeat() {
    long aheadS = Records.NOW_S + 1000;
    ChannelRecord own = Records.sign(1, aheadS, Records.listed("Earlier run", 1));

    assertThat(versionAfter(new Copy(own, Records.CHAIN.get(2), 0, 0))).isEqualTo(aheadS + 31);
    assertThat(
            Stream.of(
                    Records.copy(Records.forged(own), 0),
                    Records.copy(Records.sign(2, aheadS, own.content), 0),
                    new Copy(own, new Heartbeat(2, 0, 0), 0, 0))
                .map(this::versionAfter))
        .allMatch(version -> version < Records.NOW_S + 10);
  }

  /** The last version that a source of channel 1 announces to a node that shows it the rival. */
  private long versionAfter(Copy rival) {
    List<Long> versions = new ArrayList<>();
    Net.End node = net.add();
    node.answer(
        DirectoryQuestion.Announce.TYPE,
        DirectoryQuestion.Announce::read,
        announce -> {
          versions.add(announce.signed().version);
          return new DirectoryAnswer.Receipt(announce.id(), true, rival, 0, List.of());
        });
    net.add().announce(1, Records.listed("Now", 1), node);
    net.run(1);
    return versions.get(versions.size() - 1);
  }

  /** A node that answers every question with one record. */
  private Net.End showing(ChannelRecord signed) {
    Net.End node = net.add();
    node.answer(
        DirectoryQuestion.Find.TYPE,
        DirectoryQuestion.Find::read,
        find -> new DirectoryAnswer.Found(find.id(), signed));
    node.answer(
        DirectoryQuestion.Browse.TYPE,
        DirectoryQuestion.Browse::read,
        browse -> new DirectoryAnswer.Page(browse.id(), 1, 1, List.of(signed)));
    return node;
  }

  /** The addresses that a viewer of channel 1 learns from these nodes. */
  private List<Address> follow(Net.End... nodes) {
    List<Address> learned = new ArrayList<>();
    new AddressFollower(net.add().context, Records.key(1).channelKey(), learned::addAll)
        .setNodes(Arrays.stream(nodes).map(node -> node.address).toList());
    net.run(2);
    return learned;
  }
}
