package dev.tiller.internal.run;

import dev.tiller.internal.form.BoundsAsConstraints;
import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.FirstOrderData;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.problem.Bounds;
import dev.tiller.solve.Conflict;
import dev.tiller.solve.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Decides what kind of point a run holds, from a fresh evaluation of the user's own unscaled
 * problem. No method's verdict reaches the user any other way.
 */
final class FinalCheck {
  /** A certificate's weights below this fraction of the largest are noise, not conflicts. */
  private static final double LEAST_WEIGHT = 1e-4;

  final Status status;
  final Errors errors;
  final double objective;
  final double[] x;
  final double[] constraints;
  final double[] multipliers;
  final double[] boundMultipliers;
  final List<Conflict> conflicts;

  FinalCheck(Run run) {
    StandardForm form = run.form;
    FirstOrderData point = form.evaluateOriginal(run.best.x, run.best.y);
    Box variables = form.reduction.variables;
    errors = Errors.of(point, variables, form.reduction.constraints);
    status = classify(run, point);
    objective = form.sign() * point.objective + 0.0;
    x = point.x;

    double sign = status == Status.INFEASIBLE ? 1 : form.sign();

    boundMultipliers = point.pull;
    for (int j = 0; j < x.length; j++) {
      double z = point.gradient[j] + point.pull[j];
      boolean held = Double.isFinite(z > 0 ? variables.lower[j] : variables.upper[j]);
      boundMultipliers[j] = held && Double.isFinite(z) ? sign * z + 0.0 : 0;
    }
    int own = point.y.length;
    if (form.statement() instanceof BoundsAsConstraints penalized) {
      own = penalized.ownConstraints();
      for (int i = own; i < point.y.length; i++) {
        boundMultipliers[penalized.variableOf(i)] -= sign * point.y[i];
      }
    }
    constraints = Arrays.copyOf(point.constraints, own);
    multipliers = new double[own];
    for (int i = 0; i < own; i++) {
      multipliers[i] = 0.0 - sign * point.y[i];
    }
    conflicts = status == Status.INFEASIBLE ? conflicts(form) : List.of();
  }

  private Status classify(Run run, FirstOrderData point) {
    Tolerances tolerances = run.tolerances;
    if (tolerances.isFeasible(errors)) {
      if (run.unbounded) {
        return Status.UNBOUNDED;
      }
      return tolerances.isAcceptable(errors) ? Status.OPTIMAL : Status.FEASIBLE;
    }
    Box variables = run.form.reduction.variables;
    Box rows = run.form.reduction.constraints;
    boolean certified =
        run.best.isCertificate()
            && Errors.certificate(point, variables, rows, tolerances.conflict())
                <= Tolerances.CERTIFICATE;
    return certified ? Status.INFEASIBLE : Status.UNDECIDED;
  }

  private List<Conflict> conflicts(StandardForm form) {
    List<Conflict> found = new ArrayList<>();
    double least = LEAST_WEIGHT * Math.max(Vectors.maxNorm(multipliers), Double.MIN_NORMAL);
    Bounds bounds =
        (form.statement() instanceof BoundsAsConstraints penalized
                ? penalized.original()
                : form.statement())
            .variableBounds();
    for (int i = 0; i < multipliers.length; i++) {
      if (Math.abs(multipliers[i]) >= least) {
        double violation = form.reduction.constraints.violation(i, constraints[i]);
        String name = form.statement().constraintName(i);
        found.add(new Conflicting(Conflict.Kind.CONSTRAINT, i, name, multipliers[i], violation));
      }
    }
    for (int j = 0; j < x.length; j++) {
      if (Math.abs(boundMultipliers[j]) >= least) {
        double violation = Math.max(0, Math.max(bounds.lower(j) - x[j], x[j] - bounds.upper(j)));
        String name = form.statement().variableName(j);
        found.add(new Conflicting(Conflict.Kind.BOUND, j, name, boundMultipliers[j], violation));
      }
    }
    found.sort(Comparator.comparingDouble(Conflict::violation).reversed());
    return List.copyOf(found);
  }

  private record Conflicting(
      Conflict.Kind kind, int index, String name, double weight, double violation)
      implements Conflict {}
}
