package dev.tiller.model;

import dev.tiller.internal.model.expression.ModelData;
import java.util.Objects;

/** An unknown of a {@link Model}. Its bounds and start can be changed between solves. */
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

  /** Changes both bounds. Equal bounds fix the variable. */
  public void setBounds(double lower, double upper) {
    data().variables().setBounds(index(), lower, upper);
  }

  /** Changes the starting value, which may lie outside the bounds. */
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
