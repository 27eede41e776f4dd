package org.coppice.overlay.wire;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a peer's bytes. Every method throws {@link MalformedException} on bad input. */
public final class WireReader {
  /** Country codes are shared, since every contact holds one. */
  private static final List<String> COUNTRIES =
      IntStream.range(0, 26 * 26)
          .mapToObj(i -> new String(new char[] {(char) ('A' + i / 26), (char) ('A' + i % 26)}))
          .toList();

  /** Sees the addresses and contacts in a peer's message before any handler does. */
  public interface Screen {
    /** The address itself, or {@link Address#NOWHERE} if the peer has no business naming it. */
    default Address pass(Address named) {
      return named;
    }

    default void onContact(Contact named) {}
  }

  private static final Screen NO_SCREEN = new Screen() {};

  private final byte[] bytes;
  private final int end;
  private final Screen screen;
  private int at;

  public WireReader(byte[] bytes) {
    this(bytes, 0, bytes.length, NO_SCREEN);
  }

  private WireReader(byte[] bytes, int at, int end, Screen screen) {
    this.bytes = bytes;
    this.at = at;
    this.end = end;
    this.screen = screen;
  }

  /** A reader of the bytes that remain, through a screen. */
  public WireReader screenedBy(Screen next) {
    return new WireReader(bytes, at, end, next);
  }

  /** The last bytes that were read, as they came. */
  public byte[] last(int length) {
    return Arrays.copyOfRange(bytes, at - length, at);
  }

  public int remaining() {
    return end - at;
  }

  public int u8() {
    return bytes[take(1)] & 0xFF;
  }

  public boolean bool() {
    return u8() != 0;
  }

  public int u16() {
    return u8() << 8 | u8();
  }

  public int i32() {
    return u16() << 16 | u16();
  }

  public long i64() {
    return (long) i32() << 32 | Integer.toUnsignedLong(i32());
  }

  /** An unsigned LEB128 number of at most 63 bits. */
  public long varint() {
    long value = 0;
    for (int shift = 0; shift < 63; shift += 7) {
      int next = u8();
      value |= (long) (next & 0x7F) << shift;
      if (next < 0x80) {
        return value;
      }
    }
    throw new MalformedException("number too long");
  }

  /** A {@link #varint} that may not exceed {@code max}. */
  public int count(int max) {
    long value = varint();
    if (value > max) {
      throw new MalformedException("number too large");
    }
    return (int) value;
  }

  public byte[] raw(int length) {
    int from = take(length);
    return Arrays.copyOfRange(bytes, from, from + length);
  }

  public byte[] blob() {
    return raw(count(remaining()));
  }

  /** A reader of the next {@code length} bytes, which this one skips. */
  public WireReader slice(int length) {
    int from = take(length);
    return new WireReader(bytes, from, from + length, screen);
  }

  public String text() {
    return new String(blob(), StandardCharsets.UTF_8);
  }

  public NodeId nodeId() {
    return new NodeId(i64(), i64());
  }

  public Address address() {
    int family = u8();
    Address plain =
        switch (family & ~Wire.PAGE_FAMILY) {
          case 4 -> Address.ipv4(i32(), u16());
          case 6 -> new Address(i64(), i64(), u16());
          default -> throw new MalformedException("unknown address family");
        };
    return screen.pass((family & Wire.PAGE_FAMILY) != 0 ? plain.asPage() : plain);
  }

  public Place place() {
    int first = u8();
    int second = u8();
    long asn = Integer.toUnsignedLong(i32());
    if (first == 0 && second == 0) {
      return new Place("", asn);
    }
    if (first < 'A' || first > 'Z' || second < 'A' || second > 'Z') {
      throw new MalformedException("not a country code");
    }
    return new Place(COUNTRIES.get((first - 'A') * 26 + second - 'A'), asn);
  }

  public Contact contact() {
    Contact contact = new Contact(nodeId(), address(), place());
    screen.onContact(contact);
    return contact;
  }

  public <T> List<T> list(Function<WireReader, T> reader) {
    int count = u8();
    List<T> items = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      items.add(reader.apply(this));
    }
    return items;
  }

  public <T> @Nullable T optional(Function<WireReader, T> reader) {
    return bool() ? reader.apply(this) : null;
  }

  private int take(int length) {
    if (length < 0 || length > end - at) {
      throw new MalformedException("cut short");
    }
    at += length;
    return at - length;
  }
}
