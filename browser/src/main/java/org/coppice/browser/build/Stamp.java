package org.coppice.browser.build;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.identity.Sha256;

/** A hash of a class path: of our own classes by their bytes, and of libraries by their names. */
final class Stamp {
  private Stamp() {}

  /** It is the same whether a module's classes lie in a folder or in its jar. */
  static String of(String classPath) throws IOException {
    MessageDigest digest = Sha256.newDigest();
    for (String entry : classPath.split(File.pathSeparator, -1)) {
      Path path = Path.of(entry);
      String name = String.valueOf(path.getFileName());
      if (Files.isDirectory(path)) {
        addClasses(path, digest);
      } else if (name.startsWith("coppice-")) {
        try (FileSystem jar = FileSystems.newFileSystem(path)) {
          addClasses(jar.getPath("/"), digest);
        }
      } else {
        digest.update(name.getBytes(StandardCharsets.UTF_8));
      }
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  private static void addClasses(Path root, MessageDigest digest) throws IOException {
    try (Stream<Path> files = Files.walk(root)) {
      List<Path> classes = files.filter(it -> it.toString().endsWith(".class")).sorted().toList();
      for (Path file : classes) {
        digest.update(Files.readAllBytes(file));
      }
    }
  }
}
