package dev.tiller.internal.part.elastic;

import dev.tiller.internal.support.work.Vectors;
import java.util.Arrays;

/** A step, its multipliers and its working set: a subproblem's answer, and the next one's start. */
public final class Solution {
  public final double[] d;

  /** The multipliers, signed as an iterate's. */
  public final double[] y;

  public final Activity[] variables;
  public final Activity[] rows;

  /** Makes a zero step that holds nothing. */
  public Solution(int n, int m) {
    d = new double[n];
    y = new double[m];
    variables = new Activity[n];
    rows = new Activity[m];
    Arrays.fill(variables, Activity.INSIDE);
    Arrays.fill(rows, Activity.INSIDE);
  }

  /** Makes this a copy of another solution. */
  public void set(Solution other) {
    Vectors.copy(other.d, d);
    Vectors.copy(other.y, y);
    setWorkingSet(other);
  }

  void setWorkingSet(Solution other) {
    System.arraycopy(other.variables, 0, variables, 0, variables.length);
    System.arraycopy(other.rows, 0, rows, 0, rows.length);
  }

  boolean hasWorkingSetOf(Solution other) {
    return Arrays.equals(variables, other.variables) && Arrays.equals(rows, other.rows);
  }
}
