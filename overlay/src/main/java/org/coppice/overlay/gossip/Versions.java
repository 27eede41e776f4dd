package org.coppice.overlay.gossip;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import org.coppice.overlay.wire.WireReader;
import org.coppice.overlay.wire.WireWriter;

/** The version of each topic that a node holds, by topic; 0 for none. */
record Versions(List<Long> byTopic) {
  static final Versions NONE = new Versions(List.of());

  static Versions of(SortedMap<Integer, Notice> notices) {
    List<Long> byTopic = new ArrayList<>(Collections.nCopies(notices.lastKey() + 1, 0L));
    notices.forEach((topic, notice) -> byTopic.set(topic, notice.version()));
    return new Versions(byTopic);
  }

  long of(int topic) {
    return topic < byTopic.size() ? byTopic.get(topic) : 0;
  }

  static Versions read(byte[] bytes) {
    return read(new WireReader(bytes));
  }

  static Versions read(WireReader in) {
    List<Long> byTopic = new ArrayList<>();
    while (in.remaining() > 0 && byTopic.size() < Notice.TOPICS) {
      byTopic.add(in.varint());
    }
    return new Versions(byTopic);
  }

  byte[] toBytes() {
    WireWriter out = new WireWriter();
    byTopic.forEach(out::varint);
    return out.toBytes();
  }

  /** A tail comes after a version for every topic, where release 0.1.0 stops reading. */
  byte[] followedBy(byte[] tail) {
    if (tail.length == 0) {
      return toBytes();
    }
    byte[] unused = new byte[Notice.TOPICS - byTopic.size()];
    return new WireWriter().raw(toBytes()).raw(unused).raw(tail).toBytes();
  }

  /** A census is news only if it is ahead by more than the given ticks. */
  boolean hasNewsFor(Versions other, long censusLead) {
    for (int topic = 0; topic < byTopic.size(); topic++) {
      long lead = topic == Notice.CENSUS && other.of(topic) > 0 ? censusLead : 0;
      if (of(topic) - lead > other.of(topic)) {
        return true;
      }
    }
    return false;
  }
}
