package org.coppice.media.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.imageio.ImageIO;
import org.coppice.media.ts.TsPacket;
import org.coppice.media.ts.TsScanner;
import org.coppice.media.ts.TsSink;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConverterTest {
  private static final String PATTERN = "h264 640x360 x45, aac";
  private static byte[] pattern;

  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  @BeforeAll
  static void recordPattern() throws IOException {
    pattern = Recordings.pattern(45);
  }

  private byte[] convert(Path file, long bitsPerSecond) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new Converter(bitsPerSecond, notes::add).convert(file, out::writeBytes);
    return out.toByteArray();
  }

  private byte[] pipe(byte[] bytes, long bitsPerSecond) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new Converter(bitsPerSecond, notes::add)
        .convert(new ByteArrayInputStream(bytes), out::writeBytes);
    return out.toByteArray();
  }

  private Path recording(String format, int degrees) throws IOException {
    Path file = folder.resolve("my clip: 100% #1");
    Recordings.remux(pattern, format, "file:" + file, degrees);
    return file;
  }

  @Test
  void theTestPatternPlaysFromEachOfItsStarts() throws IOException {
    List<TsScanner.Span> starts =
        new TsScanner().scan(pattern).stream().filter(TsScanner.Span::isKeyframe).toList();
    assertThat(starts).hasSize(2);
    ByteArrayOutputStream late = new ByteArrayOutputStream();
    late.writeBytes(starts.get(1).preamble());
    late.write(pattern, starts.get(1).offset(), pattern.length - starts.get(1).offset());
    assertThat(Recordings.play(pattern)).isEqualTo(PATTERN);
    assertThat(Recordings.play(late.toByteArray())).isEqualTo("h264 640x360 x15, aac");
  }

  @Test
  void mpegTsPassesThroughAndItsRateIsKnownBeforehand() throws IOException {
    Path file = Files.write(folder.resolve("clip"), pattern);
    assertThat(convert(file, 0)).isEqualTo(pattern);
    assertThat(pipe(pattern, 0)).isEqualTo(pattern);
    assertThat(new Converter(0, notes::add).examine(file))
        .isCloseTo(pattern.length * 8L * 30 / 45, withinPercentage(10));
  }

  @ParameterizedTest
  @ValueSource(strings = {"mp4", "matroska", "flv"})
  void whatMpegTsCanCarryIsOnlyRemuxed(String format) throws IOException {
    assertThat(Recordings.play(convert(recording(format, 0), 0))).isEqualTo(PATTERN);
    assertThat(notes).containsExactly("The input holds h264 video of 640x360 and aac sound");
  }

  @Test
  void aRotatedPictureIsTurnedUpright() throws IOException {
    assertThat(Recordings.play(convert(recording("mp4", 90), 0))).startsWith("h264 360x640 x4");
    assertThat(notes).anyMatch(note -> note.contains("rotated"));
  }

  @Test
  void otherPicturesAreTranscodedToSquarePixelsAndAnEvenSize() throws IOException {
    assertThat(Recordings.play(pipe(Recordings.rawVideo(81, 63, "2:1"), 0)))
        .isEqualTo("h264 162x64 x25");
    assertThat(notes).anyMatch(note -> note.endsWith("MPEG-TS cannot carry rawvideo"));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 6})
  void otherSoundIsTranscoded(int channels) throws IOException {
    assertThat(Recordings.play(pipe(Recordings.rawSound(channels), 0))).isEqualTo("aac");
  }

  @Test
  void aRateThatIsAskedForShrinksTheStreamEvenFromBetweenKeyframes() throws IOException {
    byte[] longer = Recordings.pattern(120);
    byte[] cut = Arrays.copyOfRange(longer, 20 * TsPacket.BYTES, longer.length);
    byte[] small = pipe(cut, 200_000);
    assertThat(Viewer.of(small).pictures()).singleElement().asString().matches("h264 3..x2.. x90");
    assertThat(small.length * 8 / 4).isCloseTo(200_000, withinPercentage(25));
  }

  @Test
  void aRecordingThatWasCutOffPlaysUpToThere() throws IOException {
    byte[] whole = Files.readAllBytes(recording("flv", 0));
    assertThat(Recordings.play(pipe(Arrays.copyOf(whole, whole.length / 2), 0)))
        .matches("h264 640x360 x[12]\\d, aac");
  }

  @Test
  void anMp4DownAPipeIsRefusedWithTheWayOut() throws IOException {
    Path file = folder.resolve("long");
    Recordings.remux(Recordings.pattern(90), "mp4", "file:" + file, 0);
    assertThatThrownBy(() -> pipe(Files.readAllBytes(file), 0)).hasMessageContaining("as a file");
  }

  @ParameterizedTest
  @ValueSource(strings = {"notes.txt", "noise.mp4", "noise.mp3", "noise.ts", "noise.png"})
  void whatIsNotMediaIsRefused(String name) throws IOException {
    Path file = Files.writeString(folder.resolve(name), "Good morning.\n".repeat(999));
    assertThatThrownBy(() -> new Converter(0, notes::add).examine(file))
        .isInstanceOf(NotMediaException.class);
  }

  @Test
  void aSinksFailureComesBackAsItself() throws IOException {
    Path file = recording("mp4", 0);
    IOException full = new IOException("full");
    TsSink sink =
        packets -> {
          throw full;
        };
    assertThatThrownBy(() -> new Converter(0, notes::add).convert(file, sink)).isSameAs(full);
  }

  @Test
  void aThumbnailIsAJpegOfThePictureWithinItsBound() throws IOException {
    byte[] jpeg = Thumbnails.of(pattern, 192, 2500);
    BufferedImage image = ImageIO.read(new ByteArrayInputStream(jpeg));
    assertThat(jpeg.length).isLessThanOrEqualTo(2500);
    assertThat(image.getWidth()).isEqualTo(192);
    int redBar = image.getRGB(132, 10);
    assertThat(redBar >> 16 & 255).isCloseTo(0xBF, within(24));
    assertThat(redBar & 255).isLessThan(24);
    assertThat(Thumbnails.of(pipe(Recordings.rawSound(1), 0), 192, 2500)).isNull();
  }

  @Test
  void tracksThatJumpTogetherStayInStep() {
    Timeline timeline = new Timeline();
    Timeline.Lane video = timeline.newLane();
    Timeline.Lane audio = timeline.newLane();
    long origin = 7_000_000 + video.shiftFor(7_000_000, 3600);
    assertThat(7_000_100 + audio.shiftFor(7_000_100, 1920)).isEqualTo(origin + 100);
    assertThat(5 + video.shiftFor(5, 3600)).isEqualTo(origin + 3600);
    assertThat(7_002_020 + audio.shiftFor(7_002_020, 1920)).isEqualTo(origin + 2020);
    assertThat(345 + audio.shiftFor(345, 1920)).isEqualTo(origin + 3940);
  }
}
