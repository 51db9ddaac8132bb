package dev.tiller.solve;

import dev.tiller.internal.support.text.SolutionTable;
import dev.tiller.model.Constraint;
import dev.tiller.model.Expression;
import dev.tiller.model.Variable;
import java.time.Duration;
import java.util.List;

/**
 * The outcome of a solve, in the problem's own units. Immutable; arrays are returned as copies.
 * Implemented by the library only; methods may be added.
 *
 * <p>Multipliers satisfy {@code grad f = J'y + z} for either sense, so each is the rate at which
 * the optimum changes with the bound that holds it. In a minimization that is at least 0 at a lower
 * bound and at most 0 at an upper one; in a maximization, the reverse. An infeasible result holds a
 * certificate instead: {@code J'y + z = 0}, with the signs of a minimization.
 */
public interface Result {
  /** Returns what kind of point this is. */
  Status status();

  /** Returns why the run ended. */
  Termination termination();

  /** Returns whether the status is {@link Status#OPTIMAL}. */
  default boolean isOptimal() {
    return status() == Status.OPTIMAL;
  }

  /** Returns whether the point satisfies the constraints and bounds within the tolerance. */
  default boolean isFeasible() {
    return status() != Status.INFEASIBLE && status() != Status.UNDECIDED;
  }

  /** Returns the outcome of the second-order test. */
  SecondOrder secondOrder();

  /** Returns the outcome in one line, with the cause of a failure. */
  String message();

  /** Returns the objective at {@link #x}. */
  double objective();

  /** Returns the point: the solution, the least violation, or else the best point seen. */
  double[] x();

  /** Returns the constraint functions at {@link #x}. */
  double[] constraintValues();

  /** Returns y, a multiplier for each constraint. */
  double[] multipliers();

  /** Returns z, one multiplier for the two bounds of each variable. */
  double[] boundMultipliers();

  /** Returns the value of a variable or expression of the model that was solved. */
  double value(Expression expression);

  /** Returns the values of variables or expressions of the model that was solved. */
  default double[] values(Expression... expressions) {
    double[] values = new double[expressions.length];
    for (int k = 0; k < values.length; k++) {
      values[k] = value(expressions[k]);
    }
    return values;
  }

  /** Returns the values of a matrix of variables or expressions of the model that was solved. */
  default double[][] values(Expression[][] rows) {
    double[][] values = new double[rows.length][];
    for (int k = 0; k < values.length; k++) {
      values[k] = values(rows[k]);
    }
    return values;
  }

  /** Returns the multiplier of a constraint of the model that was solved. */
  double multiplier(Constraint constraint);

  /** Returns the multiplier of the bounds of a variable of the model that was solved. */
  double multiplier(Variable variable);

  /** Returns the errors of the point, from the final check. */
  Residuals residuals();

  /** Returns what conflicts in an infeasible result, most violated first; otherwise nothing. */
  List<Conflict> conflicts();

  /**
   * Returns whether the status is {@link Status#INFEASIBLE} and the conflict lies among linear
   * constraints and bounds alone, so that no point anywhere is feasible. Any other conflict is
   * local evidence: a different start may find a feasible point. A term that a parameter of 0
   * switches off does not count. Callbacks are linear only where {@link
   * dev.tiller.problem.ProblemStatement#isLinear} says so.
   */
  default boolean isInfeasibilityProven() {
    return false;
  }

  /**
   * Returns the distinct local optima that a {@linkplain GeneralOptions#MULTISTART multistart}
   * reached, best first; empty after a single start. Better ones may exist. Points that differ by
   * more than 0.1% of a variable's size are distinct, even if their objectives are equal.
   */
  default List<LocalOptimum> localOptima() {
    return List.of();
  }

  /** Returns the iterations of all phases. */
  default int iterations() {
    return (int) count(Count.ITERATIONS);
  }

  /** Returns one of the counts. */
  long count(Count count);

  /** Returns the wall time of the whole solve. */
  Duration time();

  /** Returns the wall time of one phase. The phases add up to {@link #time()}. */
  Duration time(Phase phase);

  /** Returns the method that was asked for. */
  Method method();

  /** Returns the methods that really ran, in the order of their first use. */
  List<Method> methodsRun();

  /** Returns the name of the backend that really ran. */
  String backend();

  /**
   * Returns remarks on the run, such as why the native backend was not used, and on likely slips in
   * a model, such as a variable that is used nowhere.
   */
  List<String> notes();

  /**
   * Returns this point and its multipliers as the start of another solve. That of a model still
   * serves after the model has gained variables or constraints.
   */
  default WarmStart asWarmStart() {
    double[] y = multipliers();
    return status() == Status.INFEASIBLE
        ? WarmStart.of(x(), new double[y.length])
        : WarmStart.of(x(), y, boundMultipliers());
  }

  /**
   * Returns the outcome, and a line for each variable and constraint: its name, value, bounds as
   * they were in the solve, multiplier and activity. That is "at lower" or "at upper" where a bound
   * holds it, "fixed", "equality", "violated" or "undefined". The layout may change.
   */
  default String table() {
    double[] x = x();
    double[] z = boundMultipliers();
    double[] c = constraintValues();
    double[] y = multipliers();
    return new SolutionTable()
        .section("Variable", x.length, j -> SolutionTable.Row.bare("x[" + j + "]", x[j], z[j]))
        .section("Constraint", c.length, i -> SolutionTable.Row.bare("c[" + i + "]", c[i], y[i]))
        .under(message());
  }

  /** Returns a report of several lines: outcome, errors, counts and times. */
  String summary();
}
