package org.coppice.node.keys;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.coppice.node.text.Failures;
import org.coppice.node.text.TextFile;
import org.coppice.overlay.identity.SigningKey;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A channel's private key on disk. It is made on first use, and never written again. */
public final class KeyFile implements AutoCloseable {
  private static final int MAX_BYTES = 4000;
  private static final int MAX_SOURCES = 100;
  private static final Pattern BODY = Pattern.compile("channel ([a-z2-7]+) secret ([0-9a-f]{64})");

  private final Path path;
  private final SigningKey key;
  private final Locks locks;

  private KeyFile(Path path, Locks locks) throws IOException {
    this.path = path;
    this.locks = locks;
    try {
      if (!Files.exists(path)) {
        byte[] seed = new byte[SigningKey.SEED_BYTES];
        new SecureRandom().nextBytes(seed);
        StateFolder.writeIfAbsent(path, format(seed));
      }
      key = parse(TextFile.read(path, MAX_BYTES));
      warnIfShared(path);
    } catch (IOException failed) {
      locks.close();
      throw Failures.of("cannot use the key file " + path, failed);
    }
  }

  /** Reads the key in a file, and holds nothing. */
  public static KeyFile open(Path path) throws IOException {
    return new KeyFile(path, new Locks());
  }

  /**
   * The key in a file that the user named, held until {@link #close}. Two sources with one key
   * would take each other's viewers and mirrors, so the second is refused.
   */
  public static KeyFile claim(Path path, Path stateFolder) throws IOException {
    KeyFile file = hold(path, stateFolder, new Locks());
    if (file == null) {
      throw new IOException(
          "another source is already broadcasting with the key "
              + path
              + "; stop it, or give this one another --key");
    }
    return file;
  }

  /**
   * The state folder's first key that no running source holds: {@code channel.key}, then {@code
   * channel-2.key} and so on. Sources side by side are thus different channels, and a restarted one
   * is the same channel again. It is held until {@link #close}.
   */
  public static KeyFile claim(Path stateFolder) throws IOException {
    for (int number = 1; number <= MAX_SOURCES; number++) {
      String name = number == 1 ? "channel" : "channel-" + number;
      Locks locks = new Locks();
      KeyFile file =
          lockName(locks, stateFolder, name + ".lock")
              ? hold(stateFolder.resolve(name + ".key"), stateFolder, locks)
              : null;
      if (file != null) {
        return file;
      }
    }
    throw new IOException(MAX_SOURCES + " sources use " + stateFolder + "; give this one a --key");
  }

  private static boolean lockName(Locks locks, Path folder, String name) throws IOException {
    try {
      StateFolder.create(folder);
      return locks.tryLock(folder.resolve(name));
    } catch (IOException failed) {
      throw new IOException(
          "cannot write to "
              + folder
              + ": "
              + Failures.reason(failed)
              + "; name another folder with --state-dir",
          failed);
    }
  }

  /**
   * Null if another source has the key. The file's lock finds one with another state folder, and
   * the folder's finds one with a copy of the file.
   */
  private static @Nullable KeyFile hold(Path path, Path stateFolder, Locks locks)
      throws IOException {
    if (!Locks.isHeldHere(path)) {
      KeyFile file = new KeyFile(path, locks);
      if (file.lockFile() && file.lockChannel(stateFolder)) {
        return file;
      }
    }
    locks.close();
    return null;
  }

  private boolean lockFile() {
    try {
      return !Files.isRegularFile(path) || locks.tryLock(path);
    } catch (IOException readOnly) {
      return true;
    }
  }

  private boolean lockChannel(Path stateFolder) {
    try {
      StateFolder.create(stateFolder);
      return locks.tryLock(stateFolder.resolve(key.channelKey() + ".lock"));
    } catch (IOException readOnly) {
      return true;
    }
  }

  public SigningKey key() {
    return key;
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() throws IOException {
    locks.close();
  }

  static String format(byte[] seed) {
    return "# Whoever has this file can broadcast on the channel. Keep it private, and keep a copy.\n"
        + "coppice-key 1\n"
        + ("channel " + new SigningKey(seed).channelKey() + "\n")
        + ("secret " + HexFormat.of().formatHex(seed) + "\n");
  }

  /** The channel's line serves as the checksum of the secret's. */
  private static SigningKey parse(String text) throws IOException {
    String otherwise = "it is not a Coppice key; name a new file to have one made";
    Matcher body = BODY.matcher(StateFileText.after("coppice-key", text, otherwise));
    if (body.matches()) {
      SigningKey key = new SigningKey(HexFormat.of().parseHex(body.group(2)));
      if (key.channelKey().toString().equals(body.group(1))) {
        return key;
      }
    }
    throw new IOException("it is damaged; restore your copy, or move it away for a new channel");
  }

  private static void warnIfShared(Path path) throws IOException {
    if (path.getFileSystem().supportedFileAttributeViews().contains("posix")
        && Files.getPosixFilePermissions(path).stream()
            .anyMatch(
                may ->
                    may == PosixFilePermission.GROUP_READ
                        || may == PosixFilePermission.OTHERS_READ)) {
      LoggerFactory.getLogger(KeyFile.class)
          .warn("Other users can read the key file {}; mend that with chmod 600", path);
    }
  }
}
