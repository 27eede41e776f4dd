package org.coppice.browser;

import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes maps, collections, strings, numbers, booleans and nulls as JSON. */
final class Json {
  private final StringBuilder out = new StringBuilder();

  private Json() {}

  static String of(@Nullable Object value) {
    Json json = new Json();
    json.write(value);
    return json.out.toString();
  }

  private void write(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      out.append('{');
      map.forEach((key, item) -> writeField(key.toString(), item));
      close('}');
    } else if (value instanceof Collection<?> items) {
      out.append('[');
      items.forEach(this::writeItem);
      close(']');
    } else if (value instanceof String text) {
      quote(text);
    } else {
      out.append(value instanceof Double number && !Double.isFinite(number) ? null : value);
    }
  }

  private void writeField(String name, @Nullable Object value) {
    quote(name);
    out.append(':');
    writeItem(value);
  }

  private void writeItem(@Nullable Object value) {
    write(value);
    out.append(',');
  }

  private void close(char bracket) {
    out.setLength(out.length() - (out.charAt(out.length() - 1) == ',' ? 1 : 0));
    out.append(bracket);
  }

  private void quote(String text) {
    out.append('"');
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' || c == '"' || c == '\\') {
        out.append("\\u").append(Integer.toHexString(0x10000 | c).substring(1));
      } else {
        out.append(c);
      }
    }
    out.append('"');
  }
}
