package dev.tiller.internal.linear.sparse;

import dev.tiller.backend.KktPattern;
import dev.tiller.problem.SparsePattern;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Builds symmetric patterns, with values, for tests. */
final class Patterns {
  private final int order;
  private final int primal;
  private final List<Integer> rows = new ArrayList<>();
  private final List<Integer> columns = new ArrayList<>();
  private final List<Double> values = new ArrayList<>();

  Patterns(int order, int primal) {
    this.order = order;
    this.primal = primal;
  }

  Patterns add(int row, int column, double value) {
    rows.add(row);
    columns.add(column);
    values.add(value);
    return this;
  }

  /** Has duplicates, both triangles, isolated rows and, at times, dense ones. */
  static Patterns random(int order, Random random) {
    var result = new Patterns(order, order);
    for (int k = random.nextInt(4 * order); k > 0; k--) {
      result.add(random.nextInt(order), random.nextInt(order), 1);
    }
    for (int dense = random.nextInt(3); dense > 0; dense--) {
      int row = random.nextInt(order);
      random.ints(3L * order, 0, order).forEach(column -> result.add(row, column, 1));
    }
    return result;
  }

  /** Returns [0 A'; A 0], where A is the Laplacian of a grid. */
  static Patterns equations(int side, int dimensions) {
    int points = (int) Math.round(Math.pow(side, dimensions));
    var result = new Patterns(2 * points, points);
    for (int point = 0; point < points; point++) {
      for (int stride = 1; stride < points; stride *= side) {
        if (point / stride % side > 0) {
          result.add(points + point, point - stride, -1).add(points + point - stride, point, -1);
        }
      }
      result.add(points + point, point, 2 * dimensions);
    }
    return result;
  }

  KktPattern pattern() {
    return new KktPattern(
        order,
        primal,
        SparsePattern.of(
            rows.stream().mapToInt(i -> i).toArray(), columns.stream().mapToInt(i -> i).toArray()));
  }

  double[] values() {
    return values.stream().mapToDouble(value -> value).toArray();
  }

  Graph graph() {
    return Graph.of(order, pattern().entries());
  }
}
