package org.coppice.media.ts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.coppice.media.ts.Streams.AAC;
import static org.coppice.media.ts.Streams.AUDIO;
import static org.coppice.media.ts.Streams.H264;
import static org.coppice.media.ts.Streams.VIDEO;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RenditionSplicerTest {
  private static final long WRAP_MILLIS = (1L << 33) / 90;

  private static byte[] show(long fromMillis) {
    return new Streams()
        .tables(H264, VIDEO, AAC, AUDIO)
        .show(fromMillis, fromMillis + 6000, 1000, true)
        .bytes();
  }

  @Test
  void aViewerWhoNeverSwitchesGetsTheVeryBytes() {
    Ladder.Group group = new Ladder(show(0), 100).first.get(0);
    byte[] bytes = group.bytes().toByteArray();

    RenditionSplicer.Block block =
        new RenditionSplicer().splice(bytes, group.preamble(), false, false);

    assertThat(block.bytes()).isSameAs(bytes).isEqualTo(group.bytes().toByteArray());
    assertThat(block.preamble()).isEqualTo(group.preamble());
  }

  @ParameterizedTest
  @ValueSource(longs = {10_000, WRAP_MILLIS - 2500})
  void switchesKeepEveryPictureAndEverySoundOnceAndTheCountersRunOn(long fromMillis) {
    Ladder ladder = new Ladder(show(fromMillis), 10_000);

    byte[] watched = ladder.watch("010110");

    assertThat(ladder.second.stream().map(Ladder.Group::pts))
        .containsExactlyElementsOf(ladder.first.stream().map(Ladder.Group::pts).toList());
    assertThat(stamps(watched, VIDEO)).isEqualTo(stamps(show(fromMillis), VIDEO));
    assertThat(packets(watched, AUDIO)).isEqualTo(packets(show(fromMillis), AUDIO));
    assertThat(counterJumps(watched)).isZero();
  }

  @Test
  void soundThatStraddlesAKeyframeStaysWholeThoughTheSourceRecognisedTheKeyframeLate() {
    Streams streams = new Streams().tables(H264, VIDEO, AAC, AUDIO).show(800, 1000, 200, false);
    for (int millis = 1000; millis < 5000; millis += 200) {
      streams.pes(AUDIO, 0xC0, millis * 90L, "%02x".formatted(millis / 200).repeat(500));
      streams.show(millis, millis + 200, 200, false);
    }
    // Each sound's last packet goes after the keyframe's first.
    List<TsPacket> order = new ArrayList<>(Streams.packetsOf(streams.bytes()));
    for (int i = order.size() - 1; i > 0; i--) {
      if (order.get(i).pid() == VIDEO && order.get(i - 1).pid() == AUDIO) {
        order.add(i - 1, order.remove(i--));
      }
    }
    ByteArrayOutputStream input = new ByteArrayOutputStream();
    order.forEach(packet -> input.write(packet.bytes(), packet.offset(), TsPacket.BYTES));

    for (int packetsAtOnce : new int[] {1, 2, 7, 1000}) {
      Ladder ladder = new Ladder(input.toByteArray(), packetsAtOnce);
      assertThat(read(ladder.watch("0101101010")).stream().map(RenditionSplicerTest::describe))
          .containsExactlyInAnyOrderElementsOf(
              read(ladder.watch("0000000000")).stream()
                  .map(RenditionSplicerTest::describe)
                  .toList());
    }
  }

  @Test
  void aSwitchBackToAKeyframeThatWasPlayedRepeatsNoSoundAndNoTime() {
    Ladder ladder = new Ladder(show(10_000), 10_000);
    Ladder.Group old = ladder.first.get(0);
    Ladder.Group next = ladder.second.get(0);
    RenditionSplicer splicer = new RenditionSplicer();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    byte[] half = Arrays.copyOf(old.bytes().toByteArray(), 40 * TsPacket.BYTES);

    out.writeBytes(splicer.splice(half, old.preamble(), false, false).bytes());
    out.writeBytes(splicer.splice(next.bytes().toByteArray(), next.preamble(), true, true).bytes());

    List<Long> pictures = stamps(out.toByteArray(), VIDEO);
    assertThat(pictures).isSorted().doesNotHaveDuplicates().endsWith(10_920 * 90L, 10_960 * 90L);
    assertThat(pictures).hasSize(stamps(half, VIDEO).size() + 25);
    assertThat(packets(out.toByteArray(), AUDIO))
        .isEqualTo(packets(old.bytes().toByteArray(), AUDIO));
  }

  @Test
  void picturesThatLeadAnOpenGopAreLeftOutAfterASwitch() {
    RenditionSplicer splicer = new RenditionSplicer();
    byte[] tables = new Streams().tables(H264, VIDEO).bytes();
    byte[] before = new Streams().picture(960, Streams.P_SLICE).bytes();
    byte[] after =
        new Streams()
            .picture(1000, Streams.SETS + Streams.IDR)
            .picture(920, Streams.P_SLICE + "00".repeat(400))
            .picture(1040, Streams.P_SLICE)
            .bytes();
    splicer.splice(before, tables, false, false);

    byte[] joined = splicer.splice(after, tables, false, true).bytes();

    assertThat(stamps(joined, VIDEO)).containsExactly(90_000L, 93_600L);
    assertThat(counterJumps(joined)).isZero();
  }

  @Test
  void tablesThatDifferGetANewVersionAtEachSwitch() {
    byte[] input =
        new Streams()
            .tables(H264, VIDEO, AAC, AUDIO, AAC, AUDIO + 1)
            .show(1000, 4000, 1000, true)
            .bytes();

    assertThat(
            Streams.packetsOf(new Ladder(input, 1000).watch("010")).stream()
                .filter(packet -> packet.pid() == 0x1001)
                .map(packet -> packet.at(10) >> 1 & 31)
                .distinct())
        .containsExactly(0, 1, 2);
  }

  @Test
  void aSlideShowsSoundWaitsForNoPictureAndItsStartsStillCome() {
    Streams streams = new Streams().tables(H264, VIDEO, AAC, AUDIO);
    for (int millis = 3000; millis < 18_000; millis += 3000) {
      streams.picture(millis, Streams.SETS + Streams.IDR).show(millis, millis + 3000, 0, true);
    }

    Ladder ladder = new Ladder(streams.bytes(), 1000);

    assertThat(ladder.second).hasSize(5);
    assertThat(stamps(ladder.second.get(0).bytes().toByteArray(), AUDIO).get(0))
        .isGreaterThan(14_000 * 90L);
  }

  @Test
  void spoiledStreamsGiveWholePacketsAndLeaveTheCallersArraysAlone() {
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      byte[] input = show(seed * 100L);
      for (int i = 0; i < 400; i++) {
        int packet = 2 + random.nextInt(input.length / TsPacket.BYTES - 2);
        input[packet * TsPacket.BYTES + 1 + random.nextInt(20)] = (byte) random.nextInt();
      }
      assertThat(new RenditionSplicer().splice(input.clone(), null, true, false).bytes())
          .as("seed %d, with no switch", seed)
          .isEqualTo(input);
      Ladder ladder = new Ladder(input, 1 + random.nextInt(20));
      List<Ladder.Group> groups = new ArrayList<>(ladder.first);
      groups.addAll(ladder.second);
      RenditionSplicer splicer = new RenditionSplicer();
      for (int i = 0; i < 2 * groups.size(); i++) {
        Ladder.Group group = groups.get(random.nextInt(groups.size()));
        byte[] bytes = group.bytes().toByteArray();
        byte[] out =
            splicer
                .splice(bytes, group.preamble(), random.nextBoolean(), random.nextBoolean())
                .bytes();
        assertThat(out.length % TsPacket.BYTES).as("seed %d", seed).isZero();
        assertThat(bytes).as("seed %d", seed).isEqualTo(group.bytes().toByteArray());
      }
    }
  }

  private static List<Pes> read(byte[] stream) {
    List<Pes> units = new ArrayList<>();
    Demultiplexer reader = new Demultiplexer(units::add);
    reader.push(stream);
    reader.end();
    return units;
  }

  private static String describe(Pes pes) {
    return pes.pts() + (pes.track().isVideo() ? " picture" : HexFormat.of().formatHex(pes.data()));
  }

  private static List<Long> stamps(byte[] stream, int pid) {
    return Streams.packetsOf(stream).stream()
        .filter(packet -> packet.pid() == pid && packet.startsUnit())
        .map(TsPacket::pts)
        .toList();
  }

  private static List<String> packets(byte[] stream, int pid) {
    return Streams.packetsOf(stream).stream()
        .filter(packet -> packet.pid() == pid)
        .map(at -> HexFormat.of().formatHex(stream, at.offset(), at.offset() + TsPacket.BYTES))
        .toList();
  }

  private static int counterJumps(byte[] stream) {
    Map<Integer, Integer> counters = new HashMap<>();
    int jumps = 0;
    for (TsPacket packet : Streams.packetsOf(stream)) {
      Integer last = counters.put(packet.pid(), packet.continuity());
      jumps += last != null && ((packet.continuity() - last) & 15) != 1 ? 1 : 0;
    }
    return jumps;
  }
}
