package org.coppice.benchmarks.fanout;

import static org.coppice.benchmarks.lab.Row.text;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.coppice.benchmarks.lab.Commands;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.LabProcess;
import org.coppice.benchmarks.lab.Row;
import org.coppice.benchmarks.lab.Row.Verdict;
import org.coppice.overlay.identity.Layout;
import org.coppice.overlay.time.Nanos;

/** A relay's memory over half an hour in which two of its 200 children are replaced each second. */
public final class Churn {
  private static final int SAMPLES = 30;
  private static final double FLAT = 1.05;

  private Churn() {}

  public static List<Row> run(Lab lab) throws IOException {
    Crowd crowd = lab.own(new Crowd(Layout.DEFAULT, 128_000, Nanos.millis(20)));
    LabProcess relay = Commands.mirror(lab, crowd.key());
    crowd.gather(FanOut.CHILDREN);
    int swapsPerSample = 6 * lab.seconds();
    double[] megabytes = new double[SAMPLES];
    for (int sample = 0; sample < SAMPLES; sample++) {
      for (int swap = 0; swap < swapsPerSample; swap++) {
        crowd.replaceOne();
        crowd.run(Nanos.millis(500));
      }
      megabytes[sample] = relay.residentMegabytes();
      System.err.println(text("  %.1f MB, %d children fed", megabytes[sample], crowd.fed()));
    }
    // A relay that had stopped taking newcomers would have a flat memory too.
    crowd.gather(FanOut.CHILDREN);

    double early = Arrays.stream(megabytes, 5, 10).average().orElseThrow();
    double late = Arrays.stream(megabytes, SAMPLES - 5, SAMPLES).average().orElseThrow();
    return List.of(
        new Row(
            text(
                "A relay's memory in the second and the last sixth of %.0f minutes and %d joins",
                SAMPLES * swapsPerSample / 120.0, SAMPLES * swapsPerSample),
            text("%.0f MB, %.0f MB", early, late),
            "",
            "within 5%",
            "",
            Verdict.of(late <= FLAT * early)));
  }
}
