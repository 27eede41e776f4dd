package org.coppice.asdb.importer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackReader;
import java.io.Reader;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.LongConsumer;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.apache.commons.io.input.UnsynchronizedBufferedInputStream;
import org.jspecify.annotations.Nullable;

/** A file or a pipe, unpacked if it is gzip or bzip2, whose start can be looked at first. */
final class ImportFile implements Closeable {
  private static final int HEAD_BYTES = 1 << 16;
  private static final int PROGRESS_STEP_BYTES = 1 << 17;
  private static final char BYTE_ORDER_MARK = 0xFEFF;

  /**
   * Real data packs to a twentieth or so. Content that swells by more than this ratio, and gives no
   * entries, may run on for the allowance and is then refused.
   */
  private static final int MAX_RATIO = 100;

  private static final int ALLOWANCE_BYTES = 4 << 20;

  private final Path file;
  private final Raw raw;
  private final InputStream content;
  private final byte[] head;

  private ImportFile(Path file, Raw raw) throws IOException {
    this.file = file;
    this.raw = raw;
    InputStream buffered =
        new UnsynchronizedBufferedInputStream.Builder().setInputStream(raw).get();
    buffered.mark(4);
    byte[] magic = buffered.readNBytes(4);
    buffered.reset();
    boolean isGzip = GzipCompressorInputStream.matches(magic, magic.length);
    boolean isBzip2 = BZip2CompressorInputStream.matches(magic, magic.length);
    content = isGzip || isBzip2 ? new Unpacked(buffered, isGzip) : buffered;
    ByteArrayOutputStream start = new ByteArrayOutputStream();
    try {
      for (int next; start.size() < HEAD_BYTES && (next = content.read()) >= 0; ) {
        start.write(next);
      }
    } catch (CutOffException e) {
      if (start.size() == 0) {
        throw new IOException("it is cut off before its first entry; fetch it again", e);
      }
    }
    head = start.toByteArray();
  }

  /** {@code progress} hears how many of the file's own bytes have been read. */
  static ImportFile open(Path file, LongConsumer progress) throws IOException {
    Raw raw = new Raw(Files.newInputStream(file), progress);
    try {
      return new ImportFile(file, raw);
    } catch (IOException e) {
      raw.close();
      throw e;
    }
  }

  /** The first 64 KB of the content. */
  byte[] head() {
    return head;
  }

  /** The head as text, or empty if the content is binary. */
  String headText() {
    String text = new String(head, charset());
    // A stray NUL leaves text as text. The shortest binary header, MRT's, has three.
    boolean isBinary = text.chars().filter(c -> c == 0).count() >= 3;
    return isBinary ? "" : text.replace(String.valueOf(BYTE_ORDER_MARK), "");
  }

  /** The whole content. Call this or {@link #text}, once. */
  InputStream bytes() {
    return new SequenceInputStream(new ByteArrayInputStream(head), content);
  }

  Reader text() throws IOException {
    PushbackReader reader = new PushbackReader(new InputStreamReader(bytes(), charset()));
    int first = reader.read();
    if (first >= 0 && first != BYTE_ORDER_MARK) {
      reader.unread(first);
    }
    return reader;
  }

  /** Says that the content has given something new, and so is worth unpacking further. */
  void onEntry() {
    if (content instanceof Unpacked unpacked) {
      unpacked.excessBytes = 0;
    }
  }

  /** The file, if the content can be read from it in any order. */
  @Nullable Path seekable() {
    return content instanceof Unpacked || !Files.isRegularFile(file) ? null : file;
  }

  /** Every field that matters is ASCII, so legacy code pages can pass as UTF-8. */
  private Charset charset() {
    String start = new String(head, 0, Math.min(head.length, 12), ISO_8859_1);
    if (start.startsWith("\377\376\0\0")) {
      return Charset.forName("UTF-32LE");
    }
    if (start.startsWith("\377\376") || start.matches("([^\0]\0){6}")) {
      return UTF_16LE;
    }
    return start.startsWith("\376\377") || start.matches("(\0[^\0]){6}") ? UTF_16BE : UTF_8;
  }

  @Override
  public void close() throws IOException {
    try (raw) {
      content.close();
    }
  }

  private static final class Raw extends ProxyInputStream {
    private final LongConsumer progress;
    private long count;
    private boolean hasEnded;

    Raw(InputStream file, LongConsumer progress) {
      super(file);
      this.progress = progress;
    }

    @Override
    protected void afterRead(int read) {
      hasEnded |= read < 0;
      long before = count;
      count += Math.max(0, read);
      if (count / PROGRESS_STEP_BYTES != before / PROGRESS_STEP_BYTES) {
        progress.accept(count);
      }
    }

    /** A file's own answer takes a seek, which fails on a pipe. */
    @Override
    public int available() {
      return 0;
    }
  }

  /** Gives every byte that can be unpacked, and only then fails: as cut off, or as damaged. */
  private final class Unpacked extends InputStream {
    private final InputStream packed;
    private final boolean isGzip;
    private @Nullable InputStream unpacker;
    private @Nullable IOException failure;
    private long packedBytes;
    private long excessBytes;

    Unpacked(InputStream packed, boolean isGzip) {
      this.packed = packed;
      this.isGzip = isGzip;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      if (failure != null) {
        throw failure;
      }
      int count = unpack(into, offset, length);
      excessBytes = Math.max(0, excessBytes + count - MAX_RATIO * (raw.count - packedBytes));
      packedBytes = raw.count;
      if (excessBytes > ALLOWANCE_BYTES) {
        throw new IOException(
            "it unpacks to over "
                + MAX_RATIO
                + " times its size with no entries, as a compression bomb does; if you trust it,"
                + " unpack it first");
      }
      return count;
    }

    private int unpack(byte[] into, int offset, int length) throws IOException {
      int count = 0;
      try {
        InputStream in = unpacker();
        if (isGzip) {
          return in.read(into, offset, length);
        }
        // The bzip2 reader's own bulk read loses the bytes it has when it meets the cut.
        for (int next; count < length && (next = in.read()) >= 0; ) {
          into[offset + count++] = (byte) next;
        }
      } catch (IOException e) {
        failure =
            raw.hasEnded
                ? new CutOffException()
                : new IOException("its compressed data is damaged; fetch it again", e);
        if (count == 0) {
          throw failure;
        }
      }
      return count == 0 && length > 0 ? -1 : count;
    }

    private InputStream unpacker() throws IOException {
      if (unpacker == null) {
        unpacker =
            isGzip
                ? GzipCompressorInputStream.builder()
                    .setInputStream(packed)
                    .setDecompressConcatenated(true)
                    .get()
                : new BZip2CompressorInputStream(packed, true);
      }
      return unpacker;
    }

    @Override
    public void close() throws IOException {
      if (unpacker != null) {
        unpacker.close();
      }
    }
  }
}
