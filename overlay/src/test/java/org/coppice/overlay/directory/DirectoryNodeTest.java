package org.coppice.overlay.directory;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.coppice.overlay.Golden;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.api.Directory;
import org.coppice.overlay.link.Messenger;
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

  /** A node that answers every question with one record. */
  private Net.End showing(ChannelRecord signed) {
    Net.End node = net.add();
    Messenger messenger = node.context.messenger();
    messenger.on(
        DirectoryQuestion.Find.TYPE,
        DirectoryQuestion.Find::read,
        (from, find) -> messenger.send(from, new DirectoryAnswer.Found(find.id(), signed)));
    messenger.on(
        DirectoryQuestion.Browse.TYPE,
        DirectoryQuestion.Browse::read,
        (from, browse) ->
            messenger.send(from, new DirectoryAnswer.Page(browse.id(), 1, 1, List.of(signed))));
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
