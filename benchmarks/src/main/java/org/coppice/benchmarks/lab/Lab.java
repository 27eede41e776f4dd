package org.coppice.benchmarks.lab;

import java.io.Closeable;
import java.io.IOException;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * A scratch folder and the processes started in it, all removed on closing. The network namespace
 * is this command's alone, so fixed ports are safe.
 */
public final class Lab implements Closeable {
  private static final int CORES = Runtime.getRuntime().availableProcessors();
  private static final long PATIENCE_NS = TimeUnit.SECONDS.toNanos(90);

  private final int seconds;
  private final long order;
  private final Path folder;
  private final Deque<Closeable> owned = new ArrayDeque<>();
  private final List<LabProcess> programs = new ArrayList<>();

  /** Something to wait for. */
  @FunctionalInterface
  public interface Condition {
    boolean holds() throws IOException;
  }

  public Lab(int seconds, long order) throws IOException, InterruptedException {
    this.order = order;
    this.seconds = seconds;
    this.folder = Files.createTempDirectory("coppice-benchmark");
    run("ip link set lo up");
    if (NetworkInterface.networkInterfaces().anyMatch(link -> !link.getName().equals("lo"))) {
      close();
      throw new IOException("this is not a fresh network namespace; start with benchmarks/run");
    }
  }

  private Lab(Lab parent) throws IOException {
    this.order = parent.order;
    this.seconds = parent.seconds;
    this.folder = Files.createTempDirectory(parent.folder, "trial");
  }

  /** A lab for one of several trials, to be closed before the next. */
  public Lab trial() throws IOException {
    return new Lab(this);
  }

  /** How long a measurement should last. */
  public int seconds() {
    return seconds;
  }

  /** The seed that shuffles the viewers of a row that lets them come in any order, or 0. */
  public long order() {
    return order;
  }

  /** The working directory of the lab's programs. */
  public Path folder() {
    return folder;
  }

  /** Closes the resource with the lab, last in first out. */
  public <T extends Closeable> T own(T resource) {
    owned.push(resource);
    return resource;
  }

  /**
   * Starts a program. Words are split at spaces, and a {@link Build#word} stands for its launcher.
   */
  public LabProcess start(String commandLine) throws IOException {
    List<String> words = Stream.of(commandLine.split(" +")).map(Build::expand).toList();
    LabProcess program = own(new LabProcess(words, folder));
    programs.add(program);
    return program;
  }

  /** Runs a program to its end, which must be a success. */
  public void run(String commandLine) throws IOException, InterruptedException {
    start(commandLine).awaitSuccess();
  }

  /** Deletes a network device with the lab. The kernel would take its time. */
  public void ownLink(String name) {
    runOnClose("ip link delete " + name);
  }

  /** Keeps all of a process's threads on one core, until the lab closes. */
  public void pin(long pid, int core) throws IOException, InterruptedException {
    runOnClose("taskset -apc 0-" + (CORES - 1) + " " + pid);
    run("taskset -apc " + core % CORES + " " + pid);
  }

  private void runOnClose(String commandLine) {
    owned.push(
        () -> {
          try {
            run(commandLine);
          } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
          }
        });
  }

  /** Waits for a condition, and gives up at once if one of the lab's programs fails. */
  public void await(String what, Condition condition) throws IOException, InterruptedException {
    long startNs = System.nanoTime();
    while (!condition.holds()) {
      for (LabProcess program : programs) {
        program.checkHealth();
      }
      if (System.nanoTime() - startNs > PATIENCE_NS) {
        StringBuilder message = new StringBuilder("gave up waiting for " + what);
        for (LabProcess program : programs) {
          message.append('\n').append(program.lastWords());
        }
        throw new IOException(message.toString());
      }
      Thread.sleep(20);
    }
  }

  @Override
  public void close() throws IOException {
    while (!owned.isEmpty()) {
      owned.pop().close();
    }
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
