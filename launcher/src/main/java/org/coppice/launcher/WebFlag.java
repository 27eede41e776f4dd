package org.coppice.launcher;

import org.coppice.node.NodeOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The flag of the nodes that may serve the public. */
public final class WebFlag {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(
      names = "--web",
      paramLabel = "HOST:PORT",
      description =
          "Serve the page that plays in a browser, and HLS, to anyone. :PORT means all addresses.")
  private @Nullable String web;

  public NodeOptions applyTo(NodeOptions base) {
    return NodeFlags.with(command, base, "web", web);
  }
}
