package org.coppice.media.convert;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Tells the user and the players of each change of tracks, over all takes of a broadcast. */
final class TrackAnnouncer {
  private final Consumer<String> notes;
  private List<String> lastLines = List.of();
  private String lastLayout = "";
  private String lastLeftOut = "";
  private int tablesVersion = -1;

  TrackAnnouncer(Consumer<String> notes) {
    this.notes = notes;
  }

  /** Returns the tables' version: a new one for other tracks, or players would not read them. */
  synchronized int onTracks(List<TrackFormat> tracks, Recipe recipe) {
    List<String> lines = new ArrayList<>(recipe.notes());
    String held = tracks.stream().map(TrackFormat::describe).collect(Collectors.joining(" and "));
    lines.add(0, "The input holds " + held);
    if (!lines.equals(lastLines)) {
      lastLines = lines;
      lines.forEach(notes);
    }
    String layout = lines + " " + tracks.stream().map(TrackFormat::soundLayout).toList();
    if (!layout.equals(lastLayout)) {
      lastLayout = layout;
      tablesVersion++;
    }
    return tablesVersion;
  }

  synchronized void onLeftOut(NotMediaException reason) {
    String line = "A track is left out, as the input " + reason.getMessage();
    if (!line.equals(lastLeftOut)) {
      lastLeftOut = line;
      notes.accept(line);
    }
  }
}
