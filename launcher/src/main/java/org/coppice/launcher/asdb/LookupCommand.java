package org.coppice.launcher.asdb;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.FormattingStyle;
import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.coppice.asdb.AddressTable;
import org.coppice.asdb.IpAddress;
import org.coppice.asdb.Location;
import org.coppice.asdb.text.Lines;
import org.coppice.asdb.whois.Whois;
import org.coppice.asdb.whois.WhoisAnswer;
import org.coppice.asdb.whois.WhoisServer;
import org.coppice.node.keys.StateFolder;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "lookup", description = "Show the AS and the country of each address.")
final class LookupCommand implements Callable<Integer> {
  private record Query(String text, IpAddress address) {}

  @Spec private CommandSpec spec;
  @Mixin private TableFlag tableFlag;

  @Parameters(
      paramLabel = "ADDRESS",
      description = "IPv4 or IPv6. With none, they are read from standard input, one a line.")
  private List<String> addresses = List.of();

  @Option(
      names = "--whois",
      paramLabel = "SERVER",
      description = "Ask this server, HOST[:PORT], about what the table lacks.")
  private @Nullable String server;

  @Option(names = "--json", description = "Print a JSON object a line.")
  private boolean json;

  @Option(
      names = "--state-dir",
      paramLabel = "DIR",
      description = "Where WHOIS answers are cached. Default: the platform's usual folder.")
  private @Nullable Path stateDir;

  private @Nullable Whois whois;
  private boolean hasFailed;

  @Override
  public Integer call() throws IOException {
    List<Query> queries;
    try {
      queries = addresses.stream().map(LookupCommand::query).toList();
      if (server != null) {
        Path folder = stateDir != null ? stateDir : StateFolder.usual();
        whois = new Whois(WhoisServer.parse(server), folder, this::warn);
      }
    } catch (IllegalArgumentException e) {
      throw new ParameterException(spec.commandLine(), e.getMessage(), e);
    }
    AddressTable table = tableFlag.load();
    if (queries.isEmpty()) {
      answerInput(table);
    }
    for (int from = 0; from < queries.size(); from += Whois.MAX_BATCH) {
      answer(table, queries.subList(from, Math.min(from + Whois.MAX_BATCH, queries.size())));
    }
    return hasFailed ? 1 : 0;
  }

  /** Answers in batches, but never waits for more input while an answer is owed. */
  private void answerInput(AddressTable table) throws IOException {
    Lines lines = new Lines(new InputStreamReader(System.in, UTF_8));
    List<Query> batch = new ArrayList<>();
    for (String line; (line = lines.next()) != null; ) {
      String text = line.replace("\uFEFF", "").strip();
      try {
        if (!text.isEmpty() && !text.startsWith("#")) {
          batch.add(query(text));
        }
      } catch (IllegalArgumentException e) {
        warn("line " + lines.number() + ": " + e.getMessage());
        hasFailed = true;
      }
      if (batch.size() == Whois.MAX_BATCH || !lines.isReady()) {
        answer(table, batch);
        batch.clear();
        if (System.out.checkError()) {
          return; // The reader has gone, as after "| head".
        }
      }
    }
    answer(table, batch);
  }

  private static Query query(String text) {
    boolean isBracketed = text.startsWith("[") && text.endsWith("]");
    return new Query(
        text, IpAddress.parse(isBracketed ? text.substring(1, text.length() - 1) : text));
  }

  private void answer(AddressTable table, List<Query> batch) throws IOException {
    List<IpAddress> lacking =
        batch.stream().map(Query::address).filter(a -> !table.lookup(a).isComplete()).toList();
    Map<IpAddress, WhoisAnswer> answers =
        whois == null || lacking.isEmpty() ? Map.of() : whois.ask(lacking);
    PrintWriter out = spec.commandLine().getOut();
    Set<String> reported = new HashSet<>();
    for (Query query : batch) {
      Location location = table.lookup(query.address);
      WhoisAnswer answer = answers.get(query.address);
      String error = answer instanceof WhoisAnswer.Failed failed ? failed.reason() : null;
      if (answer instanceof WhoisAnswer.Given given) {
        location = location.orElse(given.location());
      } else if (error != null && reported.add(error)) {
        warn(error);
        hasFailed = true;
      }
      out.print(json ? json(query, location, error) : text(query, location, error));
      out.print(System.lineSeparator());
    }
    out.flush();
  }

  private static String text(Query query, Location location, @Nullable String error) {
    String missing = error == null ? "-" : "?";
    return String.join(
        "\t",
        query.text,
        location.asn() == 0 ? missing : "AS" + location.asn(),
        location.country().isEmpty() ? missing : location.country());
  }

  private static String json(Query query, Location location, @Nullable String error)
      throws IOException {
    StringWriter text = new StringWriter();
    JsonWriter json = new JsonWriter(text);
    json.setFormattingStyle(FormattingStyle.COMPACT.withSpaceAfterSeparators(true));
    json.beginObject().name("address").value(query.text);
    json.name("asn").value(location.asn() == 0 ? null : Long.valueOf(location.asn()));
    json.name("country").value(location.country().isEmpty() ? null : location.country());
    if (error != null) {
      json.name("error").value(error);
    }
    json.endObject();
    return text.toString();
  }

  private void warn(String message) {
    spec.commandLine().getErr().println("coppice: " + message);
  }
}
