package org.coppice.overlay.gossip;

import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * The broadcaster's word on one topic, which replaces any with a lower version.
 *
 * @param version when it was given, in {@link #TICK_NS} since the epoch began
 */
record Notice(int topic, long version, byte[] body, byte[] signature) {
  static final int TITLE = 0;
  static final int MESSAGE = 1;
  static final int MUTES = 2;
  static final int CENSUS = 3;
  static final int MAP = 4;
  static final int MIRRORS = 5;
  static final int END = 6;
  static final int RENDITIONS = 7;
  static final int ROSTER = 8;
  static final int CHAT_RULES = 9;

  /** Topics that a node does not know are carried all the same. */
  static final int TOPICS = 16;

  static final long TICK_NS = Forum.TICK_NS;
  private static final String PURPOSE = "notice";

  static Notice sign(Seat seat, SigningKey key, int topic, long version, byte[] plain) {
    byte[] body =
        isSecret(topic) ? seat.privacy().hide(PURPOSE, nonce(topic, version), plain) : plain;
    return new Notice(
        topic, version, body, seat.epoch().sign(key, PURPOSE, content(topic, version, body)));
  }

  static Notice read(byte[] rumor) {
    WireReader in = new WireReader(rumor);
    Notice notice =
        new Notice(
            in.count(TOPICS - 1), in.varint(), in.blob(), in.raw(SigningKey.SIGNATURE_BYTES));
    Rumors.requireCanonical(rumor, notice.toBytes());
    return notice;
  }

  byte[] toBytes() {
    return new WireWriter().raw(content(topic, version, body)).raw(signature).toBytes();
  }

  boolean isAuthentic(Seat seat) {
    return seat.epoch().verify(seat.curves(), PURPOSE, content(topic, version, body), signature);
  }

  /** Null where the node lacks a private channel's secret. */
  byte @Nullable [] reveal(Privacy privacy) {
    return isSecret(topic) ? privacy.reveal(PURPOSE, nonce(topic, version), body) : body;
  }

  /** Whether people wait for it, and not just nodes. */
  boolean isForViewers() {
    return topic <= MUTES || topic == END || topic == CHAT_RULES;
  }

  /** Relays need the other topics for their work. */
  private static boolean isSecret(int topic) {
    return topic <= MUTES;
  }

  private static long nonce(int topic, long version) {
    return version * TOPICS + topic;
  }

  private static byte[] content(int topic, long version, byte[] body) {
    return new WireWriter().varint(topic).varint(version).blob(body).toBytes();
  }
}
