package dev.tiller.internal.method.pipal;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.part.barrier.Centering;
import dev.tiller.internal.part.barrier.ElasticSides;
import dev.tiller.internal.part.barrier.Sides;
import dev.tiller.internal.support.work.Vectors;

/**
 * The iterate of the penalty-interior-point subproblem (1.5), with its parameters. Variable bounds
 * are not penalized: they are barrier terms with the same mu.
 */
final class PenaltyState {
  /** The fraction-to-the-boundary parameter of Table 1. */
  private static final double TAU = 1e-2;

  /** A step that left a smaller share of a slack would leave mostly round-off. */
  private static final double LEAST_SHARE = 1e-10;

  /** The middle of an inequality's interval. A bound starts no higher, so as not to outweigh it. */
  private static final double MIDDLE = 0.5;

  /** A given multiplier is cut to this, so that it has room to move both ways. */
  private static final double GREATEST_GIVEN = 0.9;

  final SparseForm form;
  final ElasticSides elastic;
  final Sides sides;

  /** Each row's multiplier; the point's own y is this over rho. */
  final double[] lambda;

  /** The Jacobian's transpose times lambda. */
  final double[] constraintGradient;

  Iterate point;
  Iterate trial;
  double rho;
  double mu;

  /** v(x), the sum of the violations. */
  double violation;

  private final double[] work;

  PenaltyState(SparseForm form) {
    this.form = form;
    elastic = new ElasticSides(form.rows);
    sides = new Sides(form.bounds);
    lambda = new double[form.m];
    constraintGradient = new double[form.n];
    work = new double[form.n];
    point = form.newIterate();
    trial = form.newIterate();
  }

  /** Starts with every multiplier in the middle of its interval (section 4.1.5). */
  void startCold(Iterate start, double firstRho, double firstMu) {
    point.set(start);
    rho = firstRho;
    mu = firstMu;
    sides.measure(point.x);
    for (int k = 0; k < sides.count; k++) {
      sides.z[k] = Math.min(MIDDLE, mu / sides.gap[k]);
    }
    elastic.reset(point.constraints, mu);
    for (int k = 0; k < elastic.row.length; k++) {
      elastic.setMultiplier(k, elastic.floor[k] < 0 ? 0 : MIDDLE);
    }
    refresh();
  }

  /** Starts near the central path, with the multipliers that the given y implies. */
  void startWarm(Iterate start, double firstRho, double barrier) {
    point.set(start);
    rho = firstRho;
    mu = rho * barrier;
    form.transposeTimes(point, point.y, work);
    Vectors.add(work, 1, point.gradient, work);
    Centering.push(form.bounds, point.x, work, barrier);
    if (!form.evaluate(point) || !form.differentiate(point)) {
      point.set(start);
    }
    sides.measure(point.x);
    Centering.assign(sides, work, barrier);
    for (int k = 0; k < sides.count; k++) {
      sides.z[k] *= rho;
    }
    elastic.reset(point.constraints, mu);
    for (int k = 0; k < elastic.row.length; k++) {
      double given = rho * elastic.sign[k] * point.y[elastic.row[k]];
      given = Math.max(-GREATEST_GIVEN, Math.min(GREATEST_GIVEN, given));
      double least = mu / Math.max(elastic.gap[2 * k], Math.sqrt(barrier));
      elastic.setMultiplier(
          k, elastic.floor[k] < 0 ? given : Math.max(given, Math.min(MIDDLE, least)));
    }
    refresh();
  }

  /** Recomputes what follows from x, the multipliers and the parameters. */
  void refresh() {
    elastic.rowMultipliers(lambda);
    form.transposeTimes(point, lambda, constraintGradient);
    violation = form.rows.totalViolation(point.constraints);
    setParameters(rho, mu);
  }

  /** Sets the parameters, and resets the slacks (3.4). */
  void setParameters(double newRho, double newMu) {
    rho = newRho;
    mu = newMu;
    elastic.reset(point.constraints, mu);
    for (int i = 0; i < form.m; i++) {
      point.y[i] = lambda[i] / rho;
    }
  }

  /** Returns the share of each slack and multiplier that a step must leave, min(tau, mu). */
  double leastShare() {
    return Math.max(LEAST_SHARE, Math.min(TAU, mu));
  }

  /** Returns the max-norm of the residual in (4.2), for any parameters. */
  double error(double someRho, double someMu) {
    double centrality = Math.max(elastic.centralityError(someMu), sides.centralityError(someMu));
    return Math.max(dualError(someRho), centrality);
  }

  /** Returns the max-norm of the residual of (2.2a). */
  double dualError(double someRho) {
    Vectors.add(constraintGradient, someRho, point.gradient, work);
    sides.addMultipliers(work);
    return Vectors.maxNorm(work);
  }

  /** Multiplies rho, mu and every multiplier by a factor, which only lightens the penalty. */
  void magnify(double factor) {
    for (int k = 0; k < elastic.row.length; k++) {
      elastic.setMultiplier(k, factor * elastic.lambda[k]);
    }
    for (int k = 0; k < sides.count; k++) {
      sides.z[k] *= factor;
    }
    rho *= factor;
    mu *= factor;
    refresh();
  }

  /** Evaluates the functions at {@code x + length dx}; false if they are not finite. */
  boolean tryStep(double length, double[] dx) {
    Vectors.add(point.x, length, dx, trial.x);
    sides.measureTrial(trial.x, length, dx);
    return form.evaluate(trial);
  }

  /** Returns the merit function at the trial point less that at the current one. */
  double trialChange() {
    return rho * (trial.objective - point.objective)
        + elastic.trialChange(trial.constraints, mu, leastShare())
        + sides.trialChange(mu);
  }

  /** (3.11) and (3.13): moves to the trial point, which has been differentiated. */
  void accept(PenaltyStep step) {
    Iterate previous = point;
    point = trial;
    trial = previous;
    elastic.stepMultipliers(step.dualLength, step.elastic);
    sides.accept(step.dualLength, step.dz, mu);
    refresh();
  }
}
