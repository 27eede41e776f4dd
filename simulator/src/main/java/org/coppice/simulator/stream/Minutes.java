package org.coppice.simulator.stream;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.coppice.overlay.api.ChannelListener;
import org.coppice.overlay.api.ChatLine;
import org.coppice.overlay.time.Nanos;
import org.coppice.simulator.api.Figure;
import org.coppice.simulator.api.FigureUnit;
import org.coppice.simulator.api.Result;
import org.coppice.simulator.world.World;

/** What was said in a chat and what each node showed, judged against what the source showed. */
public final class Minutes {
  public static final double LINE_GAP_SECONDS = 0.5;
  public static final double DRAIN_SECONDS = 10;

  private static final int HISTORY_LINES = 100;

  /** The history is counted back from a moment within the first seconds of a stay. */
  private static final int JOINING_LINES = 10;

  private record Said(long atNs, BooleanSupplier isPresent) {}

  private final LongSupplier clock;
  private final List<String> order = new ArrayList<>();
  private final List<Ear> ears = new ArrayList<>();
  private final Map<String, Said> said = new LinkedHashMap<>();
  private long firstNs = Nanos.NEVER;
  private long lastNs;
  private int tried;

  /** What one viewer has shown, and when. */
  private final class Ear implements ChannelListener {
    final BooleanSupplier isPresent;
    final long joinedNs = clock.getAsLong();
    final int linesBefore = order.size();
    final List<String> texts = new ArrayList<>();
    final List<Long> shownNs = new ArrayList<>();

    Ear(BooleanSupplier isPresent) {
      this.isPresent = isPresent;
    }

    @Override
    public void onChat(ChatLine line) {
      texts.add(line.text());
      shownNs.add(clock.getAsLong());
    }
  }

  public Minutes(LongSupplier clock) {
    this.clock = clock;
  }

  public ChannelListener forSource() {
    return new ChannelListener() {
      @Override
      public void onChat(ChatLine line) {
        order.add(line.text());
      }
    };
  }

  /** For a viewer that joins now, and counts if it is present in the end. */
  public ChannelListener forViewer(BooleanSupplier isPresent) {
    Ear ear = new Ear(isPresent);
    ears.add(ear);
    return ear;
  }

  /** Has a viewer say the next line, which it may refuse. */
  public void say(Predicate<String> speaker, BooleanSupplier isPresent) {
    String text = "line " + tried++ + ", of an ordinary length";
    lastNs = clock.getAsLong();
    firstNs = Math.min(firstNs, lastNs);
    if (speaker.test(text)) {
      said.put(text, new Said(lastNs, isPresent));
    }
  }

  public Result judge() {
    long unordered =
        said.entrySet().stream()
            .filter(it -> it.getValue().isPresent().getAsBoolean() && !order.contains(it.getKey()))
            .count();
    long forged =
        ears.stream()
            .flatMap(ear -> ear.texts.stream())
            .filter(it -> !said.containsKey(it))
            .count();
    Stream<Ear> late = present().filter(ear -> ear.joinedNs > firstNs && ear.joinedNs < lastNs);
    return new Result()
        .add(Figure.of("lines said", said.size(), FigureUnit.NUMBER).atLeast(0.9 * tried))
        .add(
            Figure.of(
                    "lines of those who stayed that got no place",
                    (double) unordered,
                    FigureUnit.NUMBER)
                .atMost(0))
        .add(
            share(
                "those who stayed have all lines, in one order",
                stayers(),
                ear -> ear.texts.equals(order)))
        .add(share("latecomers have the history, and all lines since", late, this::hasHistory))
        .add(Figure.of("forged lines shown", (double) forged, FigureUnit.NUMBER).atMost(0))
        .add(delay("median", 0.5));
  }

  /** Over every line at every viewer that stayed. */
  public Figure delay(String name, double quantile) {
    DoubleStream.Builder seconds = DoubleStream.builder();
    for (Ear ear : stayers().toList()) {
      for (int i = 0; i < ear.texts.size(); i++) {
        Said line = said.get(ear.texts.get(i));
        if (line != null) {
          seconds.add(World.seconds(ear.shownNs.get(i) - line.atNs()));
        }
      }
    }
    return Figure.of(
        "from saying to showing, " + name,
        Standard.quantile(seconds.build(), quantile),
        FigureUnit.SECONDS);
  }

  private boolean hasHistory(Ear ear) {
    int first = order.size() - ear.texts.size();
    return first >= 0
        && first <= Math.max(0, ear.linesBefore + JOINING_LINES - HISTORY_LINES)
        && ear.texts.size() >= Math.min(HISTORY_LINES, order.size())
        && ear.texts.equals(order.subList(first, order.size()));
  }

  private Stream<Ear> present() {
    return ears.stream().filter(ear -> ear.isPresent.getAsBoolean());
  }

  private Stream<Ear> stayers() {
    return present().filter(ear -> ear.joinedNs <= firstNs);
  }

  private static Figure share(String name, Stream<Ear> group, Predicate<Ear> isRight) {
    double share = group.mapToInt(ear -> isRight.test(ear) ? 1 : 0).average().orElse(Double.NaN);
    return Figure.of(name, share, FigureUnit.SHARE).atLeast(1);
  }
}
