package org.coppice.media.rtmp;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Turns a publisher's messages into the tags of an FLV file. It leaves out those of a codec that
 * FFmpeg does not know, at which that would lose its place, and the other track with it.
 */
final class FlvWriter {
  static final int DATA = 18;
  private static final int AUDIO = 8;
  private static final int VIDEO = 9;
  private static final int TAG_HEADER_BYTES = 11;

  /** PCM, ADPCM, MP3, Nellymoser, G.711, AAC and Speex. */
  private static final Set<Integer> SOUND_FORMATS = Set.of(0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11);

  /** H.263, screen video, VP6, H.264, MPEG-4, and HEVC as it was sent before Enhanced RTMP. */
  private static final Set<Integer> PICTURE_FORMATS = Set.of(2, 3, 4, 5, 6, 7, 8, 9, 12);

  private static final Set<String> ENHANCED_CODECS =
      Set.of("avc1", "hvc1", "av01", "vp09", "mp4a", "Opus", "fLaC", ".mp3", "ac-3", "ec-3");
  private static final int ENHANCED_SOUND = 9;
  private static final int MULTITRACK_SOUND = 5;
  private static final int MULTITRACK_PICTURE = 6;
  private static final int MODIFIER = 7;
  private static final int COMMAND_FRAME = 5;

  private final ByteArrayOutputStream tags = new ByteArrayOutputStream();
  private final Set<Integer> leftOut = new HashSet<>();
  private final Consumer<String> notes;

  FlvWriter(Consumer<String> notes) {
    this.notes = notes;
  }

  /** Announces sound and picture, and ends with the size of the tag before the first. */
  static ByteBuffer header() {
    return ByteBuffer.wrap(new byte[] {'F', 'L', 'V', 1, 5, 0, 0, 0, 9, 0, 0, 0, 0});
  }

  /** Ignores all but sound, picture and metadata. */
  void add(ChunkStream.Message message) throws IOException {
    byte[] body = message.body();
    if (message.type() == DATA) {
      // The metadata has the frame rate. FLV has it without the call that wraps it here.
      int wrapperBytes = Amf.lengthOfLeading("@setDataFrame", body);
      if (wrapperBytes > 0 || Amf.lengthOfLeading("onMetaData", body) > 0) {
        write(message, wrapperBytes);
      }
    } else if ((message.type() == AUDIO || message.type() == VIDEO) && !isEmpty(message)) {
      if (message.type() == AUDIO ? isKnownSound(body) : isKnownPicture(body)) {
        write(message, 0);
      } else if (leftOut.add(message.type())) {
        notes.accept(
            message.type() == AUDIO
                ? "The encoder's sound is left out, as its codec is unknown; choose AAC"
                : "The encoder's picture is left out, as its codec is unknown; choose H.264");
      }
    }
  }

  /** An aggregate holds FLV tags, whose times count from that of the whole. */
  void addAggregate(ChunkStream.Message whole) throws IOException {
    ByteBuffer in = ByteBuffer.wrap(whole.body());
    int shift = 0;
    while (in.remaining() >= TAG_HEADER_BYTES) {
      boolean isFirst = in.position() == 0;
      int typeAndLength = in.getInt();
      int time = Integer.rotateRight(in.getInt(), 8);
      shift = isFirst ? whole.timestamp() - time : shift;
      in.position(in.position() + 3); // The message stream.
      int length = typeAndLength & 0xFFFFFF;
      if (length > in.remaining()) {
        return;
      }
      byte[] body = new byte[length];
      in.get(body).position(Math.min(in.limit(), in.position() + Integer.BYTES));
      add(new ChunkStream.Message(typeAndLength >>> 24, time + shift, body));
    }
  }

  /** The tags that have been added since the last call. */
  ByteBuffer take() {
    ByteBuffer taken = ByteBuffer.wrap(tags.toByteArray());
    tags.reset();
    return taken;
  }

  /** Some encoders send these while they have nothing: AAC's two bytes alone count too. */
  private static boolean isEmpty(ChunkStream.Message message) {
    byte[] body = message.body();
    boolean isAac = message.type() == AUDIO && body.length > 0 && (body[0] & 0xF0) == 0xA0;
    return body.length <= (isAac ? 2 : 0);
  }

  private static boolean isKnownSound(byte[] body) {
    int format = body[0] >> 4 & 15;
    return format == ENHANCED_SOUND
        ? isKnownEnhanced(body, MULTITRACK_SOUND)
        : SOUND_FORMATS.contains(format);
  }

  private static boolean isKnownPicture(byte[] body) {
    return (body[0] >> 4 & 7) == COMMAND_FRAME
        || (body[0] < 0
            ? isKnownEnhanced(body, MULTITRACK_PICTURE)
            : PICTURE_FORMATS.contains(body[0] & 15));
  }

  private static boolean isKnownEnhanced(byte[] body, int multitrack) {
    int packetType = body[0] & 15;
    int at = packetType == multitrack ? 2 : 1;
    return packetType == MODIFIER
        || (body.length >= at + 4
            && ENHANCED_CODECS.contains(new String(body, at, 4, StandardCharsets.US_ASCII)));
  }

  private void write(ChunkStream.Message message, int skippedBytes) {
    int length = message.body().length - skippedBytes;
    tags.writeBytes(
        ByteBuffer.allocate(TAG_HEADER_BYTES)
            .putInt(message.type() << 24 | length)
            .putInt(Integer.rotateLeft(message.timestamp(), 8)) // FLV puts the high byte last.
            .array());
    tags.write(message.body(), skippedBytes, length);
    tags.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(TAG_HEADER_BYTES + length).array());
  }
}
