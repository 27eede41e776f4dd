package org.coppice.overlay.gossip;

import java.util.random.RandomGenerator;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.Role;
import org.coppice.overlay.api.Sample;
import org.coppice.overlay.identity.SigningKey;
import org.coppice.overlay.link.Messenger;
import org.coppice.overlay.membership.Census;
import org.coppice.overlay.membership.Membership;
import org.coppice.overlay.time.Timers;
import org.coppice.overlay.wire.Contact;
import org.jspecify.annotations.Nullable;

/** A root's side of the samples: the source makes one a second, and a mirror hands them on. */
final class SampleMaker {
  private final Seat seat;
  private final Followers followers;
  private final Epidemic epidemic;
  private final Following following;
  private byte @Nullable [] thumbnail;
  private long number;

  SampleMaker(Seat seat, Timers timers, Membership membership, RandomGenerator random) {
    this.seat = seat;
    Messenger messenger = seat.messenger();
    followers = new Followers(messenger, timers, membership, random);
    Epidemic.Judge judge =
        seat.role() == Role.SOURCE ? (from, rumor) -> null : new SampleJudge(seat, sample -> {});
    epidemic = new Epidemic(messenger, timers, Epidemic.Kind.SAMPLE, followers, judge);
    following =
        new Following(
            messenger, timers, () -> isMonitored() ? Gravity.FULL_RATING : 0, (root, terms) -> {});
  }

  boolean isMonitored() {
    return followers.size() > 0;
  }

  int stateEntries() {
    return followers.size();
  }

  void meetRoot(Contact root) {
    if (seat.role() == Role.MIRROR) {
      following.follow(root);
    }
  }

  /** One that is too large is left out. */
  void setThumbnail(byte[] jpeg) {
    thumbnail = jpeg.length <= Sample.MAX_THUMBNAIL_BYTES ? jpeg.clone() : null;
  }

  void emit(SigningKey key, String title, Census census) {
    Sample sample =
        new Sample(
            number,
            title,
            seat.state().get() == ChannelState.LIVE,
            seat.stream().get().bitsPerSecond(),
            census.size(),
            census.continuity(),
            SignedSample.mayHaveThumbnail(number) ? thumbnail : null);
    number++;
    if (isMonitored()) {
      epidemic.start(SignedSample.sign(seat, key, sample).toBytes());
    }
  }
}
