package org.coppice.overlay.wire;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Builds big-endian bytes. The inverse of {@link WireReader}. */
public final class WireWriter {
  private byte[] bytes = new byte[64];
  private int size;
  private Function<Contact, Address> addressOf = Contact::address;
  private boolean hidesPages;
  private boolean namesPage;

  /** From here on, writes blanks for pages: release 0.1.0 cannot read their addresses. */
  public WireWriter hidingPages() {
    hidesPages = true;
    return this;
  }

  /** Whether a page's address has been written. */
  public boolean namesPage() {
    return namesPage;
  }

  /** From here on, writes each contact with the address that the function gives for it. */
  public WireWriter readdressing(Function<Contact, Address> choice) {
    addressOf = choice;
    return this;
  }

  /** From here on, writes contacts as they are: for bytes that a checksum covers. */
  public WireWriter verbatim() {
    return readdressing(Contact::address);
  }

  public WireWriter u8(int value) {
    ensure(1);
    bytes[size++] = (byte) value;
    return this;
  }

  public WireWriter bool(boolean value) {
    return u8(value ? 1 : 0);
  }

  public WireWriter u16(int value) {
    return u8(value >>> 8).u8(value);
  }

  public WireWriter i32(int value) {
    return u16(value >>> 16).u16(value);
  }

  public WireWriter i64(long value) {
    return i32((int) (value >>> 32)).i32((int) value);
  }

  /** An unsigned LEB128 number. */
  public WireWriter varint(long value) {
    long rest = value;
    while (rest >>> 7 != 0) {
      u8((int) rest | 0x80);
      rest >>>= 7;
    }
    return u8((int) rest);
  }

  /** Bytes with no length before them. */
  public WireWriter raw(byte[] value) {
    ensure(value.length);
    System.arraycopy(value, 0, bytes, size, value.length);
    size += value.length;
    return this;
  }

  /** Bytes after their length. */
  public WireWriter blob(byte[] value) {
    return varint(value.length).raw(value);
  }

  public WireWriter text(String value) {
    return blob(value.getBytes(StandardCharsets.UTF_8));
  }

  public WireWriter nodeId(NodeId id) {
    return i64(id.high()).i64(id.low());
  }

  public WireWriter address(Address address) {
    if (address.isPage() && hidesPages) {
      return address(Address.NOWHERE);
    }
    namesPage |= address.isPage();
    return u8((address.isIpv4() ? 4 : 6) | (address.isPage() ? Wire.PAGE_FAMILY : 0))
        .raw(address.ip())
        .u16(address.port());
  }

  public WireWriter place(Place place) {
    String country = place.country();
    return u16(country.isEmpty() ? 0 : country.charAt(0) << 8 | country.charAt(1))
        .i32((int) place.asn());
  }

  public WireWriter contact(Contact contact) {
    if (contact.isPage() && hidesPages) {
      return i64(0).i64(0).address(Address.NOWHERE).place(Place.UNKNOWN);
    }
    return nodeId(contact.id()).address(addressOf.apply(contact)).place(contact.place());
  }

  /** At most 255 items, after their count. */
  public <T> WireWriter list(Collection<T> items, BiConsumer<WireWriter, T> writer) {
    if (items.size() > 255) {
      throw new IllegalArgumentException("a list holds at most 255 items");
    }
    u8(items.size());
    items.forEach(item -> writer.accept(this, item));
    return this;
  }

  /** A presence byte, then the item if there is one. */
  public <T> WireWriter optional(@Nullable T item, BiConsumer<WireWriter, T> writer) {
    bool(item != null);
    if (item != null) {
      writer.accept(this, item);
    }
    return this;
  }

  public int size() {
    return size;
  }

  public byte[] toBytes() {
    return Arrays.copyOf(bytes, size);
  }

  private void ensure(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, 2 * bytes.length));
    }
  }
}
