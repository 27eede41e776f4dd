package org.coppice.player.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.coppice.node.feed.Feed;
import org.coppice.player.Blocks;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RemuxClientTest {
  private static Feed oneGroupOfPictures() throws IOException {
    Feed feed = new Feed();
    Blocks.ofPattern(25).forEach(block -> feed.publish(block, 0));
    feed.end();
    return feed;
  }

  @Test
  void liveMp4IsOneFile() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new Mp4Client(out::writeBytes).serve(oneGroupOfPictures());

    assertThat(out.toString(StandardCharsets.ISO_8859_1))
        .containsSubsequence("ftyp", "avcC", "esds", "moof", "mdat")
        .containsOnlyOnce("moov");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPageGetsTheTypeAndThenAKeyframe(boolean transcodes) throws IOException {
    List<byte[]> records = new ArrayList<>();
    new PageClient(records::add, transcodes).serve(oneGroupOfPictures());

    assertThat(records).extracting(each -> (char) each[0]).startsWith('T', 'I', 'S', 'M');
    assertThat(records).allMatch(each -> ByteBuffer.wrap(each).getInt(1) == each.length - 5);
    assertThat(new String(records.get(0), StandardCharsets.UTF_8)).contains("avc1.", "mp4a.40.2");
  }
}
