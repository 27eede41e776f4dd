package org.coppice.browser;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

class DownloadTest {
  @Test
  void allOfThePageIsAtMost600KilobytesCompressed() throws IOException {
    List<Path> files;
    try (Stream<Path> listed = Files.list(Path.of("target/classes/org/coppice/web"))) {
      files = listed.toList();
    }
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    for (Path file : files) {
      try (OutputStream out = new GZIPOutputStream(all)) {
        Files.copy(file, out);
      }
    }
    assertThat(files).map(file -> file.getFileName().toString()).contains("node.wasm", "teavm.js");
    assertThat(all.size()).isLessThanOrEqualTo(600_000);
  }
}
