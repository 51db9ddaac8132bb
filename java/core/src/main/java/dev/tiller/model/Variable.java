package dev.tiller.model;

import dev.tiller.internal.model.expression.ModelData;
import java.util.Objects;

/**
 * An unknown of a {@link Model}. Its bounds, start and nominal size can be changed between solves.
 */
public final class Variable extends Expression {
  Variable(Model model, int node) {
    super(model, node);
  }

  /** Returns the position among the model's variables, counted from zero. */
  public int index() {
    return data().graph().index(node());
  }

  /** Returns the name. */
  public String name() {
    return data().variables().name(index());
  }

  /** Returns the lower bound, which may be minus infinity. */
  public double lower() {
    return data().variables().lower(index());
  }

  /** Returns the upper bound, which may be infinity. */
  public double upper() {
    return data().variables().upper(index());
  }

  /** Returns the starting value. */
  public double start() {
    return data().start(index());
  }

  /** Returns the nominal size; 0 if none was set. */
  public double nominal() {
    return data().variables().nominal(index());
  }

  /**
   * States the variable's typical size, in its own units: 1e5 for a pressure in pascals, say. The
   * solver scales by it. The default, 0, leaves the choice to the solver.
   *
   * @throws dev.tiller.problem.InvalidProblemException unless the size is 0, or from 1e-100 to
   *     1e100
   */
  public void setNominal(double size) {
    data().variables().setNominal(index(), size);
  }

  /**
   * Changes both bounds. An infinite bound is none, and equal bounds fix the variable.
   *
   * @throws dev.tiller.problem.InvalidProblemException if no number lies between them
   */
  public void setBounds(double lower, double upper) {
    data().variables().setBounds(index(), lower, upper);
  }

  /**
   * Changes the starting value, which may lie outside the bounds.
   *
   * @throws dev.tiller.problem.InvalidProblemException if it is not finite
   */
  public void setStart(double value) {
    if (!Double.isFinite(value)) {
      throw Model.badStart(name(), value);
    }
    data().setStart(index(), value);
  }

  private ModelData data() {
    return Objects.requireNonNull(model()).data();
  }
}
