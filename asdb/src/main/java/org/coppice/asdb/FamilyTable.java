package org.coppice.asdb;

import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The IPv4 or the IPv6 half of a table. Loading reads only the heads of the pages; a page is
 * unpacked when an address first falls in it, so a node pays for the part of the world it meets.
 */
final class FamilyTable {
  private static final int PAGE_HEAD_BYTES = 8 + 8 + 4;

  private final byte[] file;
  private final Starts starts;
  private final int[] offsets;
  private final int[] lengths;

  /** Threads may race to fill a slot: both make the same page, and its fields are final. */
  private final @Nullable Page[] pages;

  /** Reads from {@code in}, which wraps {@code file}. */
  FamilyTable(byte[] file, ByteBuffer in) {
    int count = in.getInt();
    if (count < 1 || count > in.remaining() / PAGE_HEAD_BYTES) {
      throw new BufferUnderflowException();
    }
    this.file = file;
    long[] highs = new long[count];
    long[] lows = new long[count];
    offsets = new int[count];
    lengths = new int[count];
    pages = new Page[count];
    for (int i = 0; i < count; i++) {
      highs[i] = in.getLong();
      lows[i] = in.getLong();
      lengths[i] = in.getInt();
      offsets[i] = in.position();
      if (lengths[i] < 0 || lengths[i] > in.remaining()) {
        throw new BufferUnderflowException();
      }
      in.position(offsets[i] + lengths[i]);
    }
    starts = new Starts(highs, lows);
  }

  static void write(DataOutputStream out, List<Run> runs) throws IOException {
    out.writeInt((runs.size() + Page.MAX_RUNS - 1) / Page.MAX_RUNS);
    for (int from = 0; from < runs.size(); from += Page.MAX_RUNS) {
      byte[] page = Page.pack(runs.subList(from, Math.min(from + Page.MAX_RUNS, runs.size())));
      out.writeLong(runs.get(from).start().high());
      out.writeLong(runs.get(from).start().low());
      out.writeInt(page.length);
      out.write(page);
    }
  }

  Location lookup(long high, long low) {
    int index = starts.floor(high, low);
    Page page = pages[index];
    if (page == null) {
      page = Page.unpack(file, offsets[index], lengths[index]);
      pages[index] = page;
    }
    return page.lookup(high, low);
  }
}
