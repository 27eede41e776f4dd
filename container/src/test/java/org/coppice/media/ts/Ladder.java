package org.coppice.media.ts;

import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;

/** An input and a rendition of it, each cut at its starts. The "encoder" is three pictures late. */
public final class Ladder {
  /** Baseline profile, 160 by 120. */
  private static final String SMALL_SETS = "000000016742c00dda0a11f950" + "0000000168ce3880";

  private static final int LATE_PICTURES = 3;

  /** A start, and all up to the next. */
  public record Group(long pts, byte[] preamble, ByteArrayOutputStream bytes) {}

  public final List<Group> first = new ArrayList<>();
  public final List<Group> second = new ArrayList<>();
  private final Deque<CodedPicture> encoding = new ArrayDeque<>();
  private final RenditionMuxer muxer =
      new RenditionMuxer(
          new RenditionMuxer.Sink() {
            @Override
            public void onStart(byte[] preamble, long pts) {
              second.add(new Group(pts, preamble, new ByteArrayOutputStream()));
            }

            @Override
            public void onPackets(byte[] packets) {
              second.get(second.size() - 1).bytes().writeBytes(packets);
            }
          });
  private final InputSplitter splitter =
      new InputSplitter(
          new InputSplitter.Listener() {
            @Override
            public void onLineup(RenditionTracks lineup) {
              muxer.setLineup(lineup);
            }

            @Override
            public void onPicture(CodedPicture picture) {
              encoding.add(picture);
              encodeDownTo(LATE_PICTURES);
            }

            @Override
            public void onSound(byte[] packets) {
              muxer.writeSound(packets);
            }
          });

  /** The input reaches the source so many packets at a time. */
  public Ladder(byte[] input, int packetsAtOnce) {
    TsScanner scanner = new TsScanner();
    int step = packetsAtOnce * TsPacket.BYTES;
    for (int at = 0; at < input.length; at += step) {
      byte[] read = Arrays.copyOfRange(input, at, Math.min(input.length, at + step));
      for (TsScanner.Span span : scanner.scan(read)) {
        take(span, Arrays.copyOfRange(read, span.offset(), span.offset() + span.length()));
      }
    }
    splitter.end();
    encodeDownTo(0);
    muxer.end();
  }

  /** What a viewer gets who takes each group of the rendition that a digit names, 0 or 1. */
  public byte[] watch(String renditions) {
    RenditionSplicer splicer = new RenditionSplicer();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int i = 0; i < renditions.length(); i++) {
      Group group = (renditions.charAt(i) == '0' ? first : second).get(i);
      boolean isSwitch = i > 0 && renditions.charAt(i) != renditions.charAt(i - 1);
      RenditionSplicer.Block block =
          splicer.splice(group.bytes().toByteArray(), group.preamble(), false, isSwitch);
      out.writeBytes(i == 0 ? block.preamble() : new byte[0]);
      out.writeBytes(block.bytes());
    }
    return out.toByteArray();
  }

  private void take(TsScanner.Span span, byte[] bytes) {
    if (span.preamble() != null) {
      if (first.isEmpty()) {
        splitter.push(span.preamble());
      }
      first.add(new Group(span.startPts(), span.preamble(), new ByteArrayOutputStream()));
      muxer.onStart(span.startPts(), span.isKeyframe());
    }
    if (!first.isEmpty()) {
      first.get(first.size() - 1).bytes().writeBytes(bytes);
      splitter.push(bytes);
    }
  }

  private void encodeDownTo(int held) {
    while (encoding.size() > held) {
      CodedPicture.Times times = encoding.remove().times();
      boolean isKeyframe = muxer.awaits(times.pts());
      String hex = isKeyframe ? SMALL_SETS + Streams.IDR : Streams.P_SLICE;
      muxer.writePicture(HexFormat.of().parseHex(hex), times, isKeyframe);
    }
  }
}
