package org.coppice.simulator.world;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.coppice.overlay.api.Broadcast;
import org.coppice.overlay.api.RenditionInput;

/** The true stream of each rendition. They have their frames and keyframes at the same moments. */
final class Show {
  /** How many frames a transcoder runs behind its input. */
  private static final int TRANSCODING_FRAMES = 3;

  private final List<TrueStream> feeds = new ArrayList<>();
  private final List<RenditionInput> inputs = new ArrayList<>();

  /** By frame: the number of its first packet in the first rendition. */
  private final List<Long> firstPackets = new ArrayList<>(List.of(0L));

  Show(Setup setup, SplittableRandom random) {
    feeds.add(new TrueStream(setup.cadence(), random));
    for (long bitsPerSecond : setup.renditions) {
      feeds.add(new TrueStream(new Cadence.Frames(bitsPerSecond), random.split()));
    }
  }

  int renditions() {
    return feeds.size();
  }

  TrueStream feed(int rendition) {
    return feeds.get(rendition);
  }

  /** Adds the renditions to a source that has just started. */
  void offer(Broadcast broadcast) {
    inputs.clear();
    feeds.stream()
        .skip(1)
        .forEach(feed -> inputs.add(broadcast.addRendition(feed.bitsPerSecond())));
  }

  void publishNext(Broadcast broadcast, long nowNs) {
    TrueStream first = feed(0);
    if (inputs.isEmpty()) {
      first.publishNext(broadcast, nowNs);
      return;
    }
    byte[] bytes = first.next(nowNs, moment -> broadcast.markStart(first.preamble(), moment));
    broadcast.publish(bytes, 0, bytes.length);
    firstPackets.add(first.published());
    for (int i = 0; i < inputs.size() && first.steps() > TRANSCODING_FRAMES; i++) {
      TrueStream feed = feed(i + 1);
      RenditionInput input = inputs.get(i);
      byte[] own = feed.next(nowNs, moment -> input.markStart(feed.preamble(), moment));
      input.publish(own, 0, own.length);
    }
  }

  /** Where a frame begins in the first rendition. Only a show with several keeps this. */
  long firstPacket(int frame) {
    return firstPackets.get(frame);
  }
}
