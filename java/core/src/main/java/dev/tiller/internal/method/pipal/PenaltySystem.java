package dev.tiller.internal.method.pipal;

import dev.tiller.internal.part.barrier.Sides;
import dev.tiller.internal.part.kkt.InertiaCorrection;
import dev.tiller.internal.part.kkt.KktSystem;
import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/**
 * Newton's equations (3.1), with the slacks eliminated. A face contributes {@code D = r / (lambda -
 * floor) + s / (1 - lambda)}, and the two faces of a range share a row. The matrix is divided by
 * rho, so that the Hessian shift keeps its meaning as rho falls.
 *
 * <p>The right side is linear in rho and mu, so three solves give the step for every pair (4.3).
 */
final class PenaltySystem {
  private static final double REGULARIZATION = 1e-12;

  final InertiaCorrection correction;

  private final PenaltyState state;
  private final KktSystem kkt;
  private final Faces faces;
  private final int n;
  private final int m;
  private final double[] compliance;
  private final double[] rightSide;
  private final double[] work;
  private final double[] rows;

  /** The solutions at the matrix's parameters, per unit of rho, and per unit of mu. */
  private final double[][] basis;

  private final double[][] basisImage;
  private final double[][] gram = new double[3][3];
  private double matrixRho;
  private double matrixMu;

  /** The slacks at the matrix's mu, which (4.3) needs frozen. */
  private final double[] r;

  private final double[] s;

  PenaltySystem(PenaltyState state, KktSystem kkt) {
    this.state = state;
    this.kkt = kkt;
    correction = new InertiaCorrection(kkt);
    faces = state.faces;
    n = state.form.n;
    m = state.form.m;
    compliance = new double[faces.count];
    r = new double[faces.count];
    s = new double[faces.count];
    rightSide = new double[n + m];
    work = new double[n + m];
    rows = new double[m];
    basis = new double[3][n + m];
    basisImage = new double[3][m];
  }

  /** Step 4: evaluates the Hessian (3.2) and shifts it until (3.5) holds; false if none will. */
  boolean factor(double leastShift) {
    matrixRho = state.rho;
    matrixMu = state.mu;
    Vectors.copy(faces.r, r);
    Vectors.copy(faces.s, s);
    kkt.update(state.point, 1, state.point.y);
    double[] diagonal = kkt.diagonal;
    Arrays.fill(diagonal, 0);
    state.sides.addCurvature(diagonal);
    for (int k = 0; k < faces.count; k++) {
      compliance[k] = r[k] / faces.above[k] + s[k] / faces.below[k];
      diagonal[n + faces.row[k]] += 1 / compliance[k];
    }
    for (int k = 0; k < n + m; k++) {
      diagonal[k] = k < n ? diagonal[k] / matrixRho : matrixRho / diagonal[k];
    }
    return correction.factor(leastShift, REGULARIZATION);
  }

  /**
   * Solves at the matrix's parameters; false if that fails.
   *
   * @param forAllPairs whether to prepare {@link #step} for other parameters too
   */
  boolean solve(boolean forAllPairs) {
    boolean solved;
    do {
      solved =
          solve(0, matrixRho, matrixMu, 1)
              && (!forAllPairs || (solve(1, 1, 0, 0) && solve(2, 0, 1, 0)));
    } while (correction.revise());
    if (forAllPairs) {
      measureCurvature();
    } else {
      for (int b = 1; b < 3; b++) {
        Arrays.fill(basis[b], 0);
        Arrays.fill(basisImage[b], 0);
      }
    }
    return solved;
  }

  /** Solves for the right side {@code rho A + mu B + constant C}. */
  private boolean solve(int slot, double rho, double mu, double constant) {
    Arrays.fill(rightSide, 0);
    for (int j = 0; j < n; j++) {
      rightSide[j] = -(rho * state.point.gradient[j] + constant * state.pull[j]);
    }
    state.sides.subtractGradient(mu, rightSide);
    for (int k = 0; k < faces.count; k++) {
      rightSide[n + faces.row[k]] += faces.sign[k] * drive(k, mu, constant) / compliance[k];
    }
    for (int k = 0; k < n + m; k++) {
      rightSide[k] *= k < n ? 1 / matrixRho : kkt.diagonal[k] / matrixRho;
    }
    if (!kkt.solve(rightSide, basis[slot])) {
      return false;
    }
    state.form.jacobian.times(state.point.jacobian, basis[slot], basisImage[slot]);
    return true;
  }

  /** The right side t of a face's equation {@code dc - D dLambda = t}. */
  private double drive(int k, double mu, double constant) {
    return constant * (r[k] - s[k]) + mu * (1 / faces.below[k] - 1 / faces.above[k]);
  }

  /** The inner products of the three solutions in the matrix of the model q of section 3.2. */
  private void measureCurvature() {
    for (int a = 0; a < 3; a++) {
      kkt.hessianTimes(basis[a], work);
      for (int b = 0; b <= a; b++) {
        double sum = 0;
        for (int j = 0; j < n; j++) {
          sum += (work[j] + (kkt.diagonal[j] + correction.shift()) * basis[a][j]) * basis[b][j];
        }
        for (int i = 0; i < m; i++) {
          sum +=
              basisImage[a][i]
                  * basisImage[b][i]
                  / (kkt.diagonal[n + i] + correction.regularization());
        }
        gram[a][b] = matrixRho * sum;
        gram[b][a] = gram[a][b];
      }
    }
  }

