package org.coppice.asdb.importer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormatsTest extends BuildFixture {
  static final String DELEGATED =
      """
      # A comment
      2.3|ripencc|20260101|4|19830705|20260101|+0100
      ripencc|*|ipv4|*|2|summary
      ripencc|CH|asn|559|1|19930901|allocated|a
      ripencc|CH|ipv4|10.0.0.0|768|19930901|assigned|a
      ripencc|DE|ipv4|10.0.3.0|256||reserved|
      ripencc|FR|ipv6|2001:db8::|32|19990101|allocated|b
      """;

  static final String RPSL =
      """
      % A dump
      route:   10.0.0.0/8
      descr:   A description that goes on
               origin: AS1
      +
      origin:  as559 # A comment

      *xxte:   11.0.0.0/8
      origin:  AS2

      route:   12.0.0.0/88
      origin:  AS3

      ROUTE6:
        2001:db8::/32
      origin:  AS3.10

      inetnum: 10.0.0.0 - 10.0.0.9
      country: ch
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "10.0.0.0\t24\t559                                | 10.0.0.255    | 559",
        "2001:db8::\t32\t9_5                              | 2001:db8::1   | 9",
        "10.0.0.0 24 7,8_5                                | 10.0.0.1      | 7",
        "10.0.0.0\t10.0.0.2\t559\tCH\tSWITCH, Zurich      | 10.0.0.2      | 559 CH",
        "10.0.0.0\t10.0.0.2\t559\tCH\tSWITCH              | 10.0.0.3      | 0",
        "10.0.0.0\t10.0.0.2\t559\tNone\tSWITCH            | 10.0.0.0      | 559",
        "10.0.0.0,10.0.0.9,2856,BT                        | 10.0.0.9      | 2856",
        "10.0.0.0,10.0.0.9,13335,\"Cloudflare, Inc.\"     | 10.0.0.9      | 13335",
        "10.0.0.0,10.0.0.9,NA                             | 10.0.0.9      | 0 NA",
        "167772160,167772169,CH                           | 10.0.0.9      | 0 CH",
        "18446744073709551616,18446744073709551617,CH     | 0:0:0:1::1    | 0 CH",
        "255.255.255.0,255.255.255.255,CH                 | 255.255.255.255 | 0 CH"
      })
  void readsTheLists(String line, String address, String expected) throws IOException {
    build(line + "\n");
    assertThat(at(address)).isEqualTo(expected);
  }

  @Test
  void delegatedCountsNeedNotBePowersOfTwo() throws IOException {
    build(DELEGATED);
    assertThat(at("10.0.2.255")).isEqualTo("0 CH");
    assertThat(at("10.0.3.0")).isEqualTo("0");
    assertThat(at("2001:db8:ffff::")).isEqualTo("0 FR");
    assertThat(warnings).isEmpty();
  }

  @Test
  void aDelegatedFileShortOfItsOwnCountIsCutOff() throws IOException {
    build(DELEGATED.substring(0, DELEGATED.indexOf("ripencc|FR")));
    assertThat(warnings).singleElement().asString().contains("is cut off");
  }

  @Test
  void rpslSkipsDeletedObjectsAndReportsBadOnes() throws IOException {
    build(RPSL);
    assertThat(at("10.0.0.9")).isEqualTo("559 CH");
    assertThat(at("11.0.0.1")).isEqualTo("0");
    assertThat(at("2001:db8::1")).isEqualTo("196618");
    assertThat(warnings).singleElement().asString().contains("skipped 1, first line 11");
  }

  @Test
  void readsAMaxMindDatabasePlainOrPacked() throws IOException {
    build((Object) Dumps.mmdb(4_200_000_000L, "country", "CH"));
    assertThat(at("128.0.0.0")).isEqualTo("4200000000 CH");
    assertThat(at("127.255.255.255")).isEqualTo("0");
    build((Object) Dumps.gzip(Dumps.mmdb(559, "registered_country", "LI")));
    assertThat(at("200.0.0.1")).isEqualTo("559 LI");
  }

  @Test
  void packedFilesMayHaveSeveralMembers() throws IOException {
    byte[] one = "10.0.0.0\t8\t1\n".getBytes(UTF_8);
    byte[] two = "11.0.0.0\t8\t2\n".getBytes(UTF_8);
    for (byte[] file :
        List.of(
            Dumps.join(Dumps.gzip(one), Dumps.gzip(two)),
            Dumps.join(Dumps.bzip2(one), Dumps.bzip2(two)))) {
      build((Object) file);
      assertThat(at("10.0.0.1") + at("11.0.0.1")).isEqualTo("12");
    }
  }

  @Test
  void aWrongChecksumIsDamageAndNotACut() throws IOException {
    byte[] file = Dumps.gzip("10.0.0.0\t8\t1\n".getBytes(UTF_8));
    file[file.length - 6] ^= 1;
    assertThatIOException().isThrownBy(() -> build((Object) file)).withMessageContaining("damaged");
  }

  @Test
  void theWrongFileIsNamedForWhatItIs() {
    assertThatIOException()
        .isThrownBy(() -> build(""))
        .withMessageContaining("input0: it is empty");
    assertThatIOException()
        .isThrownBy(() -> build("PK\3\4"))
        .withMessageContaining("save it as CSV");
    assertThatIOException().isThrownBy(() -> build("<html>")).withMessageContaining("none of MRT");
    assertThatIOException()
        .isThrownBy(() -> build((Object) new byte[100]))
        .withMessageContaining("none of MRT");
    assertThatIOException()
        .isThrownBy(() -> build("10.0.0.0,10.0.0.9,1\n10.0.1.9,10.0.1.0,2\n"))
        .withMessageContaining("input0: line 2: 10.0.1.9 to 10.0.1.0 is not a range");
    assertThatIOException()
        .isThrownBy(() -> build("10.0.0.0\t8\t1\n" + "9".repeat(2_000_000)))
        .withMessageContaining("line 2 is longer");
  }

  @Test
  void aCompressionBombIsRefusedWhateverItStartsWith() throws IOException {
    byte[] megabyte = "\n".repeat(1 << 20).getBytes(UTF_8);
    byte[] zeros = new byte[1 << 20];
    byte[] line = "10.0.0.0\t8\t1\n".getBytes(UTF_8);
    byte[] record = Dumps.record(13, 1, new byte[8]);
    byte[] binary = {1, 0, 0, 0};
    for (byte[] bomb :
        List.of(
            gigabyte(Dumps.gzip(line), Dumps.gzip(megabyte)),
            gigabyte(Dumps.gzip(binary), Dumps.gzip(zeros)),
            gigabyte(Dumps.bzip2(record), Dumps.bzip2(zeros)))) {
      assertThatIOException()
          .isThrownBy(() -> build((Object) bomb))
          .withMessageContaining("compression bomb");
    }
  }

  private static byte[] gigabyte(byte[] start, byte[] megabyte) {
    return Dumps.join(
        start, Dumps.join(Collections.nCopies(1024, megabyte).toArray(byte[][]::new)));
  }

  @Test
  void aFileThatPacksVeryWellIsReadWhileItGivesEntries() throws IOException {
    StringBuilder text = new StringBuilder();
    for (int i = 1; i <= 6; i++) {
      text.append(i + ".0.0.0\t8\t" + i + "\n").append(("#".repeat(999) + "\n").repeat(1000));
    }
    build((Object) Dumps.gzip(text.toString().getBytes(UTF_8)));
    assertThat(at("6.0.0.1")).isEqualTo("6");
  }
}
