package org.coppice.benchmarks.homes;

import static org.coppice.benchmarks.homes.Premises.Line.PORT_RESTRICTED;
import static org.coppice.benchmarks.homes.Premises.Line.RENTED;
import static org.coppice.benchmarks.homes.Premises.Line.SYMMETRIC;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coppice.benchmarks.lab.Build;
import org.coppice.benchmarks.lab.Lab;
import org.coppice.benchmarks.lab.Row;

/** Small audiences that have upload enough, but only if all of it can be used. */
public final class Ordinary {
  /** The next viewer arrives when this one plays, or after this long. */
  private static final long ARRIVAL_GAP_MS = 4000;

  private static final long SETTLING_MS = 3000;

  private record Home(Premises.Line line, String upload) {
    String describe() {
      return line == SYMMETRIC ? upload + " (symmetric)" : upload;
    }
  }

  private Ordinary() {}

  public static List<Row> run(Lab lab) throws IOException, InterruptedException {
    List<Home> natted = homes(PORT_RESTRICTED, "10M 10M 10M 0 10M 10M 0 10M");
    natted.addAll(homes(SYMMETRIC, "10M 10M"));
    return List.of(
        trial(lab, "Open viewers", "8M", homes(RENTED, "0 8M 8M 8M 0")),
        trial(lab, "Open viewers", "8M", homes(RENTED, "20M 0 0 0 0")),
        trial(lab, "Viewers behind NATs", "20M", natted));
  }

  private static List<Home> homes(Premises.Line line, String uploads) {
    return Stream.of(uploads.split(" "))
        .map(upload -> new Home(line, upload))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  private static Row trial(Lab parent, String who, String sourceUpload, List<Home> homes)
      throws IOException, InterruptedException {
    if (parent.order() != 0) {
      // Random's first draws are much alike for seeds that are close.
      Collections.shuffle(homes, new Random(new Random(parent.order()).nextLong()));
    }
    try (Lab lab = parent.trial()) {
      Town town = lab.own(new Town(lab));
      town.source(town.site(RENTED), "--upload " + sourceUpload);
      for (Home home : homes) {
        town.arrive(Build.CURRENT, town.site(home.line()), "--upload " + home.upload())
            .awaitStream(ARRIVAL_GAP_MS);
      }
      Thread.sleep(SETTLING_MS);
      String uploads = homes.stream().map(Home::describe).collect(Collectors.joining(", "));
      return town.watch()
          .timeliness(
              Row.text("%s arrive at a source of %s with uploads %s", who, sourceUpload, uploads),
              town.viewers());
    }
  }
}
