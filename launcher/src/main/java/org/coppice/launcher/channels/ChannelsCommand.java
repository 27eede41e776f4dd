package org.coppice.launcher.channels;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.coppice.node.NodeOptions;
import org.coppice.node.NodeRuntime;
import org.coppice.node.text.SafeText;
import org.coppice.node.web.ChannelJson;
import org.coppice.overlay.api.ChannelList;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.identity.HostPort;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code coppice channels}. */
@Command(name = "channels", description = "Print the public channels that a directory lists.")
public final class ChannelsCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(paramLabel = "HOST:PORT", description = "A relay that runs with --directory.")
  private HostPort directory;

  @Option(
      names = "--search",
      paramLabel = "WORDS",
      description = "Only the channels whose titles hold all these words.")
  private String search = "";

  @Option(names = "--json", description = "Print a JSON object a line.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    if (search.codePointCount(0, search.length()) > ChannelList.MAX_SEARCH_CHARACTERS) {
      throw new ParameterException(
          command.commandLine(),
          "--search has at most " + ChannelList.MAX_SEARCH_CHARACTERS + " characters");
    }
    ChannelList list;
    try (NodeRuntime node = NodeRuntime.start(NodeOptions.defaults(Role.MONITOR))) {
      list = node.directory().list(directory, search);
    }
    // JSON is UTF-8, whatever the locale.
    PrintStream out = json ? new PrintStream(System.out, true, StandardCharsets.UTF_8) : System.out;
    if (!json && !list.channels().isEmpty()) {
      out.println("AUDIENCE  TITLE AND LINK (the audience is the broadcaster's own claim)");
    }
    for (ChannelList.Entry channel : list.channels()) {
      out.println(json ? ChannelJson.of(channel, directory).toString() : describe(channel));
    }
    if (list.channels().isEmpty()) {
      System.err.println(search.isBlank() ? "No public channel is on." : "No title matches.");
    } else if (list.total() > list.channels().size()) {
      System.err.println(
          "These are "
              + list.channels().size()
              + " of "
              + list.total()
              + "; --search finds others.");
    }
    return 0;
  }

  private String describe(ChannelList.Entry channel) {
    String title = channel.title().isBlank() ? "(untitled)" : SafeText.of(channel.title());
    return String.format(
        Locale.ROOT, "%8d  %s%n%8s  %s", channel.audience(), title, "", channel.link(directory));
  }
}
