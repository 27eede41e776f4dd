package org.coppice.overlay.directory;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import org.coppice.overlay.Golden;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/** Signed records for tests. */
final class Records {
  static final long NOW_S = 1_800_000_000;
  static final Address HOME = Address.ipv4(0xC0000201, 7350);
  static final List<Heartbeat> CHAIN = Heartbeat.chain(new Entropy(Golden.filled(9)));

  private Records() {}

  static SigningKey key(int number) {
    return new SigningKey(ByteBuffer.allocate(32).putInt(number).array());
  }

  static RecordContent listed(String title, int audience) {
    return new RecordContent(List.of(HOME), new RecordContent.Billing(title, audience, null));
  }

  static ChannelRecord sign(int key, long version, RecordContent content) {
    return ChannelRecord.sign(key(key), version, CHAIN.get(0), content);
  }

  static Copy copy(ChannelRecord signed, int network) {
    return new Copy(signed, CHAIN.get(0), 0, network);
  }

  static byte[] bytes(ChannelRecord signed) {
    WireWriter out = new WireWriter();
    signed.write(out);
    return out.toBytes();
  }

  /** With another port, under the old signature. */
  static ChannelRecord forged(ChannelRecord signed) {
    String hex = HexFormat.of().formatHex(bytes(signed)).replace("c00002011cb6", "c00002011cb7");
    return ChannelRecord.read(new WireReader(HexFormat.of().parseHex(hex)));
  }
}
