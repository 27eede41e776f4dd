package org.coppice.media.mp4;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.coppice.media.mp4.SoundSyntax.Carried;
import org.coppice.media.mp4.SoundSyntax.Foreign;
import org.coppice.media.mp4.SoundSyntax.Header;
import org.coppice.media.ts.Pes;
import org.coppice.media.ts.TsPacket;

/** Cuts one sound track's PES packets into frames, which may begin in one and end in the next. */
final class SoundReader {
  private static final int MAX_FRAME_BYTES = 8192;

  /** Fewer bytes than this at a packet's end may be the start of a header. */
  private static final int HEADER_BYTES = 16;

  private final SoundSyntax syntax;
  private final Consumer<String> onForeign;
  private byte[] rest = new byte[0];
  private long nextTicks;
  private boolean isInSync;

  SoundReader(SoundSyntax syntax, Consumer<String> onForeign) {
    this.syntax = syntax;
    this.onForeign = onForeign;
  }

  List<Sound> read(Pes pes) {
    int held = pes.afterLoss() ? 0 : rest.length;
    isInSync &= !pes.afterLoss();
    byte[] data = Arrays.copyOf(rest, held + pes.data().length);
    System.arraycopy(pes.data(), 0, data, held, pes.data().length);
    List<Sound> frames = new ArrayList<>();
    long stated = pes.dts();
    int at = 0;
    while (at < data.length) {
      // A packet's time is that of the first frame that begins in it.
      if (at >= held && stated != Pes.UNTIMED) {
        nextTicks = stated;
        stated = Pes.UNTIMED;
      }
      Header header = syntax.read(data, at);
      int needed = header == null ? HEADER_BYTES : header.bytes();
      if (needed <= MAX_FRAME_BYTES && at + needed > data.length) {
        break;
      }
      isInSync = header != null && needed <= MAX_FRAME_BYTES && isConfirmed(data, at + needed);
      if (isInSync && header instanceof Carried carried) {
        frames.add(frame(carried, data, at));
      } else if (isInSync && header instanceof Foreign foreign) {
        onForeign.accept(foreign.codec());
      }
      at += isInSync ? needed : 1;
    }
    rest = Arrays.copyOfRange(data, at, data.length);
    return frames;
  }

  /** Other bytes can look like a header, so the first frame must end where another begins. */
  private boolean isConfirmed(byte[] data, int end) {
    return isInSync || end + HEADER_BYTES > data.length || syntax.read(data, end) != null;
  }

  private Sound frame(Carried header, byte[] data, int at) {
    byte[] bytes = Arrays.copyOfRange(data, at + header.framingBytes(), at + header.bytes());
    byte[] filler = header.silence() == null ? bytes : header.silence();
    Sound frame = new Sound(header.format(), bytes, nextTicks, header.samples(), filler);
    nextTicks += (long) header.samples() * TsPacket.TICKS_PER_SECOND / header.format().timescale();
    return frame;
  }
}
