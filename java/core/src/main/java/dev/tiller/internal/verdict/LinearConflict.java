package dev.tiller.internal.verdict;

import dev.tiller.internal.form.Iterate;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.internal.form.SparseForm;
import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * What is left of a certificate of infeasibility when it has to hold at any distance. Along linear
 * rows a small slope is no comfort: a variable that the weights leave with one, and no near bound,
 * can remove the violation by going far enough. So the rows of such a variable lose their weight,
 * which may free another variable, and so on.
 */
public final class LinearConflict {
  /** A variable is held if its rows' weighted entries cancel to this share. */
  private static final double CANCELLED = 1e-4;

  /** A linear conflict below this share of the other rows' violation may be a method's error. */
  private static final double LEAST_PART = 1e-2;

  private final SparseForm form;
  private final Iterate point;
  private final double[] weights;

  // Of the weighted violation's derivative by each variable: its value, and its terms' sizes.
  private final double[] slopes;
  private final double[] terms;

  /** The weighted violation, less what the variables can gain on the way to their bounds. */
  private double margin;

  /** Examines weights, signed as y, at a point. */
  public LinearConflict(SparseForm form, Iterate point, double[] y) {
    this(form, point, y, form.stage::isLinear);
  }

  private LinearConflict(SparseForm form, Iterate point, double[] y, IntPredicate linear) {
    this.form = form;
    this.point = point;
    weights = y.clone();
    slopes = new double[form.n];
    terms = new double[form.n];
    boolean[] curved = new boolean[form.n];
    RowPattern rows = form.jacobian;
    for (int i = 0; i < form.m; i++) {
      weights[i] = Double.isFinite(excess(i)) ? weights[i] : 0; // a side that is not there
      for (int p = rows.start[i]; p < rows.start[i + 1] && weights[i] != 0; p++) {
        curved[rows.column[p]] |= !linear.test(i);
      }
    }
    double violation = measure();
    // Sweeps alternate in direction, so that a chain of rows unravels in few.
    for (int sweep = 0, dropped = 1; dropped > 0; sweep++) {
      dropped = 0;
      for (int k = 0; k < form.m; k++) {
        int i = sweep % 2 == 0 ? k : form.m - 1 - k;
        for (int p = rows.start[i]; p < rows.start[i + 1] && weights[i] != 0; p++) {
          int j = rows.column[p];
          // Only a row whose slope points the way in which the variable is free is to blame.
          if (!curved[j]
              && escape(j) > violation
              && weights[i] * point.jacobian[p] * slopes[j] > 0) {
            drop(i);
            dropped++;
          }
        }
      }
      margin = measure();
    }
    for (int j = 0; j < form.n; j++) {
      margin -= curved[j] ? 0 : escape(j);
    }
  }

  private double excess(int i) {
    double value = point.constraints[i];
    return weights[i] < 0 ? form.rows.lower[i] - value : value - form.rows.upper[i];
  }

  /** Computes the slopes afresh, and returns the weighted violation. */
  private double measure() {
    Arrays.fill(slopes, 0);
    Arrays.fill(terms, 0);
    double violation = 0;
    for (int i = 0; i < form.m; i++) {
      if (weights[i] != 0) {
        violation += Math.abs(weights[i]) * excess(i);
        add(i, 1);
      }
    }
    return violation;
  }

  private void add(int i, double sign) {
    for (int p = form.jacobian.start[i]; p < form.jacobian.start[i + 1]; p++) {
      double term = weights[i] * point.jacobian[p];
      slopes[form.jacobian.column[p]] += sign * term;
      terms[form.jacobian.column[p]] += sign * Math.abs(term);
    }
  }

  private void drop(int i) {
    add(i, -1);
    weights[i] = 0;
  }

  /** Returns how much of the weighted violation a variable can remove. */
  private double escape(int j) {
    double room =
        slopes[j] > 0 ? point.x[j] - form.bounds.lower[j] : form.bounds.upper[j] - point.x[j];
    return room > 0 && Math.abs(slopes[j]) <= CANCELLED * terms[j]
        ? 0
        : slopes[j] == 0 ? 0 : Math.abs(slopes[j]) * room;
  }

  /** Returns whether any conflict is left. */
  public boolean stands() {
    return margin > 0;
  }

  /**
   * Returns whether the linear rows of a certificate conflict by themselves, which shows that no
   * point at all is feasible.
   *
   * @param alsoLinear the rows that are linear although the form does not say so
   */
  public static boolean isProof(
      SparseForm form, Iterate point, double[] y, IntPredicate alsoLinear) {
    double[] weights = y.clone();
    double curvedPart = 0;
    for (int i = 0; i < form.m; i++) {
      if (!form.stage.isLinear(i) && !alsoLinear.test(i)) {
        curvedPart += Math.abs(y[i]) * form.rows.violation(i, point.constraints[i]);
        weights[i] = 0;
      }
    }
    return new LinearConflict(form, point, weights, row -> true).margin > LEAST_PART * curvedPart;
  }
}
