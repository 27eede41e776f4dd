package org.coppice.simulator.gossip;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.StreamStatus;
import org.coppice.overlay.chat.Chat;
import org.coppice.overlay.committee.Delegate;
import org.coppice.overlay.gossip.Forum;
import org.coppice.overlay.gossip.Seat;
import org.coppice.overlay.identity.Entropy;
import org.coppice.overlay.identity.Epoch;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.identity.Privacy;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.WireWriter;
import org.coppice.simulator.net.SharedCurves;
import org.jspecify.annotations.Nullable;

/** A source and a seated committee on a {@link Mesh}, with chat and nothing else. */
final class Chamber {
  final Mesh mesh;
  final List<Member> members = new ArrayList<>();
  final Member source;
  private final SharedCurves curves = new SharedCurves();
  private final Epoch epoch;

  Chamber(long seed, int size) {
    mesh = new Mesh(seed);
    Entropy entropy = newEntropy();
    SigningKey key = new SigningKey(entropy.secret(SigningKey.SEED_BYTES));
    Mesh.Endpoint root = newEndpoint();
    epoch =
        Epoch.sign(key, root.contact.id(), Layout.DEFAULT, false, true, entropy)
            .withOrderedChat(key);
    source = new Member(root, key);
    for (int i = 0; i < size; i++) {
      members.add(new Member(newEndpoint(), null));
    }
    List<Delegate> roster = members.stream().map(member -> member.roll.delegate()).toList();
    source.roll.set(roster);
    members.forEach(member -> member.roll.set(roster));
  }

  /** The members that may order lines now. */
  List<Member> leaders() {
    return members.stream().filter(member -> member.chat.isLeading()).toList();
  }

  private Mesh.Endpoint newEndpoint() {
    return mesh.add(mesh.geography.draw(mesh.random));
  }

  private Entropy newEntropy() {
    return new Entropy(new WireWriter().i64(mesh.random.nextLong()).toBytes());
  }

  /** Its only gossip peers are the other members. */
  final class Member implements Forum {
    final Mesh.Endpoint endpoint;
    final Roll roll;
    final Chat chat;

    private Member(Mesh.Endpoint endpoint, @Nullable SigningKey channelKey) {
      this.endpoint = endpoint;
      Entropy entropy = newEntropy();
      roll = new Roll(endpoint, entropy);
      Seat seat =
          new Seat(
              endpoint,
              mesh.clock,
              entropy,
              curves,
              epoch,
              new Privacy(epoch, null),
              channelKey == null ? Role.PLAYER : Role.SOURCE,
              channelKey,
              1,
              new ChannelListener() {},
              () -> StreamStatus.NONE,
              () -> ChannelState.LIVE,
              () -> {});
      chat = new Chat(seat, this, roll);
    }

    /** The roster goes on naming it. */
    void crash() {
      endpoint.isDown = true;
      chat.leave();
      members.remove(this);
    }

    @Override
    public List<Contact> ringLinks() {
      return List.of();
    }

    @Override
    public List<Contact> randomLinks() {
      return roll.members().stream()
          .map(Delegate::contact)
          .filter(it -> !it.equals(endpoint.contact))
          .toList();
    }

    @Override
    public List<Contact> roots() {
      return List.of();
    }

    @Override
    public long clock() {
      return mesh.clock.nowNs() / TICK_NS;
    }

    @Override
    public Notices notices() {
      return Notices.NONE;
    }

    @Override
    public void piggyback(Supplier<byte[]> own, BiConsumer<Contact, byte[]> onHeard) {
      // There are no membership messages here.
    }
  }
}
