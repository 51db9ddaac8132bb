package dev.tiller.internal.support.forwarding;

import dev.tiller.problem.Bounds;
import dev.tiller.problem.ProblemStatement;
import dev.tiller.problem.Sense;

/** Passes on all that a problem states. The derivatives are the subclass's to supply. */
public abstract class ForwardingStatement implements ProblemStatement {
  private final ProblemStatement problem;

  /** Wraps a problem. */
  protected ForwardingStatement(ProblemStatement problem) {
    this.problem = problem;
  }

  @Override
  public Bounds variableBounds() {
    return problem.variableBounds();
  }

  @Override
  public Bounds constraintBounds() {
    return problem.constraintBounds();
  }

  @Override
  public void start(double[] x) {
    problem.start(x);
  }

  @Override
  public Sense sense() {
    return problem.sense();
  }

  @Override
  public double objective(double[] x) {
    return problem.objective(x);
  }

  @Override
  public void constraints(double[] x, double[] values) {
    problem.constraints(x, values);
  }

  @Override
  public String variableName(int index) {
    return problem.variableName(index);
  }

  @Override
  public String constraintName(int index) {
    return problem.constraintName(index);
  }

  @Override
  public void nominalVariables(double[] sizes) {
    problem.nominalVariables(sizes);
  }

  @Override
  public void nominalConstraints(double[] sizes) {
    problem.nominalConstraints(sizes);
  }

  @Override
  public double nominalObjective() {
    return problem.nominalObjective();
  }

  @Override
  public boolean isLinear(int constraint) {
    return problem.isLinear(constraint);
  }
}
