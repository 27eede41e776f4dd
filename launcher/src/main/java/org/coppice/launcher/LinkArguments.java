package org.coppice.launcher;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.coppice.node.text.Failures;
import org.coppice.node.text.TextFile;
import org.coppice.overlay.identity.ChannelLink;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/**
 * Reads links from the command line, and from files, which keep a secret out of the process list. A
 * converter's error would say less, at greater length.
 */
public final class LinkArguments {
  private LinkArguments() {}

  public static ChannelLink parse(CommandSpec command, String text) {
    return fromArgument(command, text, ChannelLink::parse);
  }

  /** The one link in a file. */
  public static ChannelLink read(Path file) throws IOException {
    return fromFile(file, ChannelLink::parse);
  }

  /** All the links in these arguments and files. */
  public static List<ChannelLink> gather(CommandSpec command, List<String> texts, List<Path> files)
      throws IOException {
    List<ChannelLink> links = new ArrayList<>();
    for (String text : texts) {
      links.addAll(fromArgument(command, text, ChannelLink::parseAll));
    }
    for (Path file : files) {
      links.addAll(fromFile(file, ChannelLink::parseAll));
    }
    return links;
  }

  private static <T> T fromArgument(CommandSpec command, String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException wrong) {
      throw new ParameterException(command.commandLine(), wrong.getMessage(), wrong);
    }
  }

  private static <T> T fromFile(Path file, Function<String, T> parser) throws IOException {
    try {
      String text =
          TextFile.read(file, ChannelLink.MAX_PASTED_CHARACTERS)
              .lines()
              .filter(line -> !line.strip().startsWith("#"))
              .collect(Collectors.joining("\n"));
      if (text.isBlank()) {
        throw new IOException("it is empty, or every line starts with # and is a comment");
      }
      return parser.apply(text);
    } catch (IOException | IllegalArgumentException wrong) {
      throw Failures.of("cannot use the link file " + file, wrong);
    }
  }
}
