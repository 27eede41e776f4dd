package org.coppice.launcher;

import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The short ways to say {@code coppice play}: a link, {@code watch}, or nothing at a desktop. */
final class Shorthand {
  /** Loose, so that a damaged link is told what is wrong with it, and not that it is no command. */
  private static final Pattern LINK = Pattern.compile("(?i)coppice(:|%3A)|^https?://");

  private Shorthand() {}

  /** The arguments, with the command spelled out. */
  static String[] expand(String[] args, BooleanSupplier isAtDesktop) {
    if (args.length == 0) {
      return isAtDesktop.getAsBoolean() ? new String[] {"play"} : args;
    }
    boolean isWatch = args[0].equals("watch");
    if (isWatch || (!args[0].startsWith("-") && LINK.matcher(args[0]).find())) {
      return Stream.concat(Stream.of("play"), Stream.of(args).skip(isWatch ? 1 : 0))
          .toArray(String[]::new);
    }
    return args;
  }
}
