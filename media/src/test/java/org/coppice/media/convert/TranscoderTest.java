package org.coppice.media.convert;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import org.coppice.media.convert.Transcoder.Effort;
import org.coppice.media.ts.RenditionMuxer;
import org.coppice.media.ts.RenditionSplicer;
import org.coppice.media.ts.TsScanner;
import org.junit.jupiter.api.Test;

class TranscoderTest {
  private static final long RATE = 300_000;

  /** A stream, cut at its starts. */
  private static final class Groups implements RenditionMuxer.Sink {
    final List<Long> moments = new ArrayList<>();
    final List<byte[]> preambles = new ArrayList<>();
    final List<ByteArrayOutputStream> bytes = new ArrayList<>();

    @Override
    public void onStart(byte[] preamble, long pts) {
      moments.add(pts);
      preambles.add(preamble);
      bytes.add(new ByteArrayOutputStream());
    }

    @Override
    public void onPackets(byte[] packets) {
      if (!bytes.isEmpty()) {
        bytes.get(bytes.size() - 1).writeBytes(packets);
      }
    }
  }

  private final Groups input = new Groups();
  private final Groups small = new Groups();
  private long skipped;

  @Test
  void aViewerWhoSwitchesAtEveryKeyframeSeesEveryPictureAndHearsEverySound() throws IOException {
    ByteArrayOutputStream pattern = new ByteArrayOutputStream();
    try (TestPattern writer = new TestPattern(1_000_000, pattern::writeBytes)) {
      for (int frame = 0; frame < 4 * TestPattern.FRAMES_PER_SECOND; frame++) {
        writer.writeFrame(LocalTime.NOON);
      }
    }

    transcode(pattern.toByteArray(), second -> Effort.FULL);

    assertThat(small.moments).hasSize(4).isEqualTo(input.moments);
    assertThat(watch("0101").pictures())
        .containsExactly(
            "h264 640x360 x30", "h264 320x180 x30", "h264 640x360 x30", "h264 320x180 x30");
    assertThat(watch("0101").soundRuns()).hasSize(1).isEqualTo(watch("0000").soundRuns());
    assertThat(8.0 * small.bytes.stream().mapToInt(ByteArrayOutputStream::size).sum() / 4)
        .isBetween(0.7 * RATE, 1.15 * RATE);
  }

  @Test
  void anInputInAnotherCodecGetsRenditionsInH264() throws IOException {
    transcode(Clips.of("mpegts", "mpeg2video 64", "mp2 48000", 4, 0x200), second -> Effort.FULL);

    assertThat(watch("011").pictures()).containsExactly("mpeg2video 64x48 x24", "h264 64x48 x50");
    assertThat(watch("011").soundRuns()).hasSize(1);
  }

  @Test
  void lessEffortLeavesPicturesOutAndKeepsTheSound() throws IOException {
    List<Effort> efforts = List.of(Effort.FULL, Effort.KEYFRAMES, Effort.NONE, Effort.FULL);

    transcode(
        Clips.of("mpegts", "libopenh264 64", "aac 48000", 5, 0x100),
        second -> efforts.get((int) Math.min(3, second)));

    List<Long> keyframes = new ArrayList<>(input.moments);
    keyframes.remove(2);
    assertThat(small.moments).isEqualTo(keyframes);
    assertThat(skipped).isBetween(48L, 52L);
    assertThat(watch("1111").soundRuns().stream().map(Viewer.Run::frames))
        .containsExactly(watch("00000").soundRuns().get(0).frames());
  }

  @Test
  void aPlanTakesTheLargestUsualSizeThatItsRateFillsWell() {
    assertThat(RenditionPlan.of(1920, 1080, 60, 2_000_000, 170_000))
        .extracting(RenditionPlan::width, RenditionPlan::height, RenditionPlan::frameRate)
        .containsExactly(1280, 720, 30.0);
    assertThat(RenditionPlan.of(1080, 1920, 25, 600_000, 170_000))
        .extracting(RenditionPlan::width, RenditionPlan::height, RenditionPlan::frameRate)
        .containsExactly(360, 640, 25.0);
    assertThat(RenditionPlan.of(1280, 720, 30, 200_000, 400_000).pictureBitsPerSecond())
        .isEqualTo(RenditionPlan.LEAST_PICTURE_BITS);
  }

  private void transcode(byte[] stream, LongFunction<Effort> effortInGroup) throws IOException {
    try (Transcoder transcoder = new Transcoder()) {
      transcoder.add(RATE, small);
      for (TsScanner.Span span : new TsScanner().scan(stream)) {
        if (span.preamble() != null && span.isKeyframe()) {
          input.onStart(span.preamble(), span.startPts());
          transcoder.markStart(span.preamble(), span.startPts(), true);
        }
        byte[] packets = Arrays.copyOfRange(stream, span.offset(), span.offset() + span.length());
        input.onPackets(packets);
        transcoder.push(packets, effortInGroup.apply(Math.max(0, input.moments.size() - 1)));
      }
      transcoder.end();
      skipped = transcoder.skippedPictures();
    }
  }

  /** Each digit names the rendition of a group. */
  private Viewer watch(String renditions) throws IOException {
    RenditionSplicer splicer = new RenditionSplicer();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int i = 0; i < renditions.length(); i++) {
      Groups groups = renditions.charAt(i) == '0' ? input : small;
      boolean isSwitch = i > 0 && renditions.charAt(i) != renditions.charAt(i - 1);
      RenditionSplicer.Block block =
          splicer.splice(
              groups.bytes.get(i).toByteArray(), groups.preambles.get(i), false, isSwitch);
      out.writeBytes(i == 0 ? block.preamble() : new byte[0]);
      out.writeBytes(block.bytes());
    }
    return Viewer.of(out.toByteArray());
  }
}
