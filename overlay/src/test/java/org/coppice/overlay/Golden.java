package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Properties;
import java.util.function.Function;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/**
 * The released bytes of wire version 1, by name. A line in the file may be added, never changed.
 */
public final class Golden {
  public static final SigningKey KEY = new SigningKey(filled(7));
  public static final Contact SWISS =
      new Contact(new NodeId(1, 2), Address.ipv4(0xC0000201, 7350), new Place("CH", 559));
  public static final Contact NOWHERE =
      new Contact(new NodeId(3, 4), new Address(0x20010DB8L << 32, 1, 443), Place.UNKNOWN);

  private Golden() {}

  public static byte[] filled(int value) {
    byte[] bytes = new byte[32];
    Arrays.fill(bytes, (byte) value);
    return bytes;
  }

  public static Epoch epoch(boolean isPrivate) {
    return Epoch.sign(
        KEY, SWISS.id(), new Layout(6, 1, Nanos.SECOND), isPrivate, true, new Entropy(filled(9)));
  }

  public static void check(String name, byte[] bytes) {
    Properties released = new Properties();
    try (InputStream in = Golden.class.getResourceAsStream("wire-v1.properties")) {
      released.load(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    assertThat(HexFormat.of().formatHex(bytes)).as(name).isEqualTo(released.getProperty(name));
  }

  /**
   * Pins the message, and shows that its reader takes it back, with or without later versions'
   * fields.
   */
  public static <M extends Message> void check(M message, Function<WireReader, M> reader) {
    checkExtended(message.getClass().getSimpleName(), message, reader);
    byte[] body = body(message);
    assertThatThrownBy(() -> reader.apply(new WireReader(Arrays.copyOf(body, body.length - 1))))
        .isInstanceOf(MalformedException.class);
  }

  /** The same for a message whose last fields may be left out. */
  public static <M extends Message> void checkExtended(
      String name, M message, Function<WireReader, M> reader) {
    byte[] body = body(message);
    check(name, new WireWriter().u8(message.type()).raw(body).toBytes());
    assertThat(body(reader.apply(new WireReader(body)))).isEqualTo(body);
    assertThat(body(reader.apply(new WireReader(Arrays.copyOf(body, body.length + 3)))))
        .isEqualTo(body);
  }

  private static byte[] body(Message message) {
    WireWriter out = new WireWriter();
    message.write(out);
    return out.toBytes();
  }
}
