package org.coppice.node.portmap;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import org.coppice.overlay.identity.Sha256;
import org.coppice.overlay.wire.Address;

/** The Port Control Protocol's MAP request (RFC 6887, sections 7 and 11). */
record Pcp(RouterPort router, LocalPort localPort) implements Router {
  private static final byte VERSION = 2;
  private static final byte MAP = 1;
  private static final byte MAP_REPLY = (byte) 0x81;
  private static final int MESSAGE_BYTES = 60;
  private static final int NONCE_AT = 24;
  private static final int NONCE_BYTES = 12;
  private static final byte[] NONCE_SEED = new byte[32];

  static {
    new SecureRandom().nextBytes(NONCE_SEED);
  }

  /**
   * Shows the router that a request comes from the mapping's owner. It refuses any other nonce
   * until the mapping expires (section 11.3), so a process has one for each router and port.
   */
  private ByteBuffer nonce() {
    byte[] mapping = (router.router() + " " + localPort).getBytes(StandardCharsets.UTF_8);
    return ByteBuffer.wrap(Sha256.of(NONCE_SEED, mapping), 0, NONCE_BYTES);
  }

  @Override
  public String protocol() {
    return "PCP";
  }

  @Override
  public Lease map(int wishedPort) throws IOException {
    ByteBuffer reply = ask(wishedPort, LIFETIME_SECONDS);
    Address outside = new Address(reply.getLong(44), reply.getLong(52), reply.getChar(42));
    return new Lease(outside, Integer.toUnsignedLong(reply.getInt(4)));
  }

  @Override
  public void release(Lease lease) throws IOException {
    ask(0, 0);
  }

  private ByteBuffer ask(int wishedPort, int seconds) throws IOException {
    ByteBuffer reply = router.ask(from -> request(from, wishedPort, seconds), this::isAnswer);
    RouterPort.check(reply, VERSION, MESSAGE_BYTES);
    return reply;
  }

  private ByteBuffer request(InetAddress from, int wishedPort, int seconds) {
    Address client = Address.of(from.getAddress(), localPort.number());
    Address anyIpv4 = Address.ipv4(0, 0);
    return ByteBuffer.allocate(MESSAGE_BYTES)
        .put(new byte[] {VERSION, MAP, 0, 0})
        .putInt(seconds)
        .putLong(client.high())
        .putLong(client.low())
        .put(nonce())
        .put(new byte[] {localPort.protocol().ianaNumber, 0, 0, 0})
        .putShort((short) localPort.number())
        .putShort((short) wishedPort)
        .putLong(anyIpv4.high())
        .putLong(anyIpv4.low());
  }

  /** A router that knows only NAT-PMP answers briefly, in its own version. */
  private boolean isAnswer(ByteBuffer reply) {
    return reply.limit() < MESSAGE_BYTES
        || reply.get(0) != VERSION
        || (reply.get(1) == MAP_REPLY && reply.slice(NONCE_AT, NONCE_BYTES).equals(nonce()));
  }
}
