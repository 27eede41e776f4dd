package org.coppice.asdb;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Maps addresses to ASes and countries. Any number of threads may share one. */
public final class AddressTable {
  private final TableInfo info;
  private final FamilyTable ipv4;
  private final FamilyTable ipv6;

  AddressTable(TableInfo info, FamilyTable ipv4, FamilyTable ipv6) {
    this.info = info;
    this.ipv4 = ipv4;
    this.ipv6 = ipv6;
  }

  /** Loads the table of the whole Internet that ships with Coppice. */
  public static AddressTable embedded() throws IOException {
    try (InputStream in = AddressTable.class.getResourceAsStream("internet.asdb")) {
      if (in == null) {
        throw new IOException("this build has no embedded address table; give one with --asdb");
      }
      return TableFormat.read(in);
    }
  }

  /** Loads a table that {@code asdb build} wrote. A failure's message is fit to show. */
  public static AddressTable load(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return TableFormat.read(in);
    } catch (IOException e) {
      throw Disk.failure("cannot load the address table", file, e);
    }
  }

  /** Looks up 4 or 16 bytes in network order. */
  public Location lookup(byte[] address) {
    return lookup(IpAddress.of(address));
  }

  public Location lookup(IpAddress address) {
    return (address.isV6() ? ipv6 : ipv4).lookup(address.high(), address.low());
  }

  public TableInfo info() {
    return info;
  }
}
