package org.coppice.node.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.zxing.common.BitMatrix;
import com.google.zxing.qrcode.decoder.Decoder;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.coppice.node.http.Response;
import org.junit.jupiter.api.Test;

class QrCodeTest {
  @Test
  void thePictureReadsBackAsTheLink() throws Exception {
    String link = "http://[2001:db8::1]:8080/#coppice://" + "k".repeat(56) + "@tv.example:7350";
    byte[] bytes = ((Response.Whole) QrCode.svg(link).body()).bytes();
    String svg = new String(bytes, StandardCharsets.UTF_8);
    int width = Integer.parseInt(svg.replaceFirst("(?s).*viewBox=\"0 0 (\\d+).*", "$1"));
    BitMatrix modules = new BitMatrix(width - 8);
    Pattern.compile("M(\\d+) (\\d+)")
        .matcher(svg)
        .results()
        .forEach(
            dark ->
                modules.set(
                    Integer.parseInt(dark.group(1)) - 4, Integer.parseInt(dark.group(2)) - 4));

    assertThat(new Decoder().decode(modules).getText()).isEqualTo(link);
  }
}
