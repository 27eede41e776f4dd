package org.coppice.benchmarks.homes;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;

/** A network namespace, which lasts as long as the process that holds it. */
record Namespace(Lab lab, long pid) {
  static Namespace create(Lab lab) throws IOException, InterruptedException {
    Namespace machine = new Namespace(lab, lab.start("unshare --net sleep infinity").pid());
    Path ours = Files.readSymbolicLink(Path.of("/proc/self/ns/net"));
    Path theirs = Path.of("/proc/" + machine.pid + "/ns/net");
    lab.await("a namespace", () -> !Files.readSymbolicLink(theirs).equals(ours));
    machine.run("ip link set lo up");
    return machine;
  }

  LabProcess start(String commandLine) throws IOException {
    return lab.start("nsenter --net --target " + pid + " " + commandLine);
  }

  /** Runs each command to its end, and gives the last one's output. */
  String run(String... commandLines) throws IOException, InterruptedException {
    String output = "";
    for (String commandLine : commandLines) {
      try (LabProcess program = start(commandLine)) {
        program.awaitSuccess();
        output = program.output();
      }
    }
    return output;
  }

  void addRules(String nftables) throws IOException, InterruptedException {
    run("nft -f " + Files.writeString(lab.folder().resolve("rules"), nftables).getFileName());
  }
}
