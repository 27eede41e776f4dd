package org.coppice.asdb.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class OperatorCsvTest extends BuildFixture {
  static final String PLAIN = "prefix,asn,country\n127.0.1.0/24,559,CH\nfd00::/8,64512,NA\n";

  static Stream<Object> savedInOtherWays() {
    return Stream.of(
        "\uFEFF" + PLAIN,
        PLAIN.getBytes(Charset.forName("UTF-16")),
        ("\uFEFF" + PLAIN.replace(',', '\t')).getBytes(Charset.forName("UTF-16LE")),
        PLAIN.getBytes(Charset.forName("UTF-16LE")),
        ("Zürich\n" + PLAIN.replace("559", "559\u00A0")).getBytes(Charset.forName("ISO-8859-1")),
        "sep=;\n" + PLAIN.replace(',', ';'),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.strip(),
        PLAIN.replaceAll("[^,\n]+", " \"$0\" "),
        PLAIN.toUpperCase(Locale.ROOT),
        PLAIN.toLowerCase(Locale.ROOT).replace("559", "AS559").replace("64512", "as 64512"),
        PLAIN.replace("559", "559.0").replace("64512", "\"64,512\""),
        PLAIN.replace("\n", "\n\n,,\n# A note\n"),
        "Campus networks: prefix list, 2026\n,,\n" + PLAIN,
        PLAIN + PLAIN,
        "#;Country;Note;ASN;Prefix\n1;CH;\"two\nlines; one cell\";559;127.0.1.0/24\n"
            + "2;NA;;64512;fd00::/8;more\n");
  }

  @ParameterizedTest
  @MethodSource("savedInOtherWays")
  void givesTheSameTableHoweverItWasSaved(Object content) throws IOException {
    build(content);
    assertThat(at("127.0.1.7")).isEqualTo("559 CH");
    assertThat(at("fd12::1")).isEqualTo("64512 NA");
    assertThat(table.info().ipv4Ranges() + table.info().ipv6Ranges()).isEqualTo(2);
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "10.0.0.300/32,1,CH      | not an IP address",
        "10.0.0.0/33,1,CH        | must be 0 to 32",
        "10.1.2.0/16,1,CH        | its network starts at 10.1.0.0",
        "10.0.0.0/8,4294967296,  | not an AS number",
        "10.0.0.0/8,64.512,CH    | not an AS number",
        "10.0.0.0/8,1,Suisse     | not a two-letter country code",
        ",1,CH                   | the prefix is missing",
        "127.0.1.0/24,560,CH     | line 2 places 127.0.1.0/24 elsewhere",
        "10.0.0.0/8,\"1,CH       | never closed"
      })
  void aBadRowIsNamedByFileAndLineAndTheOldTableStays(String row, String why) throws IOException {
    build(PLAIN);
    byte[] old = Files.readAllBytes(folder.resolve("table"));
    assertThatIOException()
        .isThrownBy(() -> build(PLAIN + "\n" + row + "\n"))
        .withMessageContainingAll("input0: line 5: ", why);
    assertThat(folder.resolve("table")).hasBinaryContent(old);
  }

  @Test
  void aMisspeltColumnIsNotSilentlyDropped() {
    assertThatIOException()
        .isThrownBy(() -> build(PLAIN.replace("country", "contry")))
        .withMessageContaining("no column is named country");
  }

  @Test
  void aDefaultRouteIsSkippedAloud() throws IOException {
    build(PLAIN + "0.0.0.0/0,1,US\n");
    assertThat(at("8.8.8.8")).isEqualTo("0");
    assertThat(warnings).singleElement().asString().contains("line 4: a default route");
  }

  @Test
  void errorsShowNoControlCodesFromTheFile() {
    assertThatIOException()
        .isThrownBy(() -> build(PLAIN + "x\033[2J,1,CH\n"))
        .withMessageContaining("'x?[2J'");
  }

  @Test
  void aRowThatStartsWithAHashIsNeverDroppedInSilence() throws IOException {
    String named =
        """
        site,prefix,asn,country
        #1 building,10.1.0.0/16,1,CH
        "#2 lab",fd00::/8,2,CH
        #3 is planned, see the map
        # old wing,10.4.0.0/16,4,CH
        """;
    build(named);
    assertThat(at("10.1.0.1")).isEqualTo("1 CH");
    assertThat(at("fd00::1")).isEqualTo("2 CH");
    assertThat(at("10.4.0.1")).isEqualTo("0");
    assertThat(warnings).singleElement().asString().contains("skipped 1", "line 5", "remove the #");
    assertThatIOException()
        .isThrownBy(() -> build(named.replace("10.1.0.0", "10.1.0.300")))
        .withMessageContaining("line 2");
  }
}
