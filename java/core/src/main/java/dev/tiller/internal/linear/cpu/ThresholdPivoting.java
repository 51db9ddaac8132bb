package dev.tiller.internal.linear.cpu;

import dev.tiller.internal.linear.sparse.Pivoting;

/**
 * Eliminates what it safely can of a front's fully summed columns, by the 1x1 and 2x2 threshold
 * tests of Duff and Reid (1983). Columns are tried in the order of the analysis.
 */
final class ThresholdPivoting {
  /** A 1x1 pivot whose multipliers are at most this is taken with no look for a better one. */
  private static final double HARMLESS_GROWTH = 100;

  private final Front front;
  private final PivotRule rule;
  private final BlockDiagonal diagonal;
  private double growthLimit;
  private boolean mixing;
  private int summed;

  ThresholdPivoting(Front front, PivotRule rule, BlockDiagonal diagonal) {
    this.front = front;
    this.rule = rule;
    this.diagonal = diagonal;
  }

  /**
   * Eliminates among the first columns, and leaves those it must delay after the eliminated.
   *
   * @return false if the entries have overflowed
   */
  boolean eliminate(int fullySummed, Pivoting pivoting) {
    summed = fullySummed;
    growthLimit = 1 / pivoting.threshold();
    mixing = pivoting.mix();
    int column = 0;
    int failures = 0;
    while (failures < summed - front.eliminated) {
      failures = tryPivot(column) ? 0 : failures + 1;
      column = column + 1 < summed ? Math.max(column + 1, front.eliminated) : front.eliminated;
    }
    front.finish();
    // In a whole matrix the largest entry always gives a pivot, unless it is not a number.
    return summed < front.size || front.eliminated == summed;
  }

  private boolean tryPivot(int j) {
    double[] column = front.load(0, j);
    double pivot = rule.significant(front.rows[j], column[j]);
    column[j] = 0;
    double largest = largest(column);
    if (pivot != 0 && largest <= Math.min(HARMLESS_GROWTH, growthLimit) * Math.abs(pivot)) {
      takeSingle(j, pivot);
      return true;
    }
    if (pivot == 0 && negligible(j, column)) {
      takeZero(j);
      return true;
    }
    double growth = growth(largest, pivot);
    // No mixing can free a column that only rounding errors hold back.
    if (mixing && growth > growthLimit && largest <= PivotRule.OFF_DIAGONAL) {
      takeZero(j);
      return true;
    }
    int partner = partner(column);
    if (partner >= 0 && tryPartner(j, pivot, partner, Math.min(growth, growthLimit))) {
      return true;
    }
    if (growth <= growthLimit) {
      takeSingle(j, pivot);
      return true;
    }
    return false;
  }

  /** Takes column r, alone or as a 2x2 block with j, if its multipliers stay within the limit. */
  private boolean tryPartner(int j, double a, int r, double limit) {
    double[] first = front.candidate(0);
    double[] second = front.load(1, r);
    double b = first[r];
    double c = rule.significant(front.rows[r], second[r]);
    first[r] = 0;
    second[j] = 0;
    second[r] = 0;
    double firstLargest = largest(first);
    double secondLargest = largest(second);
    first[r] = b;
    second[j] = b;

    double singleGrowth = growth(Math.max(secondLargest, Math.abs(b)), c);
    double pairGrowth = Double.POSITIVE_INFINITY;
    // A block that is not clearly indefinite has a diagonal entry that serves as well alone.
    double determinant = (a / b) * (c / b) - 1;
    if (Math.abs(determinant + 1) <= 0.5) {
      double largest =
          Math.max(
              Math.abs(c / b) * firstLargest + secondLargest,
              firstLargest + Math.abs(a / b) * secondLargest);
      pairGrowth = largest / Math.abs(b * determinant);
    }
    if (singleGrowth <= Math.min(limit, Math.max(pairGrowth, 1))) {
      front.promoteSecondCandidate();
      takeSingle(r, c);
      return true;
    }
    if (pairGrowth <= limit) {
      double scale = 1 / (b * determinant);
      takePair(j, r, c / b * scale, -scale, a / b * scale);
      return true;
    }
    return false;
  }

  private static double growth(double largest, double pivot) {
    return pivot == 0 ? Double.POSITIVE_INFINITY : largest / Math.abs(pivot);
  }

  private double largest(double[] column) {
    long largest = 0;
    for (int i = front.eliminated, size = front.size; i < size; i++) {
      largest = Math.max(largest, Double.doubleToRawLongBits(column[i]) & Long.MAX_VALUE);
    }
    return Double.longBitsToDouble(largest);
  }

  /** Returns the fully summed row with the largest entry, or -1 if all are zero. */
  private int partner(double[] column) {
    int partner = -1;
    double largest = Double.MIN_NORMAL;
    for (int i = front.eliminated; i < summed; i++) {
      if (Math.abs(column[i]) > largest) {
        largest = Math.abs(column[i]);
        partner = i;
      }
    }
    return partner;
  }

  private boolean negligible(int j, double[] column) {
    for (int i = front.eliminated; i < front.size; i++) {
      if (!rule.negligible(front.rows[i], front.rows[j], column[i])) {
        return false;
      }
    }
    return true;
  }

  private void takeSingle(int j, double pivot) {
    int k = front.eliminated;
    front.exchange(k, j);
    double inverse = 1 / pivot;
    double[] product = front.candidate(0);
    double[] multipliers = front.columns[k];
    double[] magnitude = rule.magnitude;
    int[] rows = front.rows;
    for (int i = k + 1, size = front.size; i < size; i++) {
      double multiplier = product[i] * inverse;
      multipliers[i] = multiplier;
      magnitude[rows[i]] += Math.abs(multiplier * product[i]);
    }
    diagonal.addSingle(rows[k], inverse);
    front.advance(1);
  }

  private void takeZero(int j) {
    int k = front.eliminated;
    front.exchange(k, j);
    for (int i = k; i < front.size; i++) {
      front.columns[k][i] = 0;
      front.candidate(0)[i] = 0;
    }
    diagonal.addSingle(front.rows[k], 0);
    front.advance(1);
  }

  /** Takes columns j and r as a block whose inverse is [p q; q s]. */
  private void takePair(int j, int r, double p, double q, double s) {
    int k = front.eliminated;
    front.exchange(k, j);
    front.exchange(k + 1, r == k ? j : r);
    double[] first = front.candidate(0);
    double[] second = front.candidate(1);
    double[] firstMultipliers = front.columns[k];
    double[] secondMultipliers = front.columns[k + 1];
    double[] magnitude = rule.magnitude;
    int[] rows = front.rows;
    firstMultipliers[k + 1] = 0;
    for (int i = k + 2, size = front.size; i < size; i++) {
      double x = first[i];
      double y = second[i];
      firstMultipliers[i] = p * x + q * y;
      secondMultipliers[i] = q * x + s * y;
      magnitude[rows[i]] += Math.abs(p) * x * x + 2 * Math.abs(q * x * y) + Math.abs(s) * y * y;
    }
    diagonal.addPair(rows[k], rows[k + 1], p, q, s);
    front.advance(2);
  }
}
