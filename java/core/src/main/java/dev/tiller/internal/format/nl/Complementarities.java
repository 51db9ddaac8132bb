package dev.tiller.internal.format.nl;

import dev.tiller.internal.model.expression.Entries;
import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.model.expression.Operator;
import java.util.ArrayList;
import java.util.List;

/**
 * Complementarity conditions as ordinary constraints. A row F complements a variable l <= x <= u if
 * F >= 0 at x = l, F <= 0 at x = u, and F = 0 between. That is (x - b) F <= 0 for each finite bound
 * b, with F >= 0 if u is infinite and F <= 0 if l is. The products follow the file's own rows.
 */
final class Complementarities {
  private record Pair(int row, int variable) {}

  /** The constraint (x - bound) F <= 0. */
  private record Product(int constraint, int row, int variable, double bound) {}

  private final List<Pair> pairs = new ArrayList<>();
  private final List<Product> products = new ArrayList<>();

  void add(int row, int variable) {
    pairs.add(new Pair(row, variable));
  }

  /** Bounds the complementary rows of a finished model, and appends the products. */
  void impose(ModelData model) {
    Entries variables = model.variables();
    for (Pair pair : pairs) {
      double lower = variables.lower(pair.variable());
      double upper = variables.upper(pair.variable());
      model
          .constraints()
          .setBounds(
              pair.row(),
              Double.isFinite(upper) ? Double.NEGATIVE_INFINITY : 0,
              Double.isFinite(lower) ? Double.POSITIVE_INFINITY : 0);
      for (double bound : new double[] {lower, upper}) {
        if (Double.isFinite(bound) && lower < upper) {
          addProduct(model, pair, bound);
        }
      }
    }
  }

  private void addProduct(ModelData model, Pair pair, double bound) {
    Graph graph = model.graph();
    Entries constraints = model.constraints();
    int x = model.variables().node(pair.variable());
    int gap = bound == 0 ? x : graph.binary(Operator.SUBTRACT, x, graph.constant(bound));
    int product = graph.binary(Operator.MULTIPLY, gap, constraints.node(pair.row()));
    int index = model.addConstraint(product, Double.NEGATIVE_INFINITY, 0);
    String name =
        constraints.name(pair.row()) + " complements " + model.variables().name(pair.variable());
    constraints.setNames(index, 1, offset -> name);
    products.add(new Product(index, pair.row(), pair.variable(), bound));
  }

  /**
   * Moves each product's multiplier y onto its row and its variable, by the product rule y grad((x
   * - b) F) = y (x - b) grad F + y F grad x, so that stationarity holds for the file's own model.
   */
  void foldMultipliers(double[] x, double[] rowValues, double[] duals, double[] boundDuals) {
    for (Product product : products) {
      double y = duals[product.constraint()];
      duals[product.row()] += y * (x[product.variable()] - product.bound());
      boundDuals[product.variable()] += y * rowValues[product.row()];
    }
  }
}
