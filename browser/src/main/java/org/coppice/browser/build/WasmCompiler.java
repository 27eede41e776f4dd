package org.coppice.browser.build;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.teavm.tooling.ConsoleTeaVMToolLog;
import org.teavm.tooling.TeaVMProblemRenderer;
import org.teavm.tooling.TeaVMTargetType;
import org.teavm.tooling.TeaVMTool;
import org.teavm.tooling.TeaVMToolException;
import org.teavm.vm.TeaVMOptimizationLevel;

/** Compiles a class and all that it uses, from this JVM's class path, unless that is unchanged. */
public final class WasmCompiler {
  private static final String RUNTIME = "/org/teavm/backend/wasm/wasm-gc-module-runtime.min.js";

  /** Names make a stack trace readable, and the download larger. */
  private static final boolean KEEPS_NAMES = Boolean.getBoolean("coppice.wasm.names");

  private WasmCompiler() {}

  /** Takes the class, the file to write, and a file for the stamp. Writes teavm.js beside it. */
  public static void main(String[] args) throws IOException, TeaVMToolException {
    Path wasm = Path.of(args[1]).toAbsolutePath();
    Path runtime = wasm.resolveSibling("teavm.js");
    Path stampFile = Path.of(args[2]);
    String stamp = Stamp.of(System.getProperty("java.class.path")) + KEEPS_NAMES;
    if (Files.exists(wasm)
        && Files.exists(runtime)
        && Files.exists(stampFile)
        && Files.readString(stampFile).equals(stamp)) {
      return;
    }
    Files.deleteIfExists(stampFile);
    compile(args[0], wasm);
    try (InputStream in = Objects.requireNonNull(TeaVMTool.class.getResourceAsStream(RUNTIME))) {
      Files.write(runtime, in.readAllBytes());
    }
    Files.writeString(stampFile, stamp);
  }

  private static void compile(String mainClass, Path wasm) throws TeaVMToolException {
    TeaVMTool tool = new TeaVMTool();
    tool.setTargetType(TeaVMTargetType.WEBASSEMBLY_GC);
    tool.setMainClass(mainClass);
    tool.setTargetDirectory(wasm.toFile().getParentFile());
    tool.setTargetFileName(wasm.getFileName().toString());
    tool.setOptimizationLevel(TeaVMOptimizationLevel.ADVANCED);
    tool.setObfuscated(!KEEPS_NAMES);
    // Without the checks, a bad index or a null would trap, which Java code cannot catch.
    tool.setStrict(true);
    tool.getTransformers().add(Redirects.class.getName());
    tool.generate();
    if (!tool.getProblemProvider().getSevereProblems().isEmpty()) {
      TeaVMProblemRenderer.describeProblems(
          tool.getDependencyInfo().getCallGraph(),
          tool.getProblemProvider(),
          new ConsoleTeaVMToolLog(false));
      throw new IllegalStateException(
          "TeaVM lacks what is named above: avoid it, or add it to org.coppice.browser.jdk");
    }
  }
}
