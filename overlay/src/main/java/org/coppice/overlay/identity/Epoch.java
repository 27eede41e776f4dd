package org.coppice.overlay.identity;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import org.coppice.overlay.time.Nanos;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * One run of a source, signed by the channel key. It names the source's node, whose key exists only
 * for that run, so a handshake with that node proves the broadcast live. Everything else that the
 * broadcaster signs is bound to the epoch.
 */
public final class Epoch {
  private static final int PRIVATE = 1;
  private static final int CHAT = 2;
  private static final int DATED = 4;
  private static final int ORDERED_CHAT = 8;
  private static final int FLAGS_OFFSET = 36;
  private static final int CHECK_BYTES = 8;

  private final ChannelKey key;
  private final byte[] body;
  private final byte[] signature;
  private final byte[] id;
  private final NodeId source;
  private final byte[] salt;
  private final Layout layout;
  private final int flags;
  private final int firstBlock;
  private final byte[] secretCheck;
  private final long startedMs;

  private Epoch(ChannelKey key, byte[] body, byte[] signature) {
    this(key, body, signature, Sha256.of(key.bytes(), body));
  }

  private Epoch(ChannelKey key, byte[] body, byte[] signature, byte[] id) {
    this.key = key;
    this.body = body;
    this.signature = signature;
    this.id = id;
    WireReader in = new WireReader(body);
    source = in.nodeId();
    salt = in.raw(16);
    try {
      layout = new Layout(in.u8(), in.u8(), Nanos.millis(in.u16()));
    } catch (IllegalArgumentException e) {
      throw new MalformedException("impossible layout");
    }
    flags = in.u8();
    firstBlock = in.i32();
    secretCheck = isPrivate() ? in.raw(CHECK_BYTES) : new byte[0];
    startedMs = (flags & DATED) != 0 ? in.i64() : 0;
  }

  /** Starts a run with no date. */
  public static Epoch sign(
      SigningKey signer,
      NodeId source,
      Layout layout,
      boolean isPrivate,
      boolean chat,
      Entropy entropy) {
    return sign(signer, source, layout, isPrivate, chat, 0, entropy);
  }

  /** Starts a run, at {@code startedMs} since 1970 if that is not 0. */
  public static Epoch sign(
      SigningKey signer,
      NodeId source,
      Layout layout,
      boolean isPrivate,
      boolean chat,
      long startedMs,
      Entropy entropy) {
    byte[] salt = entropy.secret(16);
    WireWriter out = new WireWriter().nodeId(source).raw(salt);
    out.u8(layout.trees())
        .u8(layout.spareTrees())
        .u16((int) (layout.latencyNs() / Nanos.MILLISECOND));
    out.u8((isPrivate ? PRIVATE : 0) | (chat ? CHAT : 0) | (startedMs != 0 ? DATED : 0));
    // Block numbers start just short of their wrap, so that every broadcast exercises it.
    out.i32(-1 - (salt[0] & 0xFF));
    if (isPrivate) {
      out.raw(check(signer.channelSecret(), salt));
    }
    if (startedMs != 0) {
      out.i64(startedMs);
    }
    byte[] body = out.toBytes();
    return new Epoch(signer.channelKey(), body, signer.sign(signed("epoch", new byte[0], body)));
  }

  /** The same run, from a source that gives chat an order. Release 0.1.0 ignores the flag. */
  public Epoch withOrderedChat(SigningKey signer) {
    byte[] marked = body.clone();
    marked[FLAGS_OFFSET] = (byte) (flags | ORDERED_CHAT);
    return new Epoch(key, marked, signer.sign(signed("epoch", new byte[0], marked)));
  }

  /** Reads an epoch, which is not to be trusted before {@link #isAuthentic}. */
  public static Epoch read(WireReader in) {
    return new Epoch(
        new ChannelKey(in.raw(ChannelKey.BYTES)), in.blob(), in.raw(SigningKey.SIGNATURE_BYTES));
  }

  public void write(WireWriter out) {
    out.raw(key.bytes()).blob(body).raw(signature);
  }

  public boolean isAuthentic(Curves curves) {
    return curves.verify(key.bytes(), signed("epoch", new byte[0], body), signature);
  }

  /** Signs content for one purpose in this epoch. */
  public byte[] sign(SigningKey signer, String purpose, byte[] content) {
    return signer.sign(signed(purpose, id, content));
  }

  /** Whether the broadcaster signed the content for this purpose in this epoch. */
  public boolean verify(Curves curves, String purpose, byte[] content, byte[] signature) {
    return verify(curves, key.bytes(), purpose, content, signature);
  }

  /** Whether the owner of a public key signed the content for this purpose in this epoch. */
  public boolean verify(
      Curves curves, byte[] publicKey, String purpose, byte[] content, byte[] signature) {
    return curves.verify(publicKey, signed(purpose, id, content), signature);
  }

  /**
   * The same run under an added rendition's own id, and so with its own tag, signatures and keys.
   * Only the first rendition's epoch is ever sent.
   */
  public Epoch ofRendition(int number) {
    byte[] name = new WireWriter().text("coppice/1 rendition").u8(number).toBytes();
    return new Epoch(key, body, signature, Sha256.of(name, id));
  }

  public ChannelKey key() {
    return key;
  }

  /**
   * The 32 bits that mark this epoch's datagrams and messages. Never 0, which marks a link's own.
   */
  public int tag() {
    return ByteBuffer.wrap(id).getInt() | 1;
  }

  public NodeId source() {
    return source;
  }

  public Layout layout() {
    return layout;
  }

  public int firstBlock() {
    return firstBlock;
  }

  /**
   * When the run began by the source's calendar, in ms since 1970. Its blocks' closing times are by
   * that calendar too. It is 0 if the source has none, or is of release 0.1.0.
   */
  public long startedMs() {
    return startedMs;
  }

  public boolean isPrivate() {
    return (flags & PRIVATE) != 0;
  }

  public boolean hasChat() {
    return (flags & CHAT) != 0;
  }

  public boolean ordersChat() {
    return (flags & ORDERED_CHAT) != 0;
  }

  byte[] id() {
    return id;
  }

  boolean isOpenedBy(ChannelSecret secret) {
    return MessageDigest.isEqual(secretCheck, check(secret, salt));
  }

  private static byte[] check(ChannelSecret secret, byte[] salt) {
    return Arrays.copyOf(secret.derive("check", salt), CHECK_BYTES);
  }

  private static byte[] signed(String purpose, byte[] epochId, byte[] content) {
    return new WireWriter().text("coppice/1 " + purpose).raw(epochId).raw(content).toBytes();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Epoch that && Arrays.equals(id, that.id);
  }

  @Override
  public int hashCode() {
    return tag();
  }
}
