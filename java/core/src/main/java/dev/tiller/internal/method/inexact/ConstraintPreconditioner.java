package dev.tiller.internal.method.inexact;

import dev.tiller.backend.Backend;
import dev.tiller.backend.Factorization;
import dev.tiller.backend.KktPattern;
import dev.tiller.backend.Vector;
import dev.tiller.internal.form.RowPattern;
import dev.tiller.problem.SparsePattern;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Factors {@code [G, J'; J, -D]} (Keller, Gould and Wathen 2000). The Hessian causes no fill, and
 * the Krylov method has only the null space of J left to search.
 */
final class ConstraintPreconditioner implements MatrixPreconditioner {
  private static final double LEAST_PRIMAL = 1e-10;
  private static final double GREATEST = 1e100;

  private final Backend backend;
  private final KktPattern pattern;
  private final int n;
  private final double[] values;
  private final double[] rightSide;
  private final double[] solution;
  private @Nullable Factorization factorization;

  ConstraintPreconditioner(RowPattern jacobian, Backend backend) {
    this.backend = backend;
    n = jacobian.columnCount;
    int order = n + jacobian.rowCount;
    SparsePattern entries = jacobian.toSparsePattern();
    values = new double[order + entries.size()];
    int[] rows = new int[values.length];
    int[] columns = new int[values.length];
    for (int k = 0; k < values.length; k++) {
      rows[k] = k < order ? k : n + entries.row(k - order);
      columns[k] = k < order ? k : entries.column(k - order);
    }
    pattern = new KktPattern(order, n, SparsePattern.of(rows, columns));
    rightSide = new double[order];
    solution = new double[order];
  }

  @Override
  public void prepare(double[] jacobian, double[] diagonal) {
    for (int k = 0; k < diagonal.length; k++) {
      double entry = diagonal[k] < GREATEST ? diagonal[k] : GREATEST;
      values[k] = k < n ? Math.max(LEAST_PRIMAL, entry) : -entry;
    }
    System.arraycopy(jacobian, 0, values, diagonal.length, jacobian.length);
    if (factorization == null) {
      factorization = backend.analyse(pattern, values);
    }
    factorization.factor(values);
  }

  @Override
  public void apply(Vector x, Vector result) {
    x.write(rightSide, 0);
    Objects.requireNonNull(factorization).solve(rightSide, solution, Double.POSITIVE_INFINITY);
    result.read(solution, 0);
  }
}
