package org.coppice.media.mp4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.coppice.media.ts.Streams.AAC;
import static org.coppice.media.ts.Streams.AAC_FRAME;
import static org.coppice.media.ts.Streams.AUDIO;
import static org.coppice.media.ts.Streams.H264;
import static org.coppice.media.ts.Streams.IDR;
import static org.coppice.media.ts.Streams.P_SLICE;
import static org.coppice.media.ts.Streams.REAL_SETS;
import static org.coppice.media.ts.Streams.VIDEO;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.coppice.media.mp4.Recording.Sample;
import org.coppice.media.ts.Ladder;
import org.coppice.media.ts.Streams;
import org.coppice.media.ts.TsPacket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RemuxerTest {
  private static final String BOTH = "video/mp4; codecs=\"avc1.42c00d,mp4a.40.2\"";
  private static final String PICTURE = "video/mp4; codecs=\"avc1.42c00d\"";
  private static final String SOUND = "audio/mp4; codecs=\"mp4a.40.2\"";
  private static final String HEARD = "212223";

  private final Streams stream = new Streams().tables(H264, VIDEO, AAC, AUDIO);
  private final Recording out = new Recording();

  private static void assertRunsOn(List<Sample> track, int timescale, double seconds) {
    for (int i = 1; i < track.size(); i++) {
      assertThat(track.get(i).time()).isEqualTo(track.get(i - 1).end());
    }
    assertThat((double) track.get(track.size() - 1).end() / timescale)
        .isCloseTo(seconds, within(0.1));
  }

  @ParameterizedTest
  @ValueSource(longs = {10_000, 95_442_000, 95_443_000, 95_450_000, 40_000_000})
  void timesRunOnOverAWrapOrAJump(long toMillis) {
    stream.show(95_441_000, 95_443_000, 1000, true).show(toMillis, toMillis + 2000, 1000, true);
    out.of(stream.bytes());

    assertThat(out.types).containsExactly(BOTH);
    assertThat(out.pictures).hasSize(100).filteredOn(Sample::isSync).hasSize(4);
    assertRunsOn(out.pictures, 90_000, 4);
    assertRunsOn(out.sounds, 48_000, 4);
  }

  @Test
  void eachSwitchOfRenditionBringsTheNewSizeAndLeavesNoHoleInEitherTrack() {
    byte[] input =
        new Streams()
            .tables(Streams.H264, Streams.VIDEO, Streams.AAC, Streams.AUDIO)
            .show(0, 5000, 1000, true)
            .bytes();
    Ladder ladder = new Ladder(input, 7);

    Recording straight = new Recording().of(ladder.watch("00000"));
    Recording switched = new Recording().of(ladder.watch("01101"));

    assertThat(switched.types).hasSize(4);
    assertThat(switched.sounds).isEqualTo(straight.sounds);
    assertThat(switched.pictures.stream().map(each -> List.of(each.time(), each.end())))
        .containsExactlyElementsOf(
            straight.pictures.stream().map(each -> List.of(each.time(), each.end())).toList());
  }

  @Test
  void soundThatStopsBecomesSilenceUntilItReturns() {
    stream.show(0, 1000, 1000, true).show(1000, 5000, 1000, false);
    Recording meanwhile = new Recording().of(stream.bytes());
    out.of(stream.show(5000, 6000, 1000, true).bytes());

    assertRunsOn(meanwhile.sounds, 48_000, 4);
    assertThat(out.types).containsExactly(BOTH);
    assertRunsOn(out.sounds, 48_000, 6);
    assertThat(out.sounds).filteredOn("hex", HEARD).hasSize(94);
  }

  @Test
  void aPictureThatStopsIsTakenOutUntilItsNextKeyframe() {
    stream.show(0, 1000, 1000, true).show(1000, 5000, 0, true).show(5000, 6000, 1000, true);
    out.of(stream.bytes());

    assertThat(out.types).containsExactly(BOTH, SOUND, BOTH);
    assertRunsOn(out.sounds, 48_000, 6);
    assertThat(out.pictures.get(24))
        .extracting(Sample::time, Sample::isSync)
        .containsExactly(450_000L, true);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aListedTrackThatComesLateIsTakenIn(boolean isSoundLate) {
    stream.show(0, 3000, isSoundLate ? 1000 : 0, !isSoundLate).show(3000, 6000, 1000, true);

    assertThat(out.of(stream.bytes()).types).containsExactly(isSoundLate ? PICTURE : SOUND, BOTH);
    assertRunsOn(out.pictures, 90_000, 6);
    assertRunsOn(out.sounds, 48_000, 6);
  }

  @Test
  void soundThatIsSentWellAfterItsPicturesIsStillHeard() {
    stream.show(0, 2000, 1000, true).show(2000, 4000, 1000, false);
    for (long millis = 4000; millis < 8000; millis += 40) {
      stream.picture(millis, P_SLICE).show(millis - 2000, millis - 1960, 0, true);
    }

    List<Sample> sounds = out.of(stream.bytes()).sounds;
    assertThat(sounds)
        .filteredOn(each -> each.time() > 3.1 * 48_000)
        .extracting("hex")
        .containsOnly(HEARD);
  }

  @Test
  void aNewSequenceHeaderOrPidIsFollowed() {
    stream.show(0, 1000, 1000, true).tables(H264, 0x200, AAC, AUDIO);
    stream.pes(0x200, 0xE0, 90_000, REAL_SETS.replace("c00d", "c01e") + IDR);
    stream.pes(0x200, 0xE0, 93_600, P_SLICE).show(1000, 1080, 0, true);

    assertThat(out.of(stream.bytes()).types).containsExactly(BOTH, BOTH.replace("c00d", "c01e"));
    assertThat(out.pictures).hasSize(27);
  }

  @Test
  void framesOfSoundMayStraddlePackets() {
    stream.tables(AAC, AUDIO).pes(AUDIO, 0xC0, 0, AAC_FRAME + AAC_FRAME.substring(0, 8));
    stream.pes(AUDIO, 0xC0, 3840, AAC_FRAME.substring(8) + AAC_FRAME);

    assertThat(out.of(stream.bytes()).sounds)
        .extracting("hex")
        .containsExactly(HEARD, HEARD, HEARD);
  }

  @ParameterizedTest
  @CsvSource({"2, 15, MPEG-2 video", "27, 135, E-AC-3", "27, 3, MP2"})
  void whatItCannotCarryIsNamedOnceAndTheRestPlays(int picture, int sound, String name) {
    stream.tables(picture, VIDEO, sound, AUDIO);
    for (long millis = 0; millis < 200; millis += 40) {
      stream.picture(millis, REAL_SETS + IDR);
      stream.pes(AUDIO, 0xC0, millis * 90, sound == AAC ? AAC_FRAME : "fffd14c0" + "00".repeat(92));
    }

    assertThat(out.of(stream.bytes()).unsupported).containsExactly(name);
    assertThat(out.types).containsExactly(sound == AAC ? SOUND : PICTURE);
  }

  @Test
  void whatTheListenerCannotPlayIsLeftOut() {
    Recording deaf =
        new Recording() {
          @Override
          public boolean canPlay(String mimeType) {
            return !mimeType.equals(SOUND);
          }
        };

    assertThat(deaf.of(stream.show(0, 1000, 1000, true).bytes()).types).containsExactly(PICTURE);
    assertThat(deaf.unsupported).containsExactly("AAC");
  }

  @Test
  void anOpenGopIsMarkedAndLosesWhatRefersToEarlierPictures() {
    // Frame 11, which forgets the pictures 5 back and 1 back, and then only the latter.
    String slice = "1 00110 1 1011 0 0 1 %s 010 1 1 1010101 1";
    stream.picture(80, REAL_SETS + "000001" + unit("1 0001000 1 1010 0 1"));
    stream.picture(70, "000001019e42").picture(120, "000001" + unit(slice.formatted("010 00101")));

    List<Sample> pictures = out.of(stream.bytes()).pictures;
    assertThat(pictures).extracting(Sample::isSync).containsExactly(true, false);
    assertThat(pictures.get(0).hex()).contains("000000050606018480");
    assertThat(pictures.get(1).hex().substring(8))
        .startsWith(unit(slice.formatted("")).substring(0, 8));
  }

  /** A slice that others refer to, from its bits. */
  private static String unit(String bits) {
    BitWriter unit = new BitWriter().write(0x41, 8);
    bits.replace(" ", "").chars().forEach(bit -> unit.write(bit - '0', 1));
    return HexFormat.of().formatHex(unit.unit());
  }

  @Test
  void lossLeavesNoHoleInEitherTrack() {
    byte[] whole = stream.show(0, 6000, 1000, true).bytes();
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(seed);
      ByteArrayOutputStream lossy = new ByteArrayOutputStream();
      for (int at = 0; at < whole.length; at += TsPacket.BYTES) {
        boolean isLost = at > 2000 && at < whole.length - 2000 && random.nextInt(5) == 0;
        lossy.write(whole, at, isLost ? 0 : TsPacket.BYTES);
      }
      Recording result = new Recording().of(lossy.toByteArray());

      assertThat(result.types).containsExactly(BOTH);
      assertRunsOn(result.pictures, 90_000, 6);
      assertRunsOn(result.sounds, 48_000, 6);
    }
  }
}
