package org.coppice.media.rtmp;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** As much of AMF0 as a publisher's commands need: numbers, text, objects and null. */
final class Amf {
  /** Stands for null, and for every value that no command here looks at. */
  static final Object NULL = new Object();

  private static final int NUMBER = 0;
  private static final int BOOLEAN = 1;
  private static final int STRING = 2;
  private static final int OBJECT = 3;
  private static final int NULL_MARKER = 5;
  private static final int UNDEFINED = 6;
  private static final int ECMA_ARRAY = 8;
  private static final int OBJECT_END = 9;
  private static final int STRICT_ARRAY = 10;
  private static final int DATE = 11;
  private static final int MAX_DEPTH = 8;

  private Amf() {}

  static List<Object> decode(byte[] bytes) throws ProtocolException {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    List<Object> values = new ArrayList<>();
    try {
      while (in.hasRemaining()) {
        values.add(read(in, 0));
      }
    } catch (BufferUnderflowException e) {
      throw new ProtocolException("it sent a command that is cut off");
    }
    return values;
  }

  /** How many bytes {@code text} takes if it is the first value; 0 if it is not. */
  static int lengthOfLeading(String text, byte[] bytes) throws IOException {
    byte[] value = encode(text);
    int length = value.length;
    return bytes.length >= length && Arrays.equals(bytes, 0, length, value, 0, length) ? length : 0;
  }

  static byte[] encode(Object... values) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    for (Object value : values) {
      if (value instanceof Number number) {
        out.write(NUMBER);
        out.writeDouble(number.doubleValue());
      } else if (value instanceof String text) {
        out.write(STRING);
        out.writeUTF(text);
      } else if (value instanceof Map<?, ?> fields) {
        out.write(OBJECT);
        for (Map.Entry<?, ?> field : fields.entrySet()) {
          out.writeUTF(field.getKey().toString());
          out.write(encode(field.getValue()));
        }
        out.writeUTF("");
        out.write(OBJECT_END);
      } else {
        out.write(NULL_MARKER);
      }
    }
    return bytes.toByteArray();
  }

  private static Object read(ByteBuffer in, int depth) throws ProtocolException {
    if (depth > MAX_DEPTH) {
      throw new ProtocolException("it sent a command that nests too deeply");
    }
    return switch (in.get()) {
      case NUMBER -> in.getDouble();
      case BOOLEAN -> in.get() != 0;
      case STRING -> readText(in);
      case NULL_MARKER, UNDEFINED -> NULL;
      case DATE -> {
        in.get(new byte[Double.BYTES + Short.BYTES]);
        yield NULL;
      }
      case OBJECT -> readFields(in, depth);
      case ECMA_ARRAY -> {
        in.getInt(); // A count, which the end marker makes redundant.
        yield readFields(in, depth);
      }
      case STRICT_ARRAY -> {
        for (int left = in.getInt(); left > 0; left--) {
          read(in, depth + 1);
        }
        yield NULL;
      }
      default -> throw new ProtocolException("it sent a command with an unknown type of value");
    };
  }

  private static Map<String, Object> readFields(ByteBuffer in, int depth) throws ProtocolException {
    Map<String, Object> fields = new HashMap<>();
    for (String name = readText(in); !name.isEmpty(); name = readText(in)) {
      fields.put(name, read(in, depth + 1));
    }
    in.get(); // OBJECT_END
    return fields;
  }

  private static String readText(ByteBuffer in) {
    byte[] text = new byte[Short.toUnsignedInt(in.getShort())];
    in.get(text);
    return new String(text, StandardCharsets.UTF_8);
  }
}
