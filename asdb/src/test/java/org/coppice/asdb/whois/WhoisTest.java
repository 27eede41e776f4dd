package org.coppice.asdb.whois;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.coppice.asdb.IpAddress;
import org.coppice.asdb.Location;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Names resolve only to this test's own servers, so no query can leave loopback. */
@Timeout(60)
class WhoisTest {
  static final String BULK =
      """
      Bulk mode; a.example [2026-01-01 00:00:00 +0000]
      AS      | IP           | BGP Prefix   | CC | Registry | Allocated | AS Name
      9       | 192.0.2.1    | 192.0.2.0/24 | CH | ripencc  | 2001-01-02 | A | B, CH
      Error: no ASN or IP match on line 9.
      559     | 192.0.2.1    | 192.0.2.0/25 | CH | ripencc  | 2001-01-02 | C, CH
      NA      | 2001:db8::1  | NA           |    | other    |            | NA
      """;

  private static final String A = "192.0.2.1";
  private static final String B = "2001:db8::1";
  private static final String ENTRY = "route: 192.0.2.0/24\norigin: AS559\ncountry: CH\n";
  private static final WhoisAnswer SWISS = new WhoisAnswer.Given(new Location(559, "CH"));
  private static final WhoisAnswer UNKNOWN = new WhoisAnswer.Given(Location.UNKNOWN);

  @TempDir Path state;
  private final Map<String, LoopbackServer> servers = new HashMap<>();
  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private Instant now = Instant.ofEpochSecond(1_800_000_000);
  private Duration timeLimit = Duration.ofSeconds(30);

  @AfterEach
  void stopServers() throws IOException {
    for (LoopbackServer server : servers.values()) {
      server.close();
    }
  }

  private List<String> serve(String host, boolean takesBulk, LoopbackServer.Behaviour behaviour)
      throws IOException {
    servers.put(host, new LoopbackServer(takesBulk, behaviour));
    return servers.get(host).queries;
  }

  private List<String> reply(String host, UnaryOperator<String> reply) throws IOException {
    return serve(
        host,
        host.contains("bulk"),
        (query, out) -> out.write(reply.apply(query).getBytes(ISO_8859_1)));
  }

  private List<InetSocketAddress> find(WhoisServer server) throws UnknownHostException {
    if (!servers.containsKey(server.host())) {
      throw new UnknownHostException();
    }
    return List.of(servers.get(server.host()).address());
  }

  private Whois client(String host) {
    WhoisServer server = WhoisServer.parse(host);
    WhoisCache cache = new WhoisCache(state, server, () -> now);
    return new Whois(
        server, cache, new WhoisTransport(this::find, timeLimit), Duration.ZERO, warnings::add);
  }

  /** Each call is a new client, as a new process would be. */
  private List<WhoisAnswer> ask(String host, String... addresses) {
    List<IpAddress> parsed = Stream.of(addresses).map(IpAddress::parse).toList();
    return parsed.stream().map(client(host).ask(parsed)::get).toList();
  }

  private String failure(String host, String address) {
    return ((WhoisAnswer.Failed) ask(host, address).get(0)).reason();
  }

  @Test
  void manyAddressesShareOneBulkQuery() throws IOException {
    List<String> queries = reply("bulk.example", query -> BULK);
    assertThat(ask("bulk.example", A, B, A)).containsExactly(SWISS, UNKNOWN, SWISS);
    assertThat(queries).containsExactly("begin verbose 192.0.2.1 2001:db8::1 end");
  }

  @Test
  void anAddressThatABulkReplyLeavesOutIsNotUnknown() throws IOException {
    reply("bulk.example", query -> BULK);
    List<WhoisAnswer> answers = ask("bulk.example", A, "192.0.2.2");
    assertThat(answers.get(0)).isEqualTo(SWISS);
    assertThat(answers.get(1)).isInstanceOf(WhoisAnswer.Failed.class);
  }

  @Test
  void aServerThatTakesNoBulkIsAskedOneAddressAtATime() throws IOException {
    List<String> queries = reply("irr.example", q -> q.equals(A) ? ENTRY : "% No entries found\n");
    assertThat(ask("irr.example", A, B)).containsExactly(SWISS, UNKNOWN);
    assertThat(queries).containsExactly("begin", A, B);
  }

  @Test
  void referralsAreFollowedInEachRegistrysOwnForm() throws IOException {
    List<String> iana = reply("whois.iana.org", query -> "refer: whois.arin.net\n");
    List<String> arin = reply("whois.arin.net", q -> "ReferralServer: whois://whois.ripe.net:43\n");
    List<String> ripe = reply("whois.ripe.net", query -> ENTRY);
    assertThat(ask("whois.iana.org", A)).containsExactly(SWISS);
    assertThat(List.of(iana, arin, ripe))
        .containsExactly(List.of(A), List.of("n + " + A), List.of("-r " + A));
  }

  @Test
  void everyServerOfRipesKindIsAskedToLeaveOutPersonalData() throws IOException {
    for (String host :
        List.of("whois.afrinic.net", "whois.apnic.net", "rr.arin.net", "rr.ntt.net")) {
      List<String> queries = reply(host, query -> ENTRY);
      assertThat(ask(host, A)).containsExactly(SWISS);
      assertThat(queries).containsExactly("-r " + A);
    }
  }

