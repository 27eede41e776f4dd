package org.coppice.relay.monitor;

import java.util.function.LongSupplier;
import org.coppice.node.text.SafeText;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChannelState;
import org.coppice.overlay.api.Sample;
import org.coppice.overlay.identity.ChannelKey;
import org.coppice.overlay.time.Nanos;
import org.jspecify.annotations.Nullable;

/** Keeps what one channel's samples say. Events come on the node's thread, and reads on others. */
final class FollowedChannel implements ChannelListener {
  private static final long MIN_PATIENCE_SECONDS = 5;
  private static final long MAX_REORDERING = 5;
  private static final double FALSE_ALARM_CHANCE = 1e-4;

  private final String key;
  private final LongSupplier clockNs;
  private final long patienceSeconds;
  private ChannelState state = ChannelState.CONNECTING;
  private Sample latest = new Sample(0, "", false, 0, 0, 1, null);
  private byte @Nullable [] preview;
  private long heardNs;
  private long samples;
  private long previews;

  FollowedChannel(ChannelKey key, double rating, LongSupplier clockNs) {
    this.key = key.toString();
    this.clockNs = clockNs;
    // Each second's sample comes with a chance of the rating, so a low rating has long gaps.
    double gap = Math.log(FALSE_ALARM_CHANCE) / Math.log1p(-rating);
    patienceSeconds = Math.max(MIN_PATIENCE_SECONDS, (long) Math.ceil(gap));
    heardNs = clockNs.getAsLong();
  }

  @Override
  public synchronized void onState(ChannelState state) {
    this.state = state;
  }

  @Override
  public synchronized void onSample(Sample sample) {
    // Gossip reorders samples by a few seconds. A longer step back is a restarted source.
    long behind = latest.number() - sample.number();
    if (behind <= 0 || behind > MAX_REORDERING) {
      latest = sample;
    }
    heardNs = clockNs.getAsLong();
    samples++;
    if (sample.thumbnail() != null) {
      preview = sample.thumbnail();
      previews++;
    }
  }

  synchronized byte @Nullable [] preview() {
    return preview;
  }

  synchronized Reading read() {
    long quietSeconds = (clockNs.getAsLong() - heardNs) / Nanos.SECOND;
    return new Reading(
        key,
        latest.title().isBlank() ? "Channel " + key.substring(0, 8) : SafeText.of(latest.title()),
        health(quietSeconds),
        latest.audience(),
        latest.streamBitsPerSecond(),
        latest.continuity(),
        samples,
        quietSeconds,
        previews);
  }

  private Health health(long quietSeconds) {
    return switch (state) {
      case ENDED -> Health.ENDED;
      case UNKNOWN_CHANNEL -> Health.NOT_FOUND;
      case LOCKED -> Health.LOCKED;
      default -> {
        if (quietSeconds >= patienceSeconds) {
          yield Health.SILENT;
        }
        yield samples == 0 ? Health.CONNECTING : latest.live() ? Health.LIVE : Health.NO_INPUT;
      }
    };
  }
}
