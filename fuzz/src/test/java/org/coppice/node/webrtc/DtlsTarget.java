package org.coppice.node.webrtc;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.SSLEngine;
import org.coppice.fuzz.Target;

/** The input as a stranger's datagrams, which are sorted and may start a DTLS handshake. */
public final class DtlsTarget implements Target {
  @Override
  public boolean accepts(byte[] input) {
    return new Stranger().send(Pieces.of(input));
  }

  @Override
  public List<byte[]> seeds() throws Exception {
    SSLEngine client = DtlsWarmup.newClient();
    ByteBuffer out = ByteBuffer.allocate(client.getSession().getPacketBufferSize());
    client.wrap(ByteBuffer.allocate(0), out);
    byte[] hello = Arrays.copyOf(out.array(), out.position());
    // The record's number, and then the message's.
    byte[] second = ByteBuffer.wrap(hello.clone()).put(10, (byte) 1).put(18, (byte) 1).array();
    return List.of(Pieces.join(List.of(hello, hello, second)));
  }
}
