package org.coppice.media.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.coppice.media.convert.Clips.PICTURE;
import static org.coppice.media.convert.Clips.SOUND;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coppice.media.convert.Clips.Tag;
import org.coppice.media.convert.Viewer.Run;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsScanner;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Live inputs whose tracks change, from the converter through to the player's decoders. */
class FollowingTest {
  private static final String H264 = "libopenh264 64";
  private static final String AAC = "aac 48000";
  private static final long TRANSCODED = 300_000;
  private static final int PID = 0x100;
  private static final int PMT_PID = 0x1000;
  private static List<Tag> tags;

  private final List<String> notes = new ArrayList<>();

  /** What each version of the PMT listed. */
  private final List<String> tables = new ArrayList<>();

  @BeforeAll
  static void record() throws IOException {
    tags = Clips.tags(H264, AAC, 10);
  }

  @ParameterizedTest
  @CsvSource({"9, 0", "8, 0", "9, 300000", "8, 300000"})
  void aTrackThatStartsLateIsTakenUpInStep(int type, long rate) throws IOException {
    Viewer viewer = convert(Clips.flv(startingLate(type, 0)), rate);

    assertThat(tables).containsExactly(type == SOUND ? "H264" : "AAC", "H264 AAC");
    assertSpans(viewer.pictureRuns(), type == PICTURE ? 7 : 0, 10);
    assertSpans(viewer.soundRuns(), type == SOUND ? 7 : 0, 10);
  }

  @ParameterizedTest
  @ValueSource(ints = {-7000, 3_600_000})
  void aLateTrackWithAClockOfItsOwnIsPutBesideTheOther(int shiftMs) throws IOException {
    assertSpans(convert(Clips.flv(startingLate(SOUND, shiftMs)), 0).soundRuns(), 7, 10);
  }

  @ParameterizedTest
  @CsvSource({"9, 0", "8, 0", "9, 300000", "8, 300000"})
  void aTrackThatStopsLeavesTheTablesUntilItIsBack(int type, long rate) throws IOException {
    Stream<Tag> sent =
        tags.stream().filter(t -> t.type() != type || t.ms() < 2000 || t.ms() > 7000);
    Viewer viewer = convert(Clips.flv(sent), rate);

    assertThat(tables).containsExactly("H264 AAC", type == SOUND ? "H264" : "AAC", "H264 AAC");
    assertSpans(type == SOUND ? viewer.soundRuns() : viewer.pictureRuns(), 0, 2, 7, 10);
    assertSpans(type == SOUND ? viewer.pictureRuns() : viewer.soundRuns(), 0, 10);
  }

  @ParameterizedTest
  @CsvSource({"256, 0", "257, 0", "256, 300000", "257, 300000"})
  void soDoesOneOfMpegTsWhoseLastFramesComeOutOnlyThen(int pid, long rate) throws IOException {
    Viewer viewer =
        pull(Clips.without(Clips.of("mpegts", H264, AAC, 10, PID), pid, 2.1, 8.1), rate);

    assertThat(tables).containsExactly("H264 AAC", pid == PID ? "AAC" : "H264", "H264 AAC");
    assertSpans(pid == PID ? viewer.pictureRuns() : viewer.soundRuns(), 0, 2, 8, 10);
    assertSpans(pid == PID ? viewer.soundRuns() : viewer.pictureRuns(), 0, 10);
  }

  @Test
  void aSlideShowDoesNotComeAndGoWithEverySlide() throws IOException {
    Stream<Tag> sent = tags.stream().filter(t -> t.type() == SOUND || t.ms() % 3000 < 40);
    convert(Clips.flv(sent), 0);

    assertThat(tables).containsExactly("H264 AAC", "AAC", "H264 AAC");
  }

  @Test
  void tracksThatTakeTurnsInLongFragmentsHaveNotStopped() throws IOException {
    Viewer viewer = convert(Clips.of("mp4", H264, AAC, 6, 0), 0);

    assertThat(tables).containsExactly("H264 AAC");
    assertSpans(viewer.soundRuns(), 0, 6);
  }

