package org.coppice.launcher;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.coppice.launcher.asdb.AsdbCommand;
import org.coppice.launcher.channels.ChannelsCommand;
import org.coppice.launcher.demo.DemoCommand;
import org.coppice.launcher.monitor.MonitorCommand;
import org.coppice.launcher.play.PlayCommand;
import org.coppice.launcher.relay.RelayCommand;
import org.coppice.launcher.simulate.SimulateCommand;
import org.coppice.launcher.source.SourceCommand;
import org.coppice.node.NodeOptions;
import org.coppice.node.Warmup;
import org.coppice.node.text.SafeText;
import org.coppice.node.text.Units;
import org.coppice.node.udp.WrittenAddress;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.player.desktop.Display;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/**
 * The entry point. A command reports wrong usage with a {@link ParameterException} (exit 2) and a
 * failure with an {@link IOException} whose message is fit to show (exit 1).
 */
@Command(
    name = "coppice",
    description = "Peer-to-peer live streaming, about a second behind live.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpAutoWidth = true,
    version = "Coppice 0.1.0")
public final class Main {
  private static final int MAX_ERROR_CHARACTERS = 600;
  private static final List<String> NODE_COMMANDS = List.of("source", "play", "relay", "monitor");

  private Main() {}

  /** In the order that the help shows them. */
  private static List<Class<?>> commands() {
    List<Class<?>> all = new ArrayList<>();
    all.add(DemoCommand.class);
    all.add(SourceCommand.class);
    all.add(PlayCommand.class);
    all.add(ChannelsCommand.class);
    all.add(RelayCommand.class);
    all.add(MonitorCommand.class);
    all.add(AsdbCommand.class);
    all.add(SimulateCommand.class);
    all.add(CompletionCommand.class);
    return all;
  }

  public static void main(String[] given) {
    String[] args = Shorthand.expand(given, Display::isExpected);
    int status = CommandLine.ExitCode.SOFTWARE;
    try {
      String rehearsal = System.getProperty(Rehearsal.PROPERTY);
      if (rehearsal != null) {
        new Rehearsal(Path.of(rehearsal)).run();
      }
      if (args.length > 1 && NODE_COMMANDS.contains(args[0])) {
        Warmup.start();
      }
      status = commandLine(args).execute(args);
    } finally {
      StopSignal.onFinished(status);
    }
    System.exit(status);
  }

  static CommandLine commandLine(String... args) {
    CommandLine line = new CommandLine(new Main());
    // Reading a command's options by reflection is slow, so only the one that is named is read.
    List<Class<?>> named =
        commands().stream()
            .filter(
                type -> args.length > 0 && type.getAnnotation(Command.class).name().equals(args[0]))
            .toList();
    (named.isEmpty() ? commands() : named).forEach(line::addSubcommand);
    line.getCommandSpec()
        .usageMessage()
        .footer("", "With a LINK in place of a command it plays. Alone, it opens the window.");
    return line.setExpandAtFiles(false)
        .registerConverter(Duration.class, converter(Units::parseTime))
        .registerConverter(WrittenAddress.class, converter(WrittenAddress::parse))
        .registerConverter(
            HostPort.class,
            converter(text -> WrittenAddress.parse(text).orPort(NodeOptions.DEFAULT_PORT)))
        .registerConverter(ChannelKey.class, converter(ChannelLink::parseKey))
        .setParameterExceptionHandler((error, ignored) -> reportUsage(error))
        .setExecutionExceptionHandler((error, command, parsed) -> reportFailure(error));
  }

  /** Adapts a parser whose {@link IllegalArgumentException} has a message fit to show. */
  static <T> ITypeConverter<T> converter(Function<String, T> parser) {
    return text -> {
      try {
        return parser.apply(text);
      } catch (IllegalArgumentException wrong) {
        throw new TypeConversionException(wrong.getMessage());
      }
    };
  }

  private static int reportUsage(ParameterException error) {
    CommandLine line = error.getCommandLine();
    if (line.getParent() == null && line.getParseResult().originalArgs().isEmpty()) {
      line.usage(line.getErr());
    } else {
      report(describe(error) + " (see '" + line.getCommandSpec().qualifiedName() + " --help')");
    }
    return CommandLine.ExitCode.USAGE;
  }

  private static String describe(ParameterException error) {
    String message = String.valueOf(error.getMessage());
    if (error instanceof UnmatchedArgumentException unknown && !unknown.getUnmatched().isEmpty()) {
      List<String> guesses = unknown.getSuggestions();
      boolean wantsCommand = !error.getCommandLine().getSubcommands().isEmpty();
      message =
          (unknown.isUnknownOption()
                  ? "unknown option"
                  : wantsCommand ? "unknown command" : "unexpected argument")
              + (" '" + unknown.getUnmatched().get(0) + "'")
              + (guesses.isEmpty() ? "" : "; did you mean '" + guesses.get(0) + "'?");
    }
    return message;
  }

  private static int reportFailure(Exception error) throws Exception {
    Exception cause = error instanceof UncheckedIOException io ? io.getCause() : error;
    if (!(cause instanceof IOException)) {
      throw error;
    }
    report(String.valueOf(cause.getMessage()));
    return CommandLine.ExitCode.SOFTWARE;
  }

  private static void report(String message) {
    System.err.println("coppice: " + fitToShow(message));
  }

  /** An error's message without secrets or control codes, and cut to a readable length. */
  public static String fitToShow(String message) {
    return SafeText.of(Secrets.hide(message), MAX_ERROR_CHARACTERS);
  }
}
