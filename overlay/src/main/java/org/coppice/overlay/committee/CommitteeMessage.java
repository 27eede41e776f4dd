package org.coppice.overlay.committee;

import java.util.List;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.wire.Contact;
import org.coppice.overlay.wire.Message;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;
import org.jspecify.annotations.Nullable;

/** The messages that seat the committee, and those that its members answer. */
sealed interface CommitteeMessage extends Message
    permits CommitteeMessage.Candidacy,
        CommitteeMessage.Directions,
        CommitteeMessage.Delisted,
        Inquiry,
        Vacancy {
  /**
   * A winner of the lottery stands for a seat, or a member shows that it lives.
   *
   * @param isSeated it has seen itself on the roster
   * @param of the candidate, if a mirror passes this on
   */
  record Candidacy(ChannelKey key, boolean isSeated, @Nullable Contact of)
      implements CommitteeMessage {
    static final int TYPE = 0x48;

    static Candidacy read(WireReader in) {
      return new Candidacy(
          new ChannelKey(in.raw(ChannelKey.BYTES)), in.bool(), in.optional(WireReader::contact));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.raw(key.bytes()).bool(isSeated).optional(of, WireWriter::contact);
    }
  }

  /** Answers an {@link Inquiry} with those to ask for a slot, best first. */
  record Directions(int rendition, int tree, List<Contact> candidates) implements CommitteeMessage {
    static final int TYPE = 0x4A;

    static Directions read(WireReader in) {
      return new Directions(in.u8(), in.u8(), in.list(WireReader::contact));
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(rendition).u8(tree).list(candidates, WireWriter::contact);
    }
  }

  /** The member knows enough vacancies of this kind, and wants none from the sender for a while. */
  record Delisted(int rendition) implements CommitteeMessage {
    static final int TYPE = 0x4C;

    static Delisted read(WireReader in) {
      return new Delisted(in.u8());
    }

    @Override
    public int type() {
      return TYPE;
    }

    @Override
    public void write(WireWriter out) {
      out.u8(rendition);
    }
  }
}
