package dev.tiller.bench.jmh;

import dev.tiller.backend.Inertia;
import dev.tiller.backend.KktPattern;
import dev.tiller.problem.SparsePattern;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** KKT matrices whose delayed pivots would pile up in one front if nothing were done. */
enum KktShape {
  /** Each equation ties four variables to two of the next one's, and nothing has curvature. */
  ZERO_HESSIAN {
    @Override
    Matrix draw(int order, Entries entries) {
      int m = order / 5;
      for (int j = 0; j < 4 * m; j++) {
        entries.add(j, j, 0);
        entries.couple(4 * m + j / 4, j);
        if (j >= 4 && j % 4 < 2) {
          entries.couple(4 * m + j / 4 - 1, j);
        }
      }
      return entries.matrix(4 * m, m, new Inertia(m, m, 3 * m));
    }
  },

  /** One long trajectory, with a state and a control at each stage and faint curvature. */
  LONG_CHAIN {
    @Override
    Matrix draw(int order, Entries entries) {
      int m = order / 3;
      for (int stage = 0; stage < m; stage++) {
        int state = 2 * stage;
        entries.add(state, state, FAINT);
        entries.add(state + 1, state + 1, FAINT);
        entries.add(2 * m + stage, state, 1);
        entries.add(2 * m + stage, state + 1, -1.0 / m);
        if (stage > 0) {
          entries.add(2 * m + stage, state - 2, -1);
        }
      }
      return entries.matrix(2 * m, m, new Inertia(2 * m, m, 0));
    }
  },

  /** A few variables under very many equations. */
  DEPENDENT_ROWS {
    @Override
    Matrix draw(int order, Entries entries) {
      for (int j = 0; j < FEW; j++) {
        entries.add(j, j, 1);
        for (int i = FEW; i < order; i++) {
          entries.couple(i, j);
        }
      }
      return entries.matrix(FEW, order - FEW, new Inertia(FEW, FEW, order - 2 * FEW));
    }
  },

  /** Very many variables of faint curvature under a few dense equations. */
  DENSE_ROWS {
    @Override
    Matrix draw(int order, Entries entries) {
      int n = order - FEW;
      for (int j = 0; j < n; j++) {
        entries.add(j, j, FAINT);
        for (int i = n; i < order; i++) {
          entries.couple(i, j);
        }
      }
      return entries.matrix(n, FEW, new Inertia(n, FEW, 0));
    }
  };

  /** A curvature that passes no pivot threshold, as late in an interior method. */
  private static final double FAINT = 1e-10;

  private static final int FEW = 4;

  /** A matrix and its exact inertia. */
  @SuppressWarnings("ArrayRecordComponent")
  record Matrix(KktPattern pattern, double[] values, Inertia inertia) {}

  /** Returns a matrix of about this order, which is at least 10. It is the same at each call. */
  Matrix ofOrder(int order) {
    if (order < 10) {
      throw new IllegalArgumentException("a shape needs an order of at least 10, not " + order);
    }
    return draw(order, new Entries());
  }

  abstract Matrix draw(int order, Entries entries);

  /** The entries so far. */
  static final class Entries {
    private final SplittableRandom random = new SplittableRandom(1);
    private final IntStream.Builder rows = IntStream.builder();
    private final IntStream.Builder columns = IntStream.builder();
    private final DoubleStream.Builder values = DoubleStream.builder();

    void add(int row, int column, double value) {
      rows.add(row);
      columns.add(column);
      values.add(value);
    }

    void couple(int constraint, int variable) {
      add(constraint, variable, random.nextDouble(0.5, 1.5));
    }

    /** Gives the constraints their zero diagonal, as a method does, and ends the matrix. */
    Matrix matrix(int n, int m, Inertia inertia) {
      for (int i = n; i < n + m; i++) {
        add(i, i, 0);
      }
      SparsePattern entries = SparsePattern.of(rows.build().toArray(), columns.build().toArray());
      return new Matrix(new KktPattern(n + m, n, entries), values.build().toArray(), inertia);
    }
  }
}
