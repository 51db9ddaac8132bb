package dev.tiller.internal.linear.cpu;

/**
 * The steps by which a {@link Mixer} combined a front's delayed columns. Step t subtracts multiples
 * of the t-th column from the end from those before it.
 *
 * @param rows the position of each delayed column in the whole matrix
 * @param multipliers for each step, the multiple for each of those columns
 */
@SuppressWarnings("ArrayRecordComponent")
record Mixing(int[] rows, double[][] multipliers) {
  /** Applies the steps to a right side. */
  void forward(double[] x) {
    for (double[] step : multipliers) {
      double kept = x[rows[step.length]];
      for (int j = 0; j < step.length; j++) {
        x[rows[j]] -= step[j] * kept;
      }
    }
  }

  /** Turns the unknowns of the combined columns into those of the given ones. */
  void backward(double[] x) {
    for (int t = multipliers.length - 1; t >= 0; t--) {
      double[] step = multipliers[t];
      double sum = 0;
      for (int j = 0; j < step.length; j++) {
        sum += step[j] * x[rows[j]];
      }
      x[rows[step.length]] -= sum;
    }
  }

  long entries() {
    return (long) rows.length * multipliers.length;
  }
}
