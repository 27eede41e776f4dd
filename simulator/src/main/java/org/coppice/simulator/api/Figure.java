package org.coppice.simulator.api;

import org.jspecify.annotations.Nullable;

/**
 * One measured value.
 *
 * @param name the same for every seed, so that seeds line up
 * @param value NaN if nothing was sampled, which misses any target
 * @param published what a paper gives for it
 */
public record Figure(
    String name,
    double value,
    FigureUnit unit,
    @Nullable Target target,
    @Nullable Double published) {

  /**
   * A bound that the value must keep.
   *
   * @param isOnMean it binds the mean over a study's seeds, and no single trial
   */
  public record Target(boolean isFloor, double bound, boolean isOnMean) {}

  public static Figure of(String name, double value, FigureUnit unit) {
    return new Figure(name, value, unit, null, null);
  }

  public Figure atLeast(double bound) {
    return new Figure(name, value, unit, new Target(true, bound, false), published);
  }

  public Figure atMost(double bound) {
    return new Figure(name, value, unit, new Target(false, bound, false), published);
  }

  public Figure meanAtLeast(double bound) {
    return new Figure(name, value, unit, new Target(true, bound, true), published);
  }

  public Figure meanAtMost(double bound) {
    return new Figure(name, value, unit, new Target(false, bound, true), published);
  }

  /** The same figure with another value, such as its mean. */
  Figure with(double other) {
    return new Figure(name, other, unit, target, published);
  }

  public boolean isJudgedOnMean() {
    return target != null && target.isOnMean();
  }

  /** Whether this value alone fails its trial. */
  public boolean failsTrial() {
    return !isJudgedOnMean() && !isMet();
  }

  public Figure inPaper(double figure) {
    return new Figure(name, value, unit, target, figure);
  }

  /** True also for a figure with no target. */
  public boolean isMet() {
    return target == null || (target.isFloor() ? value >= target.bound() : value <= target.bound());
  }

  /** The target in words, or nothing. */
  public String targetText() {
    if (target == null) {
      return "";
    }
    String bound = (target.isFloor() ? ">= " : "<= ") + unit.format(target.bound());
    return target.isOnMean() ? "mean " + bound : bound;
  }
}
