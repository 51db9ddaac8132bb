package dev.tiller.internal.format.nl;

import dev.tiller.internal.model.expression.Graph;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.model.expression.Operator;

/** Who uses each node of a model, found in one pass from the last node to the first. */
final class Usage {
  static final int CONSTRAINTS = 1;
  static final int OBJECTIVE = 2;
  static final int BOTH = CONSTRAINTS | OBJECTIVE;

  private static final int SHARED = 4;
  private static final int UNGUARDED = 8;

  private final byte[] flags;

  Usage(ModelData model) {
    Graph graph = model.graph();
    flags = new byte[graph.size()];
    use(model.objective(), OBJECTIVE | UNGUARDED);
    for (int i = 0; i < model.constraints().size(); i++) {
      use(model.constraints().node(i), CONSTRAINTS | UNGUARDED);
    }
    for (int node = flags.length - 1; node >= 0; node--) {
      Operator operator = graph.operator(node);
      boolean guards =
          operator == Operator.IF || operator == Operator.AND || operator == Operator.OR;
      for (int k = 0; isUsed(node) && k < graph.operandCount(node); k++) {
        use(graph.operand(node, k), flags[node] & (guards && k > 0 ? BOTH : BOTH | UNGUARDED));
      }
    }
  }

  private void use(int node, int how) {
    flags[node] |= (byte) (isUsed(node) ? how | SHARED : how);
  }

  /** Returns {@link #CONSTRAINTS}, {@link #OBJECTIVE}, {@link #BOTH} or 0. */
  int users(int node) {
    return flags[node] & BOTH;
  }

  boolean isUsed(int node) {
    return flags[node] != 0;
  }

  boolean isShared(int node) {
    return (flags[node] & SHARED) != 0;
  }

  /** Returns whether every use lies in a branch that a condition may pass over. */
  boolean isGuarded(int node) {
    return (flags[node] & UNGUARDED) == 0;
  }
}
