package dev.tiller.internal.driver;

import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.method.squares.LevenbergMarquardt;
import dev.tiller.internal.method.squares.LevenbergMarquardt.Progress;
import dev.tiller.internal.method.squares.LocalModel;
import dev.tiller.internal.method.squares.LossShape;
import dev.tiller.internal.method.squares.Position;
import dev.tiller.internal.method.squares.ResidualFunction;
import dev.tiller.internal.method.squares.Weighting;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.model.expression.Operator;
import dev.tiller.internal.residual.SumOfSquares;
import dev.tiller.internal.run.ModelView;
import dev.tiller.internal.run.Run;
import dev.tiller.internal.run.Step;
import dev.tiller.model.Model;
import dev.tiller.problem.Bounds;
import dev.tiller.solve.DerivativeOptions;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.WarmStart;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * The part of {@code auto}'s policy for a sum of squares within bounds. Levenberg and Marquardt's
 * steps come first, since far from a solution they are safer than Newton's. The general methods
 * take over at their solution, to give the verdict, or else from the start.
 */
final class SquaresFirst {
  /** Few fits that succeed at all need more iterations. */
  private static final int TURN = 300;

  /** Below this share of the first cost, a singular root is near enough to be judged. */
  private static final double VANISHED = 1e-30;

  /** What the solvers of a model share: its objective as a sum of squares, if it is one. */
  private static final class Finding {
    private long version = -1;
    private @Nullable SumOfSquares sum;

    synchronized @Nullable SumOfSquares of(ModelData data) {
      if (version != data.structureVersion()) {
        version = data.structureVersion();
        // A black box's calls may be dear and counted, and its derivatives are rough.
        sum = data.graph().uses(Operator.CALL) ? null : SumOfSquares.find(data);
      }
      return sum;
    }
  }

  private final SumOfSquares sum;
  private final ModelData data;
  private boolean solved;

  private SquaresFirst(SumOfSquares sum, ModelData data) {
    this.sum = sum;
    this.data = data;
  }

  /** Returns the opening for a model, as it is solved after lifting, or null if it gets none. */
  static @Nullable SquaresFirst of(Model model, Options options) {
    if (model.constraintCount() > 0
        || model.variableCount() == 0
        || options.get(GeneralOptions.METHOD) != Method.AUTO
        || options.get(DerivativeOptions.HESSIAN)
            != Options.defaults().get(DerivativeOptions.HESSIAN)) {
      return null;
    }
    ModelData data = ModelAccess.data(model);
    SumOfSquares sum = ModelAccess.shared(model, Finding.class, Finding::new).of(data);
    // With linear residuals, the steps would be Newton's own.
    return sum == null || sum.linear() ? null : new SquaresFirst(sum, data);
  }

  /** Solves, and does so again in the ordinary way if the steps' solution is not confirmed. */
  Driver.Solved solve(Driver driver, Subject subject, ModelView view) {
    Driver.Solved first = driver.solve(subject, null, view, this);
    if (!solved || Presolver.isSettled(first.result())) {
      return first;
    }
    Driver.Solved again = driver.solve(subject, null, view);
    return new Driver.Solved(first.result().followedBy(again.result()), again.chain(), false);
  }

  /**
   * Takes the steps, and returns the point at which the run is to go on; null for its own start.
   */
  @Nullable WarmStart descend(UserStage user, Run run) {
    double[] start = user.start(null).x();
    int n = start.length;
    Bounds bounds = Bounds.of(user.variables().lower, user.variables().upper);
    ResidualFunction function = sum.residuals().open(n, data.parameterValues());
    var weighting = new Weighting(sum.roots(), LossShape.SQUARED, 1);
    try (LocalModel model = LocalModel.of(n, function, weighting, () -> run.backend)) {
      var at = new Position(model, bounds, start, run.meter);
      var method = new LevenbergMarquardt(at, run.options, run.limits::poll);
      method.leaveLastStepUntested();
      if (!method.begin()) {
        return null;
      }
      double[] shown = follow(method, at, run);
      if (!solved && run.mayGoOn()) {
        return null;
      } else if (Arrays.equals(shown, at.here().x)) {
        run.repeatLastPoint();
      }
      return WarmStart.of(at.here().x, new double[0]);
    }
  }

  /** Iterates, and returns the last point that the run was shown. */
  private double[] follow(LevenbergMarquardt method, Position at, Run run) {
    Progress progress = Progress.MOVED;
    double[] shown = {};
    double negligible = VANISHED * at.here().cost();
    for (int k = 0; progress == Progress.MOVED; k++) {
      shown = at.here().x.clone();
      double length = k == 0 ? 0 : 1;
      var step =
          new Step(Method.FLEXIBLE, 0, 0, method.stepNorm(), method.damping(), 0, length, 'l', 1);
      run.preview(shown, at.here().cost() + sum.constant(), at.slope(), step);
      if (at.here().cost() < negligible) {
        progress = Progress.ACCEPTED;
        break;
      } else if (k == TURN || !run.mayGoOn()) {
        break;
      }
      try {
        progress = method.iterate();
      } catch (CancellationException e) {
        break; // no callback runs here, so a limit has been reached
      }
    }
    solved = progress == Progress.CONVERGED || progress == Progress.ACCEPTED;
    return shown;
  }
}