  @ParameterizedTest
  @CsvSource({
    "libopenh264 96, aac 16000, 0, h264 96x48, aac 64ms",
    "libopenh264 96, aac 16000, 300000, h264 96x48, aac 21ms",
    "flv 96, libmp3lame 44100, 0, h264 96x48, mp3 26ms",
    "libvpx-vp9 96, libopus 48000, 0, h264 96x48, opus 20ms",
    "libopenh264 96, pcm_s16le 22050, 0, h264 96x48, aac 21ms"
  })
  void newSequenceHeadersAndCodecsWithinAConnectionAreFollowed(
      String picture, String sound, long rate, String seen, String heard) throws IOException {
    Stream<Tag> second = Clips.tags(picture, sound, 3).stream().map(t -> t.at(t.ms() + 3000));
    Viewer viewer =
        convert(Clips.flv(Stream.concat(tags.stream().filter(t -> t.ms() < 3000), second)), rate);

    assertThat(viewer.pictureRuns()).extracting(Run::format).containsExactly("h264 64x48", seen);
    assertSpans(viewer.pictureRuns(), 0, 3, 3, 6);
    Run last = viewer.soundRuns().get(viewer.soundRuns().size() - 1);
    assertThat(last.format()).isEqualTo(heard);
    assertThat(last.from()).isLessThan(3.3);
    assertThat(last.to()).isCloseTo(6, within(0.3));
  }

  @Test
  void aSequenceHeaderThatIsOnlyRepeatedChangesNothing() throws IOException {
    Stream<Tag> again = tags.stream().filter(Tag::isHeader).map(t -> t.at(3000));
    Stream<Tag> sent = Stream.concat(again, tags.stream()).sorted(Comparator.comparing(Tag::ms));

    assertThat(convert(Clips.flv(sent), 0).pictures()).containsExactly("h264 64x48 x250");
    assertThat(tables).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({
    "libopenh264 96, aac 16000, 481, h264 96x48, aac 64ms",
    "libopenh264 96, aac 16000, 256, h264 96x48, aac 64ms",
    "mpeg2video 96, mp2 48000, 481, mpeg2video 96x48, mp2 24ms",
    "mpeg2video 96, ac3 48000, 256, mpeg2video 96x48, ac3 32ms",
    "mpeg2video 96, libopus 48000, 256, mpeg2video 96x48, opus 20ms"
  })
  void anInsertWithOtherPidsOrCodecsIsFollowedThereAndBack(
      String picture, String sound, int pid, String seen, String heard) throws IOException {
    byte[] show = Clips.of("mpegts", H264, AAC, 3, PID);
    byte[] stream = Clips.join(show, Clips.of("mpegts", picture, sound, 3, pid), show);

    for (Viewer viewer : List.of(Viewer.of(stream), pull(stream, 0))) {
      // A frame or two that the demuxer held come out when their PID is back.
      List<Run> pictures = viewer.pictureRuns().stream().filter(run -> run.frames() > 2).toList();
      List<Run> sounds = viewer.soundRuns().stream().filter(run -> run.frames() > 2).toList();
      assertThat(pictures)
          .extracting(Run::format)
          .containsExactly("h264 64x48", seen, "h264 64x48");
      assertThat(sounds).extracting(Run::format).containsExactly("aac 21ms", heard, "aac 21ms");
      assertSpans(pictures, 0, 3, 3, 6, 6, 9);
      assertSpans(sounds, 0, 3, 3, 6, 6, 9);
    }
    Viewer transcoded = convert(stream, TRANSCODED);
    assertSpans(transcoded.soundRuns(), 0, 9);
    assertThat(transcoded.pictureRuns().stream().mapToInt(Run::frames).sum()).isBetween(218, 235);
  }

  @Test
  void thePlayerLosesNoKeyframeWhenAPidChangesItsCodec() throws IOException {
    byte[] show = Clips.of("mpegts", H264, AAC, 1, PID);
    byte[] stream = Clips.join(show, Clips.of("mpegts", "mpeg4 96", "mp2 48000", 1, PID), show);

    assertThat(Viewer.of(stream).pictureRuns())
        .hasSize(3)
        .allSatisfy(run -> assertThat(run.frames()).isBetween(24, 25));
  }

  @Test
  void aSecondSoundTrackNeverTakesOverFromOneThatRuns() throws IOException {
    Stream<Tag> second =
        Clips.tags(H264, "libmp3lame 44100", 6).stream().map(t -> t.at(t.ms() + 3000));
    Stream<Tag> sent = Stream.concat(tags.stream(), second.filter(t -> t.type() == SOUND));
    convert(Clips.flv(sent.sorted(Comparator.comparing(Tag::ms))), 0);

    assertThat(tables).containsExactly("H264 AAC");
  }

  @Test
  void soundInAnUnknownCodecCostsNoPicture() throws IOException {
    byte[] unknown = {(byte) 0xFF, 1, 2, 3};
    Stream<Tag> sent =
        tags.stream().map(t -> t.type() == SOUND ? new Tag(SOUND, t.ms(), unknown) : t);

    assertThat(convert(Clips.flv(sent), 0).pictures()).containsExactly("h264 64x48 x250");
    assertThat(notes).filteredOn(note -> note.contains("left out")).hasSize(1);
  }

  @Test
  void aLiveInputInWhichNothingEverPlaysIsRefusedAtItsEnd() throws IOException {
    byte[] empty = Clips.without(Clips.of("mpegts", H264, AAC, 1, PID), PID, 0, 9);

    assertThatThrownBy(() -> convert(Clips.without(empty, PID + 1, 0, 9), TRANSCODED))
        .isInstanceOf(NotMediaException.class);
  }

  /** One track begins at 7 s, with its sequence header. */
  private static Stream<Tag> startingLate(int type, int shiftMs) {
    return tags.stream()
        .filter(tag -> tag.type() != type || tag.isHeader() || tag.ms() >= 7000)
        .map(tag -> tag.type() == type && tag.isHeader() ? tag.at(7000) : tag)
        .sorted(Comparator.comparing(Tag::ms))
        .map(tag -> tag.type() == type ? tag.at(tag.ms() + shiftMs) : tag);
  }

  /** Takes the second at which each run begins, and that at which it ends. */
  private static void assertSpans(List<Run> runs, double... seconds) {
    assertThat(
            runs.stream()
                .flatMapToDouble(run -> Arrays.stream(new double[] {run.from(), run.to()}))
                .toArray())
        .as(runs.toString())
        .containsExactly(seconds, within(0.35));
  }

  private Viewer convert(byte[] input, long rate) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new Converter(rate, notes::add).convert(new ByteArrayInputStream(input), out::writeBytes);
    return watch(out.toByteArray());
  }