  @Test
  void referralsThatLoopOrGoOnAreCutShort() throws IOException {
    List<String> loop = reply("whois.iana.org", query -> "refer: whois.iana.org\n");
    assertThat(failure("whois.iana.org", A)).contains("referrals that do not end");
    assertThat(loop).hasSize(1);
    for (int i = 0; i < 6; i++) {
      String next = "refer: " + (i + 1) + ".radb.net\n";
      reply(i + ".radb.net", query -> next);
    }
    assertThat(failure("0.radb.net", A)).contains("referrals that do not end");
    assertThat(servers.get("3.radb.net").queries).hasSize(1);
    assertThat(servers.get("4.radb.net").queries).isEmpty();
  }

  @Test
  void aRefusalSilencesEveryProcessForFiveMinutesAndIsNotCached() throws IOException {
    List<String> queries = reply("whois.ripe.net", query -> "%ERROR:201: access denied\033[2J\n");
    assertThat(ask("whois.ripe.net", A, B))
        .allSatisfy(answer -> assertThat(answer.toString()).contains("refused", "denied?[2J"));
    now = now.plusSeconds(299);
    assertThat(failure("whois.ripe.net", A)).contains("try again in 1 s");
    assertThat(queries).hasSize(1);
    now = now.plusSeconds(1);
    ask("whois.ripe.net", A);
    assertThat(queries).hasSize(2);
  }

  @Test
  void answersLastAWeekAndUnknownsADay() throws IOException {
    List<String> queries = reply("bulk.example", query -> BULK);
    for (int hours : new int[] {0, 23, 1, 6 * 24}) {
      now = now.plus(Duration.ofHours(hours));
      assertThat(ask("bulk.example", A, B)).containsExactly(SWISS, UNKNOWN);
    }
    String both = "begin verbose 192.0.2.1 2001:db8::1 end";
    assertThat(queries).containsExactly(both, "begin verbose 2001:db8::1 end", both);
  }

  @Test
  void aVersionOneCacheStillServesDespiteASpoiledLine() throws IOException {
    Files.writeString(
        Files.createDirectory(state.resolve("whois")).resolve("gone.example-43.txt"),
        """
        coppice whois cache 1
        1800000100 refused gone.example
        1800000100 192.0.2.1 559 CH
        18000
        1800000100 2001:db8::1 0 -
        """);
    assertThat(ask("gone.example", A, B)).containsExactly(SWISS, UNKNOWN);
  }

  @Test
  void theCacheKeepsItsNewestEntriesWithinItsBound() throws IOException {
    WhoisCache cache = new WhoisCache(state, WhoisServer.parse("a.example"), () -> now);
    for (int i = 0; i <= WhoisCache.MAX_ENTRIES; i++) {
      cache.put(new IpAddress(true, 1, i), Location.UNKNOWN);
      now = now.plusSeconds(1);
    }
    cache.save();
    assertThat(cache.get(new IpAddress(true, 1, 0))).isNull();
    assertThat(cache.get(new IpAddress(true, 1, 1))).isNotNull();
  }

  @Test
  void aCacheThatCannotBeWrittenCostsOnlyAWarning() throws IOException {
    Files.createFile(state.resolve("whois"));
    reply("bulk.example", query -> BULK);
    assertThat(ask("bulk.example", A)).containsExactly(SWISS);
    assertThat(warnings).singleElement().asString().contains("WHOIS cache");
  }

  @Test
  void anEndlessReplyIsCutShort() throws IOException {
    serve(
        "whois.radb.net",
        false,
        (query, out) -> {
          while (true) {
            out.write(new byte[4096]);
          }
        });
    assertThat(failure("whois.radb.net", A)).contains("larger than 1 MB");
  }

  @Test
  void aServerThatDripsCostsOneTimeLimitForTheWholeBatch() throws IOException {
    timeLimit = Duration.ofSeconds(1);
    List<String> queries =
        serve(
            "whois.radb.net",
            false,
            (query, out) -> {
              while (true) {
                out.write('%');
                Thread.sleep(50);
              }
            });
    assertThat(ask("whois.radb.net", A, B))
        .allSatisfy(answer -> assertThat(answer.toString()).contains("no whole reply came in 1 s"));
    assertThat(queries).hasSizeLessThan(2);
  }

  @Test
  void aNodesLookupsReturnWhileTheServerIsSilent() throws Exception {
    CountDownLatch asked = new CountDownLatch(1);
    CountDownLatch mayAnswer = new CountDownLatch(1);
    List<String> queries =
        serve(
            "bulk.example",
            true,
            (query, out) -> {
              asked.countDown();
              mayAnswer.await();
              out.write(BULK.getBytes(ISO_8859_1));
            });
    byte[] address = {(byte) 192, 0, 2, 1};
    try (var resolver =
        new WhoisResolver(client("bulk.example"), Duration.ZERO, Duration.ZERO, warnings::add)) {
      assertThat(resolver.lookup(address)).isEqualTo(Location.UNKNOWN);
      asked.await();
      assertThat(resolver.lookup(address)).isEqualTo(Location.UNKNOWN);
      mayAnswer.countDown();
      while (!resolver.lookup(address).isComplete() && !Thread.interrupted()) {
        Thread.yield();
      }
      assertThat(resolver.lookup(address)).isEqualTo(new Location(559, "CH"));
      assertThat(queries).hasSize(1);
      // The answer is served before it is saved; the folder must outlive the save.
      Path cache = state.resolve("whois/bulk.example-43.txt");
      while (!Files.exists(cache) && !Thread.interrupted()) {
        Thread.yield();
      }
      assertThat(cache).content().contains("192.0.2.1 559 CH");
    }
  }
}
