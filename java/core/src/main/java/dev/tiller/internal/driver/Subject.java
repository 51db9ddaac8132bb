package dev.tiller.internal.driver;

import dev.tiller.internal.form.FirstOrderData;
import dev.tiller.internal.form.HessianSource;
import dev.tiller.internal.form.MatrixFreeForm;
import dev.tiller.internal.form.Point;
import dev.tiller.internal.form.SparseForm;
import dev.tiller.internal.form.Stage;
import dev.tiller.internal.form.StandardForm;
import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.model.difference.DifferencedProblem;
import dev.tiller.internal.reformulation.Chain;
import dev.tiller.internal.support.work.Meter;
import dev.tiller.problem.DerivativeOrder;
import dev.tiller.solve.InexactOptions;
import dev.tiller.solve.Options;
import org.jspecify.annotations.Nullable;

/** The user's problem in one solve, of either kind, with the forms that chains make of it. */
interface Subject {
  /** Returns the problem as the user stated it. */
  UserStage user();

  /** Returns the problem at the end of a chain. */
  Stage stage(Chain chain);

  /** Returns the standard form at the end of a chain. */
  StandardForm form(Chain chain);

  /** Returns the problem afresh at a point, for the final check. */
  default FirstOrderData examine(Point point) {
    return user().examine(point);
  }

  /**
   * A problem with sparse matrices.
   *
   * @param differenced the source of its derivatives, if they are finite differences
   */
  record Matrices(
      UserStage.Matrices user,
      DerivativeOrder order,
      @Nullable DifferencedProblem differenced,
      Options options,
      Meter meter)
      implements Subject {
    @Override
    public Stage stage(Chain chain) {
      return chain.offer(user);
    }

    @Override
    public SparseForm form(Chain chain) {
      Stage.Sparse stage = chain.offer(user);
      var hessian = HessianSource.choose(options, order, stage.variables().size());
      return new SparseForm(stage, chain.forward(Point.ones(user)), hessian, meter);
    }

    /** What finite differences cannot resolve counts against the point. */
    @Override
    public FirstOrderData examine(Point point) {
      if (differenced == null) {
        return user.examine(point);
      }
      differenced.spend(DifferencedProblem.Effort.FINAL);
      FirstOrderData data = user.examine(point);
      double[] errors = differenced.uncertainty(data.y);
      for (int j = 0; j < errors.length; j++) {
        if (!user.variables().isEquality(j)) {
          data.pull[j] += Math.copySign(errors[j], data.gradient[j] + data.pull[j]);
        }
      }
      return data;
    }
  }

  /** A problem with operators. */
  record Operators(UserStage.Operators user, Options options, Meter meter) implements Subject {
    @Override
    public Stage stage(Chain chain) {
      return chain.offer(user);
    }

    @Override
    public StandardForm form(Chain chain) {
      boolean checked = options.get(InexactOptions.CHECK_OPERATORS);
      return new MatrixFreeForm(chain.offer(user), chain.forward(Point.ones(user)), checked, meter);
    }
  }
}
