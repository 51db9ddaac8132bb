package dev.tiller.internal.diagnosis;

import dev.tiller.internal.driver.Session;
import dev.tiller.internal.form.DerivativePatterns;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.Problem;
import dev.tiller.solve.Conflict;
import dev.tiller.solve.Finding;
import dev.tiller.solve.Finding.Kind;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Option;
import dev.tiller.solve.Options;
import dev.tiller.solve.Result;
import dev.tiller.solve.Status;
import java.util.BitSet;
import java.util.List;

/**
 * Reduces an infeasible problem by a deletion filter: whatever can be left out while the rest stays
 * infeasible, is. Members go in runs that grow while that succeeds, and each certificate suggests a
 * short cut. A member is a row, by its index, or both bounds of a variable, after the rows.
 */
public final class ConflictFilter {
  private enum Verdict {
    FEASIBLE,
    INFEASIBLE,
    OPEN
  }

  /** A certificate's weights below this share of the largest are round-off. */
  private static final double NOISE = 1e-12;

  /** There are many solves, and one that has decided nothing by now seldom does. */
  private static final int MOST_ITERATIONS = 300;

  private final Problem problem;
  private final UserStage user;
  private final Options options;
  private final int m;
  private final long began = System.nanoTime();

  /** A conflict among nonlinear rows is local, so it must show from each of these points. */
  private final List<double[]> starts;

  /** The members of the smallest set found infeasible, and the result that shows it. */
  private BitSet members = new BitSet();

  private Result evidence;

  /** The members that could not be left out. */
  private final BitSet settled = new BitSet();

  private boolean irreducible = true;

  private ConflictFilter(Problem problem, Result infeasible, Options options) {
    this.problem = problem;
    this.options = options;
    user = new UserStage.Matrices(problem, new DerivativePatterns(problem));
    m = user.rows().size();
    evidence = infeasible;
    double[] start = user.start(null).x();
    if (infeasible.status() != Status.INFEASIBLE) {
      throw new IllegalArgumentException(
          "a conflict needs an infeasible result, but this one is " + infeasible.status());
    }
    if (infeasible.x().length != start.length || infeasible.multipliers().length != m) {
      throw new IllegalArgumentException("the result belongs to a problem of another size");
    }
    user.variables().pushInside(start, 0);
    starts = List.of(infeasible.x(), start);
    for (int k = 0; k < m + start.length; k++) {
      members.set(k, k < m ? !user.rows().isFree(k) : !user.variables().isFree(k - m));
    }
  }

  /** Returns the smallest conflict that the options' time limit allows to be found. */
  public static Finding reduce(Problem problem, Result infeasible, Options options) {
    var filter = new ConflictFilter(problem, infeasible, options);
    filter.filter();
    return filter.describe();
  }

  private void filter() {
    dropIdleBounds();
    followCertificate();
    int run = 1;
    while (members.stream().anyMatch(k -> !settled.get(k))) {
      if (secondsLeft() <= 0 || Thread.currentThread().isInterrupted()) {
        irreducible = false;
        return;
      }
      int[] leaving = members.stream().filter(k -> !settled.get(k)).limit(run).toArray();
      var rest = (BitSet) members.clone();
      for (int k : leaving) {
        rest.clear(k);
      }
      Verdict verdict = narrowTo(rest);
      if (verdict == Verdict.INFEASIBLE) {
        followCertificate();
        run = 2 * leaving.length;
      } else if (leaving.length > 1) {
        run = leaving.length / 2;
      } else {
        settled.set(leaving[0]);
        irreducible &= verdict == Verdict.FEASIBLE;
        run = 1;
      }
    }
  }

  /**
   * Tries what the certificate names, and else every row that it weighs at all, with all bounds.
   */
  private void followCertificate() {
    var named = new BitSet();
    for (Conflict conflict : evidence.conflicts()) {
      named.set(conflict.index() + (conflict.kind() == Conflict.Kind.BOUND ? m : 0));
    }
    double[] weights = evidence.multipliers();
    double least = NOISE * Vectors.maxNorm(weights);
    var weighed = new BitSet();
    members.stream().filter(k -> k >= m || Math.abs(weights[k]) > least).forEach(weighed::set);
    for (BitSet hint : List.of(named, weighed)) {
      hint.or(settled);
      hint.and(members);
      if (hint.equals(members) || narrowTo(hint) == Verdict.INFEASIBLE) {
        return;
      }
    }
  }

  /** Solves a subset, which becomes the set in hand if it is infeasible. */
  private Verdict narrowTo(BitSet subset) {
    if (subset.get(0, m).isEmpty()) {
      return Verdict.FEASIBLE; // bounds alone never conflict
    }
    Result refusal = null;
    for (double[] start : starts) {
      Result result;
      try (var session = new Session(new Subsystem(problem, subset, start), quietOptions())) {
        result = session.solve(null);
      }
      if (result.status() == Status.OPTIMAL || result.status() == Status.FEASIBLE) {
        return Verdict.FEASIBLE;
      }
      refusal = result.status() == Status.INFEASIBLE ? result : refusal;
      if (result.isInfeasibilityProven()) {
        break;
      }
    }
    if (refusal == null) {
      return Verdict.OPEN;
    }
    members = subset;
    dropIdleBounds();
    evidence = refusal;
    return Verdict.INFEASIBLE;
  }

  private void dropIdleBounds() {
    BitSet used = Subsystem.variablesOf(problem, members);
    members.get(m, Math.max(m, members.length())).stream()
        .filter(j -> !used.get(j))
        .forEach(j -> members.clear(m + j));
  }

  private double secondsLeft() {
    return options.get(GeneralOptions.TIME_LIMIT) - (System.nanoTime() - began) / 1e9;
  }

  /** Returns the options with the time that is left, and with no log, listener or warm start. */
  private Options quietOptions() {
    Options.Builder quiet = Options.builder();
    Options.declared().forEach(option -> copy(option, quiet));
    quiet.iterationLimit(Math.min(MOST_ITERATIONS, options.get(GeneralOptions.ITERATION_LIMIT)));
    return quiet.set(GeneralOptions.TIME_LIMIT, Math.max(Double.MIN_NORMAL, secondsLeft())).build();
  }

  private <T> void copy(Option<T> option, Options.Builder to) {
    to.set(option, options.get(option));
  }

  private Finding describe() {
    int[] rows = members.get(0, m).stream().toArray();
    int[] variables = members.stream().filter(k -> k >= m).map(k -> k - m).toArray();
    String message =
        (evidence.isInfeasibilityProven() ? "no point satisfies " : "no point was found for ")
            + Found.list(rows, "constraint", user::rowName)
            + (variables.length == 0
                ? ""
                : " within the bounds of " + Found.list(variables, "variable", user::variableName))
            + (irreducible ? "" : "; fewer may suffice");
    return new Found(
        irreducible ? Kind.IRREDUCIBLE_CONFLICT : Kind.CONFLICT, rows, variables, message);
  }
}
