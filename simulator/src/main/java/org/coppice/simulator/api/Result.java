package org.coppice.simulator.api;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** What one trial found, in the order in which it is shown. */
public final class Result {
  private final List<Figure> figures = new ArrayList<>();
  private final List<Plot> plots = new ArrayList<>();
  private final List<Table> tables = new ArrayList<>();
  private final List<String> violations = new ArrayList<>();
  private String conditions = "";

  /** Says in a line what the run was made of, where the scenario's name does not. */
  public Result under(String description) {
    conditions = description;
    return this;
  }

  public String conditions() {
    return conditions;
  }

  public Result add(Figure figure) {
    figures.add(figure);
    return this;
  }

  public Result add(Plot plot) {
    plots.add(plot);
    return this;
  }

  public Result add(Table table) {
    tables.add(table);
    return this;
  }

  /** Records a broken invariant, which fails the trial. */
  public Result addViolation(String description) {
    violations.add(description);
    return this;
  }

  public List<Figure> figures() {
    return Collections.unmodifiableList(figures);
  }

  public List<Plot> plots() {
    return Collections.unmodifiableList(plots);
  }

  public List<Table> tables() {
    return Collections.unmodifiableList(tables);
  }

  public List<String> violations() {
    return Collections.unmodifiableList(violations);
  }

  public boolean passed() {
    return violations.isEmpty() && figures.stream().noneMatch(Figure::failsTrial);
  }
}
