package org.coppice.asdb.importer;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import org.coppice.asdb.IpAddress;
import org.coppice.asdb.IpRange;

/** Imports a routing table in MRT (RFC 6396, with RFC 8050's ADD-PATH), a record at a time. */
final class MrtDump {
  private static final int HEADER_BYTES = 12;
  private static final int MAX_RECORD_BYTES = 16 << 20;

  private static final int TABLE_DUMP = 12;
  private static final int TABLE_DUMP_V2 = 13;
  private static final int BGP4MP = 16;
  private static final int BGP4MP_ET = 17;

  private static final int AFI_IPV4 = 1;
  private static final int AFI_IPV6 = 2;
  private static final int SAFI_UNICAST = 1;

  private static final int RIB_IPV4_UNICAST = 2;
  private static final int RIB_IPV6_UNICAST = 4;
  private static final int RIB_GENERIC = 6;
  private static final int RIB_IPV4_UNICAST_ADDPATH = 8;
  private static final int RIB_IPV6_UNICAST_ADDPATH = 10;
  private static final int RIB_GENERIC_ADDPATH = 12;

  private MrtDump() {}

  static boolean recognises(byte[] head) {
    if (head.length < HEADER_BYTES) {
      return false;
    }
    ByteBuffer header = ByteBuffer.wrap(head);
    int type = header.getChar(4);
    return (type == TABLE_DUMP || type == TABLE_DUMP_V2 || isUpdate(type))
        && header.getChar(6) <= RIB_GENERIC_ADDPATH
        && header.getInt(8) > 0
        && header.getInt(8) <= MAX_RECORD_BYTES;
  }

  private static boolean isUpdate(int type) {
    return type == BGP4MP || type == BGP4MP_ET;
  }

  static void read(ImportFile input, ImportSink sink) throws IOException {
    InputStream in = new BufferedInputStream(input.bytes(), 1 << 16);
    ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES);
    for (long number = 1; ; number++) {
      int count = in.readNBytes(header.array(), 0, HEADER_BYTES);
      if (count == 0) {
        return;
      } else if (count < HEADER_BYTES) {
        throw new CutOffException();
      }
      int type = header.getChar(4);
      int length = header.getInt(8);
      if (number == 1 && isUpdate(type)) {
        throw new IOException(
            "it holds BGP updates, not a routing table; use a dump named rib or bview");
      } else if (length < 0 || length > MAX_RECORD_BYTES) {
        throw new IOException("MRT record " + number + " is damaged; fetch the file again");
      }
      ByteBuffer body = ByteBuffer.allocate(length);
      if (in.readNBytes(body.array(), 0, length) < length) {
        throw new CutOffException();
      }
      try {
        if (type == TABLE_DUMP) {
          readRoute(header.getChar(6), body, sink);
        } else if (type == TABLE_DUMP_V2) {
          readRib(header.getChar(6), body, sink);
        }
      } catch (BufferUnderflowException | IllegalArgumentException e) {
        sink.skip("MRT record " + number + " is malformed");
      }
    }
  }

  /** TABLE_DUMP: one peer's route to one prefix, with 2-byte AS numbers. */
  private static void readRoute(int family, ByteBuffer body, ImportSink sink) {
    if (family != AFI_IPV4 && family != AFI_IPV6) {
      return;
    }
    byte[] address = new byte[family == AFI_IPV4 ? 4 : 16];
    body.position(2 + 2).get(address); // After the view and the sequence number.
    IpRange prefix = IpRange.prefix(IpAddress.of(address), body.get() & 0xFF, 8 * address.length);
    AsPath.take(body, 1 + 4 + address.length + 2); // Status, time, the peer's address and AS.
    sink.claim(prefix, AsPath.origin(AsPath.take(body, body.getChar()), 2), "");
  }

  /** TABLE_DUMP_V2: every peer's routes to one prefix, with 4-byte AS numbers. */
  private static void readRib(int subtype, ByteBuffer body, ImportSink sink) {
    int family =
        switch (subtype) {
          case RIB_IPV4_UNICAST, RIB_IPV4_UNICAST_ADDPATH -> AFI_IPV4;
          case RIB_IPV6_UNICAST, RIB_IPV6_UNICAST_ADDPATH -> AFI_IPV6;
          default -> 0;
        };
    body.getInt(); // The sequence number.
    if (subtype == RIB_GENERIC || subtype == RIB_GENERIC_ADDPATH) {
      int stated = body.getChar();
      family = body.get() == SAFI_UNICAST ? stated : 0;
    }
    if (family != AFI_IPV4 && family != AFI_IPV6) {
      return; // The peer index, multicast and VPN routes place nobody.
    }
    if (subtype == RIB_GENERIC_ADDPATH) {
      body.getInt(); // Here the path's identifier is part of the prefix, not of each entry.
    }
    boolean hasPathIds = subtype == RIB_IPV4_UNICAST_ADDPATH || subtype == RIB_IPV6_UNICAST_ADDPATH;
    byte[] address = new byte[family == AFI_IPV4 ? 4 : 16];
    int length = body.get() & 0xFF;
    body.get(address, 0, Math.min(address.length, (length + 7) / 8));
    IpRange prefix = IpRange.prefix(IpAddress.of(address), length, 8 * address.length);
    for (int entries = body.getChar(); entries > 0; entries--) {
      AsPath.take(body, 2 + 4 + (hasPathIds ? 4 : 0)); // The peer's index and the time.
      sink.claim(prefix, AsPath.origin(AsPath.take(body, body.getChar()), 4), "");
    }
  }
}
