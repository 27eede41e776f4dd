package org.coppice.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.function.Function;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.Place;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/** Compares messages and rumors with the bytes that a test spells out in hexadecimal. */
public final class Pinned {
  public static final SigningKey KEY = new SigningKey(new byte[32]);
  public static final Contact PEER =
      new Contact(new NodeId(1, 2), Address.ipv4(0xC0000201, 7000), new Place("CH", 559));

  private Pinned() {}

  /** The source's seat, with no more than signing and encrypting need. */
  public static Seat seat(boolean isPrivate) {
    Entropy entropy = new Entropy(new byte[1]);
    Epoch epoch =
        Epoch.sign(KEY, PEER.id(), new Layout(6, 1, Nanos.SECOND), isPrivate, true, entropy);
    Privacy privacy = new Privacy(epoch, KEY.channelSecret());
    return new Seat(
        null,
        null,
        entropy,
        Curves.DIRECT,
        epoch,
        privacy,
        Role.SOURCE,
        KEY,
        1,
        null,
        null,
        null,
        null);
  }

  public static <M extends Message> void assertWire(
      M message, Function<WireReader, M> reader, int type, String hex) {
    WireWriter out = new WireWriter();
    message.write(out);
    assertThat(message.type()).isEqualTo(type);
    assertThat(out.toBytes()).isEqualTo(parse(hex));
    assertThat(reader.apply(new WireReader(parse(hex))))
        .usingRecursiveComparison()
        .isEqualTo(message);
  }

  /** The rumor is the content, and the source's signature on it for the purpose. */
  public static void assertSigned(byte[] rumor, String purpose, String content) {
    assertThat(rumor)
        .isEqualTo(
            new WireWriter()
                .raw(parse(content))
                .raw(seat(false).epoch().sign(KEY, purpose, parse(content)))
                .toBytes());
  }

  public static byte[] parse(String hex) {
    return HexFormat.of().parseHex(hex.replace(" ", ""));
  }
}
