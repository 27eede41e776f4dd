package org.coppice.benchmarks.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A process that a benchmark started, and what the kernel says that it costs. */
public final class LabProcess implements Closeable {
  private static final Pattern RESIDENT = Pattern.compile("VmRSS:\\s+(\\d+) kB");

  private final String name;
  private final Path log;
  private final Process process;
  private final Thread killOnExit;
  private boolean closed;

  LabProcess(List<String> words, Path folder) throws IOException {
    name = String.join(" ", words);
    log = Files.createTempFile(folder, "output", ".log");
    ProcessBuilder builder = new ProcessBuilder(words).directory(folder.toFile());
    try {
      process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    } catch (IOException missing) {
      throw new IOException(
          "cannot run " + words.get(0) + "; docs/benchmarks.md lists what to install", missing);
    }
    killOnExit = new Thread(process::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(killOnExit);
  }

  /** The system's id for the first thread whose name starts with this. */
  public String threadId(String name) throws IOException {
    try (Stream<Path> threads = Files.list(Path.of("/proc/" + pid() + "/task"))) {
      for (Path thread : threads.toList()) {
        if (Files.readString(thread.resolve("comm")).startsWith(name)) {
          return thread.getFileName().toString();
        }
      }
    }
    throw new IOException("no thread is named " + name);
  }

  public long pid() {
    return process.pid();
  }

  /** User and system time, of all its threads. */
  public long cpuNs() throws IOException {
    checkHealth();
    return process
        .info()
        .totalCpuDuration()
        .orElseThrow(() -> new IOException(name + " has ended"))
        .toNanos();
  }

  /** In units of a million bytes. */
  public double residentMegabytes() throws IOException {
    checkHealth();
    Matcher line = RESIDENT.matcher(Files.readString(Path.of("/proc/" + pid() + "/status")));
    if (!line.find()) {
      throw new IOException(name + " has ended");
    }
    return Long.parseLong(line.group(1)) * 1024 / 1e6;
  }

  /** All that it has printed. */
  public String output() throws IOException {
    return new String(Files.readAllBytes(log), UTF_8);
  }

  /** Waits for its end, which must be a success. */
  public void awaitSuccess() throws IOException, InterruptedException {
    process.waitFor();
    checkHealth();
  }

  void checkHealth() throws IOException {
    if (!closed && !process.isAlive() && process.exitValue() != 0) {
      throw new IOException("exit status " + process.exitValue() + " from " + lastWords());
    }
  }

  String lastWords() throws IOException {
    String output = output();
    return name + ": " + output.substring(Math.max(0, output.length() - 1000)).strip();
  }

  @Override
  public void close() {
    closed = true;
    process.destroyForcibly().onExit().join();
    Runtime.getRuntime().removeShutdownHook(killOnExit);
  }
}
