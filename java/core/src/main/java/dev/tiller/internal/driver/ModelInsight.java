package dev.tiller.internal.driver;

import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.model.derivative.DifferentiatedModel;
import dev.tiller.internal.model.expression.AffineNodes;
import dev.tiller.internal.model.expression.ExternalFunction;
import dev.tiller.internal.model.expression.Formulas;
import dev.tiller.internal.model.expression.Slopes;
import dev.tiller.internal.reformulation.lifting.Lifter;
import dev.tiller.internal.run.Insight;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Answers a run's questions from the model that it solves. */
record ModelInsight(Lifter lifter, DifferentiatedModel derivatives) implements Insight {
  @Override
  public void tighten(double[] x) {
    lifter.tighten(x);
  }

  @Override
  public double @Nullable [] noise(double[] x, double[] y) {
    return Slopes.lagrangianErrors(ModelAccess.data(lifter.update()), x, y);
  }

  @Override
  public double slopeNoise() {
    double most = 0;
    for (ExternalFunction function : ModelAccess.data(lifter.update()).graph().functions()) {
      most = Math.max(most, function.slopeNoise());
    }
    return most;
  }

  @Override
  public IntPredicate linearRows() {
    Formulas formulas = derivatives.formulas();
    var affine = new AffineNodes(formulas.graph(), formulas.parameters());
    return row -> affine.contains(formulas.rows().applyAsInt(row));
  }

  @Override
  public String undefinedTerm() {
    return derivatives.explainLastPoint();
  }
}
