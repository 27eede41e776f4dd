package org.coppice.launcher.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.coppice.launcher.Coppice;
import org.coppice.launcher.Coppice.Run;
import org.coppice.launcher.Packets;
import org.coppice.media.ts.TsScanner;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceIT {
  private static final String SECRET = "open-sesame-123";

  @RegisterExtension final Coppice coppice = new Coppice();
  private final List<Process> encoders = new ArrayList<>();

  @AfterEach
  void endEncoders() {
    encoders.forEach(Process::destroyForcibly);
  }

  @Test
  void barePacketsPassThroughWithoutFfmpegAndALateJoinerStarts() throws Exception {
    Run source =
        coppice.node(
            "source", "-", "--wait-for-viewers", 1, "--link-file", "link", "--latency", "4s");
    Run early = coppice.node("play", source.link(), "--output", "-");
    assertThat(coppice.file("link")).hasContent(source.link());
    Packets packets = new Packets(source);
    coppice.await("some stream", () -> early.stdoutBytes().length > 100_000);
    Run late = coppice.node("play", source.link(), "--output", "-");
    coppice.await("the stream at the late joiner", () -> late.stdoutBytes().length > 0);
    Path maps = Path.of("/proc/" + source.handle().pid() + "/maps");
    if (Files.exists(maps)) {
      assertThat(Files.readString(maps)).doesNotContain("libavformat");
    }
    byte[] sent = packets.end();

    assertThat(List.of(source.exit(), early.exit(), late.exit())).containsOnly(0);
    assertThat(early.stdoutBytes()).isEqualTo(sent);
    assertThat(sent).endsWith(late.stdoutBytes());
    assertThat(source.stderr()).contains("works only on this computer");
  }

  @Test
  void aRenditionIsTheSameShowInOtherBytesAndTheRecordingHoldsTheInputsOwn() throws Exception {
    Run source =
        coppice.node(
            "source",
            "test",
            "--rendition",
            "200k",
            "--record",
            "show.ts",
            "--wait-for-viewers",
            2,
            "--latency",
            "4s");
    Run best = coppice.node("play", source.link(), "--output", "-");
    Run small = coppice.node("play", source.link(), "--rendition", "200k", "--output", "-");

    small.awaitLog("Playing the rendition of 200 kbit/s");
    int before = small.stdoutBytes().length;
    coppice.await("more of it", () -> small.stdoutBytes().length > before + 30_000);

    assertThat(List.of(source.terminate(), best.exit(), small.exit())).containsOnly(0);
    assertThat(coppice.file("show.ts")).hasBinaryContent(best.stdoutBytes());
    assertThat(lastPictureFormat(small.stdoutBytes()))
        .isNotZero()
        .isNotEqualTo(lastPictureFormat(best.stdoutBytes()));
  }

  private static int lastPictureFormat(byte[] stream) {
    TsScanner scanner = new TsScanner();
    scanner.scan(stream);
    return scanner.pictureFormat();
  }

  @Test
  void aStreamTooLargeForTheUploadIsWarnedOfAndASignalEndsItInGoodOrder() throws Exception {
    Run source = coppice.node("source", "test", "--upload", "500k", "--wait-for-viewers", 1);
    source.awaitLog("upload is too small: a stream of 1 Mbit/s needs");
    assertThat(source.terminate()).isZero();
  }

  @Test
  void aWrongInputGivesOneLineAndNoLink() throws Exception {
    Files.writeString(coppice.file("notes.mp4"), "Good morning.\n".repeat(500));
    Map<String, String> causes =
        Map.of("absent.mp4", "no such file", "notes.mp4", "not audio or video");
    for (String name : causes.keySet()) {
      Run source = coppice.node("source", name);
      assertThat(source.exit()).isEqualTo(1);
      assertThat(source.stderr()).hasLineCount(1).contains(name, causes.get(name));
      assertThat(source.stdout()).isEmpty();
    }
  }

  @Test
  void aSecondSourceOnOneKeyIsRefused() throws Exception {
    Run first = coppice.node("source", "-", "--key", "mine", "--advertise", "127.0.0.1");
    assertThat(first.awaitLog("Nobody outside has reached this source at (\\S+)"))
        .isEqualTo(first.link().split("@", 2)[1]);

    Run second = coppice.node("source", "-", "--key", "mine", "--state-dir", "elsewhere");
    assertThat(second.exit()).isEqualTo(1);
    assertThat(second.stderr()).hasLineCount(1).contains("already broadcasting", "--key");
  }

  @Test
  void theLinkFileNeverReplacesTheKey() throws Exception {
    Run source = coppice.node("source", "-", "--key", "mine", "--link-file", "mine");
    assertThat(source.exit()).isEqualTo(1);
    assertThat(coppice.file("mine")).content().contains("coppice-key");
  }

  @ParameterizedTest
  @CsvSource({"rtmp://127.0.0.1:%s/live/%s, flv", "srt://127.0.0.1:%s?passphrase=%s, mpegts"})
  void anEncoderNeedsTheSecretAndMayComeBackOverItsOldConnection(String url, String format)
      throws Exception {
    assumeTrue(hasFfmpeg(), "needs the ffmpeg command, with libx264 and SRT");
    Run source = coppice.node("source", url.formatted(0, SECRET));
    Run player = coppice.node("play", source.link(), "--output", "-");
    String port = source.awaitLog("(?:rtmp|srt)://127.0.0.1:(\\d+)");
    assertThat(publish("64x64", format, url.formatted(port, "not-the-secret")).waitFor())
        .isNotZero();

    for (String size : List.of("160x90", "320x180")) {
      publish(size, format, url.formatted(port, SECRET));
      coppice.await("pictures of " + size, () -> sizesIn(player.stdoutBytes()).contains(size));
    }
    assertThat(source.get("/status").body() + source.get("/metrics").body()).doesNotContain(SECRET);
    assertThat(source.terminate()).isZero();
    assertThat(player.exit()).isZero();
    assertThat(sizesIn(player.stdoutBytes())).containsExactly("160x90", "320x180");
    assertThat(source.stderr()).contains("takes over").doesNotContain(SECRET);
  }

  private Process publish(String size, String format, String url) throws IOException {
    String command =
        "ffmpeg -nostdin -re -f lavfi -i testsrc=s=%s:r=10 -f lavfi -i sine -pix_fmt yuv420p"
            + " -c:v libx264 -preset ultrafast -tune zerolatency -g 5 -c:a aac -f %s %s";
    Process encoder = quiet(command.formatted(size, format, url).split(" ")).start();
    encoders.add(encoder);
    return encoder;
  }

  /** The picture sizes in a stream, in the order in which they first come. */
  private List<String> sizesIn(byte[] stream) throws IOException {
    Path file = Files.write(coppice.file("probe.ts"), stream);
    Process probe =
        quiet("ffprobe", "-show_entries", "frame=width,height", "-of", "csv=s=x", file.toString())
            .start();
    String frames = new String(probe.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    return Pattern.compile("\\d+x\\d+")
        .matcher(frames)
        .results()
        .map(MatchResult::group)
        .distinct()
        .toList();
  }

  private static boolean hasFfmpeg() {
    try {
      byte[] version = quiet("ffmpeg", "-version").start().getInputStream().readAllBytes();
      String built = new String(version, StandardCharsets.UTF_8);
      return built.contains("libx264") && built.contains("libsrt");
    } catch (IOException absent) {
      return false;
    }
  }

  private static ProcessBuilder quiet(String... command) {
    return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD);
  }
}
