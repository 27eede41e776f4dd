package org.coppice.node.portmap;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.coppice.overlay.wire.Address;

/** The NAT Port Mapping Protocol (RFC 6886), which came before PCP. */
record NatPmp(RouterPort router, LocalPort localPort) implements Router {
  private static final byte VERSION = 0;
  private static final byte GET_ADDRESS = 0;
  private static final int REPLY_BIT = 0x80;

  @Override
  public String protocol() {
    return "NAT-PMP";
  }

  @Override
  public Lease map(int wishedPort) throws IOException {
    int ip = ask(ByteBuffer.wrap(new byte[] {VERSION, GET_ADDRESS}), 12).getInt(8);
    ByteBuffer reply = askToMap(wishedPort, LIFETIME_SECONDS);
    return new Lease(Address.ipv4(ip, reply.getChar(10)), Integer.toUnsignedLong(reply.getInt(12)));
  }

  @Override
  public void release(Lease lease) throws IOException {
    askToMap(0, 0);
  }

  private ByteBuffer askToMap(int wishedPort, int seconds) throws IOException {
    return ask(
        ByteBuffer.allocate(12)
            .put(new byte[] {VERSION, localPort.protocol().natPmpOpcode, 0, 0})
            .putShort((short) localPort.number())
            .putShort((short) wishedPort)
            .putInt(seconds),
        16);
  }

  private ByteBuffer ask(ByteBuffer request, int replyBytes) throws IOException {
    byte opcode = (byte) (request.get(1) | REPLY_BIT);
    ByteBuffer reply = router.ask(from -> request, answer -> answer.get(1) == opcode);
    RouterPort.check(reply, VERSION, replyBytes);
    return reply;
  }
}
