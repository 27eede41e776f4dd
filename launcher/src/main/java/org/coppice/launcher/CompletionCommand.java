package org.coppice.launcher;

import picocli.AutoComplete;
import picocli.CommandLine.Command;

/** Prints the script that completes commands and flags. */
@Command(
    name = "completion",
    description = "Print a script that makes Tab complete commands and flags, in bash and zsh.",
    footer = {"", "Put this in ~/.bashrc or ~/.zshrc:", "  source <(coppice completion)"})
final class CompletionCommand implements Runnable {
  @Override
  public void run() {
    // The line that was parsed holds only this command.
    System.out.print(AutoComplete.bash("coppice", Main.commandLine()));
    System.out.flush();
  }
}