  /** Returns the curvature per squared length along a step, in the units of the shift. */
  double curvatureAlong(PenaltyStep step) {
    kkt.hessianTimes(step.dx, work);
    double sum = 0;
    for (int j = 0; j < n; j++) {
      sum += (work[j] + (kkt.diagonal[j] + correction.shift()) * step.dx[j]) * step.dx[j];
    }
    for (int i = 0; i < m; i++) {
      sum += step.dc[i] * step.dc[i] / (kkt.diagonal[n + i] + correction.regularization());
    }
    return sum / Vectors.dot(step.dx, step.dx);
  }

  /** Returns the curvature of the model q along a step. */
  double curvature(PenaltyStep step) {
    double sum = 0;
    for (int a = 0; a < 3; a++) {
      sum += step.weights[a] * Vectors.dot(gram[a], step.weights);
    }
    return sum;
  }

  /** (4.3): writes the step for a pair of parameters, and the lengths (3.9) and (3.12) allow. */
  void step(double rho, double mu, PenaltyStep step) {
    double byRho = rho - matrixRho;
    double byMu = mu - matrixMu;
    step.weights[0] = 1;
    step.weights[1] = byRho;
    step.weights[2] = byMu;
    for (int k = 0; k < n + m; k++) {
      work[k] = basis[0][k] + byRho * basis[1][k] + byMu * basis[2][k];
    }
    for (int i = 0; i < m; i++) {
      step.dc[i] = basisImage[0][i] + byRho * basisImage[1][i] + byMu * basisImage[2][i];
    }
    Vectors.copy(work, step.dx);
    recoverFaces(mu, step);
    Sides sides = state.sides;
    sides.dualStep(mu, step.dx, step.dz);
    double fraction = 1 - state.leastShare();
    double slackLength =
        Math.min(Sides.limit(r, 1, step.dr, fraction), Sides.limit(s, 1, step.ds, fraction));
    step.reach = sides.primalLimit(step.dx, fraction);
    step.primalLength = Math.min(slackLength, step.reach);
    step.dualLength =
        Math.min(faces.dualLimit(step.dLambda, fraction), sides.dualLimit(step.dz, fraction));
  }

  private void recoverFaces(double mu, PenaltyStep step) {
    for (int k = 0; k < faces.count; k++) {
      int i = faces.row[k];
      double rowStep = matrixRho * work[n + i];
      if (k + 1 < faces.count && faces.row[k + 1] == i) {
        // The softer face of a range follows from its own equation; the stiffer takes the rest.
        int soft = compliance[k] > compliance[k + 1] ? k : k + 1;
        int stiff = 2 * k + 1 - soft;
        step.dLambda[soft] =
            (faces.sign[soft] * step.dc[i] - drive(soft, mu, 1)) / compliance[soft];
        step.dLambda[stiff] = faces.sign[stiff] * rowStep + step.dLambda[soft];
      } else if (k == 0 || faces.row[k - 1] != i) {
        step.dLambda[k] = faces.sign[k] * rowStep;
      }
      step.dr[k] = (mu - r[k] * step.dLambda[k]) / faces.above[k] - r[k];
      step.ds[k] = (mu + s[k] * step.dLambda[k]) / faces.below[k] - s[k];
    }
  }

  /** Returns the reduction (3.14) that a step promises in the linear model with rho = 0. */
  double feasibilityReduction(double mu, PenaltyStep step) {
    double slope = state.sides.slope(mu, step.dx);
    for (int k = 0; k < faces.count; k++) {
      slope += (-faces.floor[k] - mu / r[k]) * step.dr[k] + (1 - mu / s[k]) * step.ds[k];
    }
    return -step.primalLength * slope;
  }

  /** Returns the quality function (3.20) of a step, shortened to the boundary. */
  double quality(double rho, PenaltyStep step) {
    double alpha = step.primalLength;
    double beta = step.dualLength;
    double worst = 0;
    double[] dual = rightSide;
    Vectors.copy(state.lambda, rows);
    for (int k = 0; k < faces.count; k++) {
      double change = beta * step.dLambda[k];
      rows[faces.row[k]] += faces.sign[k] * change;
      worst = Math.max(worst, (r[k] + alpha * step.dr[k]) * (faces.above[k] + change));
      worst = Math.max(worst, (s[k] + alpha * step.ds[k]) * (faces.below[k] - change));
    }
    state.form.transposeTimes(state.point, rows, dual);
    Sides sides = state.sides;
    for (int k = 0; k < sides.count; k++) {
      double z = sides.z[k] + beta * step.dz[k];
      dual[sides.index[k]] -= sides.sign[k] * z;
      worst = Math.max(worst, z * (sides.gap[k] + alpha * sides.sign[k] * step.dx[sides.index[k]]));
    }
    // The paper leaves out the Hessian, and so credits a smaller mu with a dual error it cannot
    // have.
    kkt.hessianTimes(step.dx, work);
    for (int j = 0; j < n; j++) {
      double bend = alpha * matrixRho * work[j];
      worst = Math.max(worst, Math.abs(dual[j] + bend + rho * state.point.gradient[j]));
    }
    return worst;
  }

  /**
   * Writes the step that corrects a trial point for the constraints' curvature: the same matrix,
   * with the error of the linearization as the right side. False if the solve fails.
   */
  boolean correct(double length, PenaltyStep step, double[] dx) {
    Arrays.fill(rightSide, 0, n, 0);
    for (int i = 0; i < m; i++) {
      rightSide[n + i] =
          state.point.constraints[i] + length * step.dc[i] - state.trial.constraints[i];
    }
    if (!kkt.solve(rightSide, work)) {
      return false;
    }
    Vectors.add(work, length, step.dx, dx);
    return true;
  }
}
