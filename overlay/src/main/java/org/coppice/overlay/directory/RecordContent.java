package org.coppice.overlay.directory;

import java.util.ArrayList;
import java.util.List;
import org.coppice.overlay.api.Announcement;
import org.coppice.overlay.api.Notices;
import org.coppice.overlay.api.Reachability;
import org.coppice.overlay.identity.ChannelLink;
import org.coppice.overlay.identity.HostPort;
import org.coppice.overlay.link.Whereabouts;
import org.coppice.overlay.wire.Address;
import org.coppice.overlay.wire.MalformedException;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/**
 * What a source says in its record.
 *
 * @param addresses where its roots are; none once the broadcast has ended
 * @param billing null unless the channel is listed
 */
public record RecordContent(List<Address> addresses, @Nullable Billing billing) {
  static final RecordContent ENDED = new RecordContent(List.of(), null);

  /** What a list shows of a channel. */
  public record Billing(String title, int audience, @Nullable HostPort web) {
    private static Billing read(WireReader in) {
      Billing read =
          new Billing(in.text(), in.count(Integer.MAX_VALUE), in.optional(RecordContent::web));
      if (read.title.codePointCount(0, read.title.length()) > Notices.MAX_TITLE_CHARACTERS) {
        throw new MalformedException("title too long");
      }
      return read;
    }

    private void write(WireWriter out) {
      out.text(title).varint(audience).optional(web, (to, it) -> to.text(it.toString()));
    }
  }

  /**
   * If the source's peers see it at an IP address that it does not name, as when its line gets a
   * new one, that comes first.
   */
  public static RecordContent of(
      Announcement own, Whereabouts whereabouts, @Nullable Billing billing) {
    Address seenAt = whereabouts.seenAt();
    List<Address> all = new ArrayList<>();
    if (seenAt != null && own.ownPort() != 0) {
      Address forwarded = Address.of(seenAt.ip(), own.ownPort());
      if (!own.addresses().contains(forwarded)) {
        all.add(forwarded);
        // Such a NAT shows each peer another port, and each would cost a new record.
        if (whereabouts.reachability() != Reachability.SYMMETRIC_NAT) {
          all.add(seenAt);
        }
      }
    }
    all.addAll(own.addresses());
    return new RecordContent(
        all.stream().distinct().limit(ChannelLink.MAX_ROOTS).toList(), billing);
  }

  static RecordContent read(WireReader in) {
    List<Address> addresses = in.list(WireReader::address);
    if (addresses.size() > ChannelLink.MAX_ROOTS || addresses.stream().anyMatch(Address::isPage)) {
      throw new MalformedException("not the addresses of roots");
    }
    return new RecordContent(addresses, in.optional(Billing::read));
  }

  private static HostPort web(WireReader in) {
    try {
      return HostPort.parse(in.text());
    } catch (IllegalArgumentException wrong) {
      throw new MalformedException("not a web address");
    }
  }

  void write(WireWriter out) {
    out.list(addresses, WireWriter::address).optional(billing, (to, it) -> it.write(to));
  }

  /** Those that mean anything at a peer's address: a public node names no private one. */
  List<Address> addressesFor(Address peer) {
    return addresses.stream().filter(address -> address.isReachableFrom(peer)).toList();
  }

  int audience() {
    return billing == null ? 0 : billing.audience;
  }

  /** Whether the two differ in the audience at most. */
  boolean isLike(RecordContent other) {
    return equals(other) || withoutAudience().equals(other.withoutAudience());
  }

  private RecordContent withoutAudience() {
    return billing == null
        ? this
        : new RecordContent(addresses, new Billing(billing.title, 0, billing.web));
  }
}
