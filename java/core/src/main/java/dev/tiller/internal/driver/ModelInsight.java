package dev.tiller.internal.driver;

import dev.tiller.internal.model.derivative.DifferentiatedModel;
import dev.tiller.internal.reformulation.lifting.Lifter;
import dev.tiller.internal.run.Insight;

/** Answers a run's questions from the model that it solves. */
record ModelInsight(Lifter lifter, DifferentiatedModel derivatives) implements Insight {
  @Override
  public void tighten(double[] x) {
    lifter.tighten(x);
  }

  @Override
  public String undefinedTerm() {
    return derivatives.explainLastPoint();
  }
}
