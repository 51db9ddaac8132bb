package dev.tiller.internal.linear.sparse;

/**
 * A backend's costs, in units of one dense floating-point operation. A child is merged into its
 * parent when the zeros that this adds cost less than a front of its own.
 *
 * @param frontFlops the fixed cost of a front
 * @param assemblyFlops the cost of passing one entry of an update matrix to the parent
 * @param entryFlops the cost of storing one more entry of L and solving with it
 */
public record Amalgamation(double frontFlops, double assemblyFlops, double entryFlops) {
  /** Returns whether a child front should join its parent. */
  boolean merges(int childPivots, int childUpdates, int parentSize) {
    double zerosPerColumn = parentSize - childUpdates;
    double extraFlops = parentSize + (double) childUpdates + childPivots + 1;
    return childPivots * zerosPerColumn * (extraFlops + entryFlops)
        <= frontFlops + assemblyFlops * 0.5 * childUpdates * (childUpdates + 1.0);
  }
}
