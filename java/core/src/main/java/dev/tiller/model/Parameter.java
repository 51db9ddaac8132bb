package dev.tiller.model;

import dev.tiller.internal.model.expression.ModelData;
import java.util.Objects;

/** A number in a {@link Model} that can be changed between solves with no new set-up. */
public final class Parameter extends Expression {
  Parameter(Model model, int node) {
    super(model, node);
  }

  /** Returns the name. */
  public String name() {
    return data().parameterName(index());
  }

  /** Returns the present value. */
  public double value() {
    return data().parameterValue(index());
  }

  /**
   * Changes the value, for the solves that follow.
   *
   * @throws dev.tiller.problem.InvalidProblemException if it is not finite
   */
  public void setValue(double value) {
    data().setParameterValue(index(), value);
  }

  int index() {
    return data().graph().index(node());
  }

  private ModelData data() {
    return Objects.requireNonNull(model()).data();
  }
}