  /** As when it comes from a server, in which case even MPEG-TS is remuxed. */
  private Viewer pull(byte[] input, long rate) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (Demuxer demuxer = Demuxer.open(new ByteArrayInputStream(input));
        Muxer muxer = new Muxer(out::writeBytes, 0);
        Conversion conversion =
            new Conversion(
                demuxer, muxer, Recipe.TS_CODECS, rate, new TrackAnnouncer(notes::add))) {
      conversion.start();
      conversion.run();
    }
    return watch(out.toByteArray());
  }

  /** Checks that the counters run on, and that no list of tracks changes under one version. */
  private Viewer watch(byte[] stream) throws IOException {
    TsScanner scanner = new TsScanner();
    Map<Integer, Integer> counters = new HashMap<>();
    int version = -1;
    for (int at = 0; at < stream.length; at += TsPacket.BYTES) {
      scanner.scan(Arrays.copyOfRange(stream, at, at + TsPacket.BYTES));
      int pid = new TsPacket(stream, at).pid();
      Integer last = counters.put(pid, stream[at + 3] & 15);
      if (last != null) {
        assertThat(stream[at + 3] & 15).isEqualTo((last + (stream[at + 3] >> 4 & 1)) % 16);
      }
      if (pid == PMT_PID) {
        String listed =
            scanner.tracks().stream().map(t -> t.codec().name()).collect(Collectors.joining(" "));
        if (version != stream[at + 10]) {
          version = stream[at + 10];
          tables.add(listed);
        }
        assertThat(tables).last().isEqualTo(listed);
      }
    }
    return Viewer.of(stream);
  }
}
