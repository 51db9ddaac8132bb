package dev.tiller.internal.reformulation.lifting;

import dev.tiller.internal.form.UserStage;
import dev.tiller.internal.model.access.ModelAccess;
import dev.tiller.internal.model.expression.ModelData;
import dev.tiller.internal.run.Insight;
import dev.tiller.internal.run.ModelView;
import dev.tiller.internal.run.Summary;
import dev.tiller.model.Model;
import dev.tiller.solve.GeneralOptions;
import dev.tiller.solve.Iteration;
import dev.tiller.solve.Method;
import dev.tiller.solve.Options;
import dev.tiller.solve.Residuals;
import dev.tiller.solve.Result;
import dev.tiller.solve.WarmStart;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Stands between a user's model and its solver. It keeps a lifted model in step with the user's,
 * builds another when a parameter or a limit changes which kinks are in a convex position, and maps
 * starts, iterations and results. With nothing to lift, it passes everything through.
 */
public final class Lifter {
  /** The note on a solution whose multipliers fit no ordinary derivative of the model. */
  public static final String ON_KINK =
      "the solution lies on a kink, so its multipliers hold for a slope between those of the sides";

  private final Model model;
  private final ModelData data;
  private final Findings findings;
  private final boolean enabled;
  private long structureVersion = -1;
  private long inputsVersion = -1;
  private Findings.Terms terms = Findings.Terms.NONE;
  private @Nullable Lifting lifting;

  /** The last answer in the lifted model, which knows more than the user's part of it. */
  private @Nullable WarmStart last;

  /** Prepares to lift a model, if the options allow it. */
  public Lifter(Model model, Options options) {
    this.model = model;
    data = ModelAccess.data(model);
    findings = ModelAccess.shared(model, Findings.class, Findings::new);
    enabled = options.get(GeneralOptions.LIFTING);
  }

  /** Returns whether the user's model has the functions that it had at the last update. */
  public boolean isCurrent() {
    return structureVersion == data.structureVersion();
  }

  /** Returns the model to solve: the same object for as long as the same terms are lifted. */
  public Model update() {
    boolean rebuilt = !isCurrent();
    structureVersion = data.structureVersion();
    if (enabled && (rebuilt || inputsVersion != data.inputsVersion())) {
      inputsVersion = data.inputsVersion();
      Findings.Terms found = findings.of(model);
      if (rebuilt || !found.isSame(terms)) {
        terms = found;
        lifting =
            found.isEmpty()
                ? null
                : new Lifting(data, findings.rewritten(data, found), found.sums().size());
        last = null;
      }
      if (lifting != null) {
        lifting.follow();
      }
    }
    return lifting == null ? model : lifting.model;
  }

  /** Returns whether the model of the last update has a variable that stands for a long sum. */
  public boolean hasLiftedSums() {
    return lifting != null && !terms.sums().isEmpty();
  }

  /** Maps a user's warm start to the model that is solved. */
  public WarmStart forward(WarmStart start) {
    if (lifting == null) {
      return start;
    }
    double[] x = start.x();
    double[] y = start.multipliers();
    UserStage.requireFit(x, y, lifting.variableCount, lifting.rowCount);
    if (last == null || !Arrays.equals(x, 0, x.length, last.x(), 0, x.length)) {
      return lifting.forward(start);
    }
    double[] multipliers = last.multipliers();
    System.arraycopy(y, 0, multipliers, 0, y.length);
    return WarmStart.of(last.x(), multipliers, last.boundMultipliers());
  }

  /** Makes the new variables of a point exact, before the final check judges it. */
  public void tighten(double[] x) {
    if (lifting != null) {
      lifting.tighten(x);
    }
  }

  /** Maps a result of the model that was solved to the user's. */
  public Result back(Result result) {
    if (lifting == null) {
      return result;
    }
    last = result.isOptimal() ? result.asWarmStart() : null;
    return new LiftedResult(result, lifting, new ModelView(model, Insight.NONE));
  }

  /** Returns options whose listener sees the user's point and objective. */
  public Options forward(Options options) {
    return options
        .listener()
        .map(
            listener ->
                options.toBuilder()
                    .listener(iteration -> listener.onIteration(back(iteration)))
                    .build())
        .orElse(options);
  }

  private Iteration back(Iteration iteration) {
    return lifting == null
        ? iteration
        : new LiftedIteration(
            iteration, lifting.variableCount, lifting.evaluate(iteration.x(), new double[0]));
  }

  private record LiftedIteration(Iteration inner, int variableCount, double objective)
      implements Iteration {
    @Override
    public int number() {
      return inner.number();
    }

    @Override
    public Method method() {
      return inner.method();
    }

    @Override
    public Residuals residuals() {
      return inner.residuals();
    }

    @Override
    public double barrier() {
      return inner.barrier();
    }

    @Override
    public double penalty() {
      return inner.penalty();
    }

    @Override
    public double stepNorm() {
      return inner.stepNorm();
    }

    @Override
    public double stepLength() {
      return inner.stepLength();
    }

    @Override
    public double[] x() {
      return Arrays.copyOf(inner.x(), variableCount);
    }

    @Override
    public String toString() {
      return Summary.line(this);
    }
  }
}
