package org.coppice.overlay.root;

import java.util.List;
import java.util.stream.Stream;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.identity.Curves;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.NodeId;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * A root's whole answer to a newcomer in a large channel: the members of the committee to ask.
 *
 * @param proof the source's, over the caller's nonce; a mirror cannot sign, and gives none
 */
public record Referral(List<Contact> members, @Nullable Proof proof) {
  public static final int MAX_MEMBERS = 3;

  /** Shows that the source is running now, as that node. */
  public record Proof(NodeId source, byte[] signature) {}

  static Referral read(WireReader in) {
    Referral referral =
        new Referral(
            in.list(WireReader::contact),
            in.optional(item -> new Proof(item.nodeId(), item.raw(SigningKey.SIGNATURE_BYTES))));
    if (referral.members.isEmpty() || referral.members.size() > MAX_MEMBERS) {
      throw new MalformedException("a referral names one to three members");
    }
    return referral;
  }

  void write(WireWriter out) {
    out.list(members, WireWriter::contact);
    out.optional(proof, (item, it) -> item.nodeId(it.source()).raw(it.signature()));
  }

  public static Referral signed(
      List<Contact> members, byte[] nonce, NodeId source, SigningKey key) {
    return new Referral(members, new Proof(source, key.sign(content(members, nonce, source))));
  }

  /** The members, with one who has answered in front. */
  public List<Contact> membersFrom(Contact first) {
    return Stream.concat(
            Stream.of(first), members.stream().filter(other -> !other.id().equals(first.id())))
        .toList();
  }

  /** Whether its proof, if it has one, is the broadcaster's and is for this nonce. */
  boolean holds(ChannelKey key, byte[] nonce, Curves curves) {
    return proof == null
        || curves.verify(key.bytes(), content(members, nonce, proof.source()), proof.signature());
  }

  /** Whether a member's epoch may be the one that the root meant. An undated one could be old. */
  boolean admits(Epoch epoch) {
    return proof == null ? epoch.startedMs() != 0 : proof.source().equals(epoch.source());
  }

  private static byte[] content(List<Contact> members, byte[] nonce, NodeId source) {
    WireWriter out = new WireWriter().text("coppice/1 referral").raw(nonce).nodeId(source);
    return out.list(members, WireWriter::contact).toBytes();
  }
}
