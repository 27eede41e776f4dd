package org.coppice.asdb;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;

/** The table's file, as docs/address-table.md specifies it. */
public final class TableFormat {
  private static final int VERSION = 1;
  private static final int MAX_BYTES = 64 << 20;
  private static final byte[] MAGIC = {(byte) 0x89, 'A', 'S', 'D', 'B', '\r', '\n', 0};
  private static final int HEAD_BYTES = MAGIC.length + 2 + 4 + 4;

  private TableFormat() {}

  /** Whether the first bytes of a file are those of a table. */
  public static boolean recognises(byte[] head) {
    return head.length >= MAGIC.length
        && Arrays.equals(head, 0, MAGIC.length, MAGIC, 0, MAGIC.length);
  }

  /** Each list of runs rises, and starts at its family's address zero. */
  public static byte[] write(TableInfo info, List<Run> ipv4, List<Run> ipv6) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    writeInfo(out, info);
    FamilyTable.write(out, ipv4);
    FamilyTable.write(out, ipv6);
    byte[] body = bytes.toByteArray();
    if (body.length > MAX_BYTES) {
      throw new IOException("the table would be larger than 64 MB; build it from fewer files");
    }
    return ByteBuffer.allocate(HEAD_BYTES + body.length)
        .put(MAGIC)
        .putShort((short) VERSION)
        .putInt(body.length)
        .putInt(checksum(body))
        .put(body)
        .array();
  }

  public static AddressTable read(InputStream in) throws IOException {
    byte[] head = in.readNBytes(HEAD_BYTES);
    if (!recognises(head)) {
      throw new IOException("it is not a table; make one from it with 'coppice asdb build'");
    }
    try {
      ByteBuffer fields = ByteBuffer.wrap(head).position(MAGIC.length);
      int version = fields.getChar();
      if (version != VERSION) {
        throw new IOException(
            "its format is version " + version + "; upgrade Coppice, or build the table again");
      }
      int length = fields.getInt();
      if (length < 0 || length > MAX_BYTES) {
        throw damaged();
      }
      byte[] body = new byte[length];
      if (in.readNBytes(body, 0, length) < length || checksum(body) != fields.getInt()) {
        throw damaged();
      }
      ByteBuffer buffer = ByteBuffer.wrap(body);
      return new AddressTable(
          readInfo(buffer), new FamilyTable(body, buffer), new FamilyTable(body, buffer));
    } catch (BufferUnderflowException e) {
      throw damaged();
    }
  }

  private static IOException damaged() {
    return new IOException("it is damaged or cut off; copy it or build it again");
  }

  private static int checksum(byte[] body) {
    CRC32 crc = new CRC32();
    crc.update(body);
    return (int) crc.getValue();
  }

  private static void writeInfo(DataOutputStream out, TableInfo info) throws IOException {
    out.writeInt((int) info.date().toEpochDay());
    writeText(out, info.credit());
    out.writeInt(info.sources().size());
    for (TableInfo.Source source : info.sources()) {
      writeText(out, source.name());
      writeText(out, source.format());
      out.writeLong(source.entries());
      out.writeBoolean(source.isCutOff());
    }
    out.writeInt(info.ipv4Ranges());
    out.writeInt(info.ipv6Ranges());
    out.writeInt(info.ases());
    out.writeInt(info.countries());
  }

  private static TableInfo readInfo(ByteBuffer in) {
    LocalDate date = LocalDate.ofEpochDay(in.getInt());
    String credit = readText(in);
    List<TableInfo.Source> sources = new ArrayList<>();
    for (int left = in.getInt(); left > 0; left--) {
      sources.add(new TableInfo.Source(readText(in), readText(in), in.getLong(), in.get() != 0));
    }
    return new TableInfo(
        date, credit, List.copyOf(sources), in.getInt(), in.getInt(), in.getInt(), in.getInt());
  }

  private static void writeText(DataOutputStream out, String text) throws IOException {
    byte[] bytes = Printable.of(text, 2000).getBytes(UTF_8);
    out.writeShort(bytes.length);
    out.write(bytes);
  }

  private static String readText(ByteBuffer in) {
    byte[] bytes = new byte[in.getChar()];
    in.get(bytes);
    return new String(bytes, UTF_8);
  }
}
