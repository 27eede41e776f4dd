package org.coppice.overlay.time;

/** Allows {@code burst} at once and {@code perSecond} over time. It starts full. */
public final class TokenBucket {
  private double perSecond;
  private double burst;
  private double tokens;
  private long filledNs = Nanos.LONG_AGO;

  public TokenBucket(double perSecond, double burst) {
    this.perSecond = perSecond;
    this.burst = burst;
    this.tokens = burst;
  }

  public void setRate(double perSecond, double burst, long nowNs) {
    fill(nowNs);
    this.perSecond = perSecond;
    this.burst = burst;
    tokens = Math.min(tokens, burst);
  }

  /** Takes the amount if it is there. */
  public boolean take(double amount, long nowNs) {
    fill(nowNs);
    if (tokens < amount) {
      return false;
    }
    tokens -= amount;
    return true;
  }

  public double available(long nowNs) {
    fill(nowNs);
    return tokens;
  }

  /** Adds or takes tokens whatever is there, down to a debt of one burst. */
  public void adjust(double change, long nowNs) {
    fill(nowNs);
    tokens = Math.max(-burst, Math.min(burst, tokens + change));
  }

  /** How long until the amount is there. */
  public long waitNs(double amount, long nowNs) {
    fill(nowNs);
    return tokens >= amount ? 0 : 1 + (long) ((amount - tokens) / perSecond * Nanos.SECOND);
  }

  private void fill(long nowNs) {
    if (nowNs > filledNs) {
      tokens = Math.min(burst, tokens + (nowNs - filledNs) * perSecond / Nanos.SECOND);
      filledNs = nowNs;
    }
  }
}
