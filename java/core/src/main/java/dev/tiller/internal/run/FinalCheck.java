package dev.tiller.internal.run;

import dev.tiller.internal.form.Box;
import dev.tiller.internal.form.FirstOrderData;
import dev.tiller.internal.form.Stage;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.support.work.Vectors;
import dev.tiller.solve.Conflict;
import dev.tiller.solve.Status;
import java.util.ArrayList;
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

  FinalCheck(Run run, UserStage user, FirstOrderData point) {
    Box variables = user.variables();
    errors = Errors.of(point, variables, user.rows());
    status = classify(run, user, point);
    objective = user.sign * point.objective + 0.0;
    x = point.x;
    double sign = status == Status.INFEASIBLE ? 1 : user.sign;

    boundMultipliers = point.pull;
    for (int j = 0; j < x.length; j++) {
      double z = point.gradient[j] + point.pull[j];
      boolean held = Double.isFinite(z > 0 ? variables.lower[j] : variables.upper[j]);
      boundMultipliers[j] = held && Double.isFinite(z) ? sign * z + 0.0 : 0;
    }
    constraints = point.constraints;
    multipliers = new double[constraints.length];
    for (int i = 0; i < multipliers.length; i++) {
      multipliers[i] = 0.0 - sign * point.y[i];
    }
    conflicts = status == Status.INFEASIBLE ? conflicts(user) : List.of();
  }

  private Status classify(Run run, UserStage user, FirstOrderData point) {
    Tolerances tolerances = run.tolerances;
    if (tolerances.isFeasible(errors)) {
      if (run.unbounded) {
        return Status.UNBOUNDED;
      }
      return tolerances.isAcceptable(errors) ? Status.OPTIMAL : Status.FEASIBLE;
    }

    boolean certified =
        run.best.isCertificate()
            && Errors.certificate(point, user.variables(), user.rows(), tolerances.conflict())
                <= Tolerances.CERTIFICATE;
    return certified ? Status.INFEASIBLE : Status.UNDECIDED;
  }

  private List<Conflict> conflicts(Stage user) {
    List<Conflict> found = new ArrayList<>();
    double least = LEAST_WEIGHT * Math.max(Vectors.maxNorm(multipliers), Double.MIN_NORMAL);
    for (int i = 0; i < multipliers.length; i++) {
      if (Math.abs(multipliers[i]) >= least) {
        double violation = user.rows().violation(i, constraints[i]);
        String name = user.rowName(i);
        found.add(new Conflicting(Conflict.Kind.CONSTRAINT, i, name, multipliers[i], violation));
      }
    }
    for (int j = 0; j < x.length; j++) {
      if (Math.abs(boundMultipliers[j]) >= least) {
        double violation = user.variables().violation(j, x[j]);
        String name = user.variableName(j);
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
